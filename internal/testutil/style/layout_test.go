package style

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const internalDir = "../.."

// sourcePackage is a package below internal, without its tests.
type sourcePackage struct {
	imports []string
	doc     string
}

func readPackages(t *testing.T) map[string]sourcePackage {
	packages := map[string]sourcePackage{}
	err := fs.WalkDir(os.DirFS(internalDir), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, filepath.Join(internalDir, name), nil, parser.ImportsOnly|parser.ParseComments)
		if err != nil {
			return err
		}
		p := packages[path.Dir(name)]
		p.doc += file.Doc.Text()
		for _, spec := range file.Imports {
			if imported, isOurs := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "unique-cli/internal/"); isOurs {
				p.imports = append(p.imports, imported)
			}
		}
		packages[path.Dir(name)] = p
		return nil
	})
	require.NoError(t, err)
	require.Contains(t, packages["cli"].imports, "kb", "the walk must reach the source")
	return packages
}

// mayImport is the import rule. It goes by the folders directly below internal.
func mayImport(from, to string) bool {
	from, _, _ = strings.Cut(from, "/")
	to, _, _ = strings.Cut(to, "/")
	users := map[string][]string{
		"cli":      {},
		"testutil": {},
		"shell":    {"cli"},
		"kb":       {"cli", "testutil"},
		"local":    {"cli"},
		"extract":  {"cli", "kb", "local"},
		"api":      {"cli", "kb", "local", "extract", "testutil"},
	}
	allowed, isLimited := users[to]
	return from == to || !isLimited || slices.Contains(allowed, from)
}

func TestImportsPointOneWay(t *testing.T) {
	for name, p := range readPackages(t) {
		for _, imported := range p.imports {
			assert.True(t, mayImport(name, imported), "%s may not import %s", name, imported)
		}
	}
}

func TestWhatTheImportRuleForbids(t *testing.T) {
	for _, pair := range [][2]string{
		{"kb", "cli/output"}, {"kb/dirsync", "local"}, {"local/server", "kb"}, {"extract/pdf", "kb/grep"}, {"extract", "cli"},
		{"api", "kb/snapshot"}, {"api", "extract"}, {"uql", "api"}, {"cli", "testutil/apitest"},
	} {
		assert.False(t, mayImport(pair[0], pair[1]), pair)
	}
}

func TestEachPackageOpensWithItsJob(t *testing.T) {
	for name, p := range readPackages(t) {
		assert.True(t, strings.HasPrefix(p.doc, "Package "+path.Base(name)+" "), "%s must open with its job", name)
	}
}
