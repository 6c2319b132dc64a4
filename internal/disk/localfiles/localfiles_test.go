package localfiles

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/disk"
)

func TestExpand(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"Deal [2025]/a.pdf", "Deal 2/b.pdf", "d/.env", "d/x.txt", "d/.git/config", "d/sub/config", "d/cafe\u0301.md"} {
		require.NoError(t, disk.WriteBytes(path, nil))
	}
	for pattern, want := range map[string][]string{
		"Deal [2025]/*.pdf": {"Deal [2025]/a.pdf"},
		"Deal */?.pdf":      {"Deal 2/b.pdf", "Deal [2025]/a.pdf"},
		"Deal [2]/b.pdf":    {"Deal [2]/b.pdf"},
		"d/*":               {"d/cafe\u0301.md", "d/sub", "d/x.txt"},
		"d/?env":            {"d/?env"},
		"d/.e*":             {"d/.env"},
		"d/*/config":        {"d/sub/config"},
		"d/caf\u00e9.*":     {"d/cafe\u0301.md"},
		"none/*":            {"none/*"},
	} {
		var got []string
		for _, path := range Expand(pattern) {
			got = append(got, filepath.ToSlash(path))
		}
		assert.Equal(t, want, got, pattern)
	}
}

func TestExclusions(t *testing.T) {
	for _, c := range []struct {
		pattern, path   string
		isDir, excluded bool
	}{
		{".*", "a/.env", false, true},
		{".*", "a/x.env", false, false},
		{"~$*", "~$a.docx", false, true},
		{".git/", "a/.git", true, true},
		{"build/", "build", false, false},
		{"drafts/*.md", "a/drafts/x.md", false, true},
		{"drafts/*.md", "old-drafts/x.md", false, false},
		{"/x.md", "x.md", false, true},
		{"./x.md", "a/x.md", false, false},
		{"[ab].txt", "a.txt", false, false},
	} {
		assert.Equal(t, c.excluded, Exclusions{c.pattern}.Match(c.path, c.isDir), "%+v", c)
	}
}
