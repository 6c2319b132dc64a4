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
