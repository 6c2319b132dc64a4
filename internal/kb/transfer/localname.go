package transfer

import (
	"fmt"
	"path"
	"path/filepath"
	"runtime"
	"strings"
	"unicode"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/text/words"
)

const (
	// maxNameBytes is the limit of the common file systems.
	maxNameBytes = 255
	// maxExtensionBytes tells an extension from the rest of a name that merely holds a dot.
	maxExtensionBytes = 16
)

// LocalNames gives each download a name of its own, also on a disk that ignores case.
type LocalNames struct {
	taken map[string]bool
	note  func(string)
}

// NewLocalNames says through note which names it had to change.
func NewLocalNames(note func(string)) LocalNames {
	return LocalNames{taken: map[string]bool{}, note: note}
}

// Claim gives the path in dir that an entry is saved under.
func (n LocalNames) Claim(dir string, e entry.Entry) string {
	name := safeName(e.Name(), "")
	for try := 1; n.taken[words.FoldCase(filepath.Join(dir, name))]; try++ {
		name = safeName(e.Name(), strings.Repeat(" ("+e.ID()+")", try))
	}
	local := filepath.Join(dir, name)
	n.Reserve(local)
	if name != e.Name() {
		n.note(fmt.Sprintf("%s is saved as %s", e.Path(), local))
	}
	return local
}

// Reserve keeps a path from being given out.
func (n LocalNames) Reserve(local string) { n.taken[words.FoldCase(filepath.Clean(local))] = true }

// safeName makes one path element of any name, with tag before the extension.
func safeName(name, tag string) string {
	forbidden := `/\`
	if runtime.GOOS == "windows" {
		forbidden += `<>:"|?*`
		name = strings.TrimRight(name, ". ")
	}
	replaceForbidden := func(s string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsControl(r) || strings.ContainsRune(forbidden, r) {
				return '_'
			}
			return r
		}, s)
	}
	name = replaceForbidden(name)
	if name == "." || !filepath.IsLocal(name) {
		name = "_" + name
	}
	ending := path.Ext(name)
	if len(ending) > maxExtensionBytes {
		ending = ""
	}
	stem := strings.TrimSuffix(name, ending)
	ending = replaceForbidden(tag) + ending
	if len(stem)+len(ending) > maxNameBytes {
		stem = strings.ToValidUTF8(stem[:max(maxNameBytes-len(ending), 0)], "")
	}
	return stem + ending
}
