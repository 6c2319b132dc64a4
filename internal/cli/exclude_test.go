package cli

import (
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnExcludeThatCannotMatchGivesThePatternsThatDo(t *testing.T) {
	h := withSample(t)
	for _, path := range []string{"a.bak", "Temp/b.txt", "p/q/r/z.txt", "[old]/c.txt"} {
		write(t, "dir/"+path, "text")
	}
	full, err := filepath.Abs("dir/Temp")
	require.NoError(t, err)
	for _, command := range []string{"sync dir /P --dry-run ", "upload -r dir /P/ --dry-run "} {
		for pattern, name := range map[string]string{"*.{tmp,bak}": "a.bak", "[Tt]emp": "b.txt", "p/**/z.txt": "z.txt", full: "b.txt"} {
			stdout, stderr := h.exits(0, "-c", command+"--exclude '"+pattern+"'")
			assert.Contains(t, stdout, name)
			flags := regexp.MustCompile(`matches nothing.* Type (.*')`).FindStringSubmatch(stderr)
			require.NotNil(t, flags, stderr)
			stdout, stderr = h.exits(0, "-c", command+flags[1])
			assert.NotContains(t, stdout, name)
			assert.NotContains(t, stderr, "warning")
		}
		_, stderr := h.exits(0, "-c", command+"--exclude '[old]' --exclude 'p/**/r' --exclude '*.none'")
		assert.NotContains(t, stderr, "warning")
	}
	h.syncs(0, "Type --exclude '/Temp'", "dir", "/P", "--dry-run", "--exclude", "dir/Temp")
	_, stderr := h.exits(0, "upload", "-r", "dir", "/P/", "--dry-run", "--exclude", "dir/Temp", "--exclude", "dir/none")
	assert.NotContains(t, stderr, "warning", "upload takes a path as it was typed")
}
