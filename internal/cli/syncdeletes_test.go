package cli

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFailureHoldsNoUnrelatedDelete(t *testing.T) {
	h := synced(t)
	changeOnDisk(t, "a.txt x", "Shortcut.lnk = other")
	h.answer("/content/upsert", "Shortcut", http.StatusBadRequest, `{"message":"no such type"}`)
	h.syncs(3, "1 deleted, 0 in conflict, 1 failed", "dir", "/P", "--delete", "--yes")
}

func TestAFirstRunSaysWhatItReplacesAndLeaves(t *testing.T) {
	h := synced(t)
	changeOnDisk(t, "b.txt x", "sub x")
	h.uploadAs("/Q/a.txt", "older")
	h.uploadAs("/Q/withdrawn/b.txt", "b")
	h.syncs(0, "it replaces 1 file, and leaves 1 file that only the destination has", "dir", "/Q", "--quiet")
}

func TestMaxDelete(t *testing.T) {
	for limit, code := range map[string]int{"0": 3, "1": 3, "2": 0, "66%": 3, "66.7%": 0, "100%": 0, "": 2, "-1": 2, "1.5": 2, "101%": 2, "1e3": 2, "NaN%": 2} {
		h := synced(t)
		changeOnDisk(t, "a.txt x", "b.txt x", "new.txt = new")
		_, stderr := h.exits(code, "sync", "dir", "/P", "--delete", "--yes", "--max-delete="+limit)
		assert.Equal(t, code == 0, len(h.Requests("DELETE")) == 2, limit)
		if code == exitPartial {
			assert.Contains(t, stderr, "nothing is deleted: 2 of 3 files (66.7%) would go")
			assert.Equal(t, "new", h.ok("cat", "/P/new.txt"))
		}
	}
}

func TestAnEmptySourceIsNoSuccess(t *testing.T) {
	h := synced(t)
	changeOnDisk(t, "a.txt x", "b.txt x", "sub x")
	assert.NotContains(t, h.syncs(3, "is the drive mounted?", "dir", "/P"), "the source holds no file")
	h.syncs(0, "the source holds no file", "dir", "/Other")
}

func TestPruneDeletesOnlyEmptiedFoldersThatSyncMade(t *testing.T) {
	h := synced(t)
	h.ok("mkdir", "/P/theirs")
	changeOnDisk(t, "theirs/t.txt = t", "shared/s.txt = s", "sub/deep/d.txt = d", "early/e.txt = e")
	h.ok("sync", "dir", "/P")
	h.ok("sync", "--down", "/P", "copy")
	h.uploadAs("/P/shared/colleague.txt", "c")
	changeOnDisk(t, "early x")
	h.syncs(0, "1 deleted", "dir", "/P", "--delete", "--yes")
	h.ok("stat", "/P/early")

	changeOnDisk(t, "theirs x", "shared x", "sub x")
	h.syncs(2, "This will delete 4 of 6 files (66.7%) and 3 empty folders", "dir", "/P", "--delete", "--prune")
	h.syncs(0, "4 deleted", "dir", "/P", "--delete", "--prune", "--yes")
	assert.Equal(t, []string{"/P/shared", "/P/theirs", "/P/a.txt", "/P/b.txt"}, h.lines("ls", "/P", "-o", "paths"))

	write(t, "copy/early/mine.txt", "m")
	h.syncs(0, "5 deleted", "--down", "/P", "copy", "--delete", "--prune", "--yes")
	assert.NoDirExists(t, "copy/sub")
	assert.DirExists(t, "copy/theirs")
	assert.FileExists(t, "copy/early/mine.txt")
}

func TestAQuietSyncPrintsOnlyWhatWentWrong(t *testing.T) {
	h := synced(t)
	changeOnDisk(t, ".DS_Store = x", "a.txt = edited", "b.txt x", "new/n.txt = n")
	stdout, stderr := h.exits(0, "sync", "dir", "/P", "--quiet")
	assert.Empty(t, stdout+stderr)
	h.uploadAs("/P/a.txt", "a colleague's")
	h.syncs(3, "/P/a.txt: conflict", "dir", "/P", "-q")
}

func TestARunDownNamesTheCopiesThatLeftItsFilter(t *testing.T) {
	h := withSample(t)
	args := []string{"--down", "/Finance/2025", "dir", "-m", "status=approved", "--delete", "--yes"}
	assert.NotContains(t, h.syncs(0, "2 new", args...), "outside the filter")
	h.ok("meta", "set", "status=withdrawn", "/Finance/2025/budget-2025.md")
	h.syncs(0, "1 local file is outside the filter now, such as budget-2025.md", args...)
	assert.FileExists(t, "dir/budget-2025.md")
	changeOnDisk(t, "budget-2025.md x")
	assert.NotContains(t, h.syncs(0, "1 unchanged", args...), "outside the filter")
}

// changeOnDisk takes steps such as "a.txt > b.txt" for a rename, "a.txt = text" for a write, and "a.txt x" for a removal.
func changeOnDisk(t *testing.T, steps ...string) {
	for _, step := range steps {
		parts := strings.SplitN(step, " ", 3)
		path := "dir/" + parts[0]
		switch parts[1] {
		case ">":
			require.NoError(t, os.MkdirAll(filepath.Dir("dir/"+parts[2]), 0o777))
			// Wine 8 ignores a rename that changes only the case, so it takes two steps.
			require.NoError(t, os.Rename(path, "aside"))
			require.NoError(t, os.Rename("aside", "dir/"+parts[2]))
		case "=":
			write(t, path, parts[2])
		default:
			require.NoError(t, os.RemoveAll(path))
		}
	}
}

func TestAMissingSourceDeletesNothing(t *testing.T) {
	h := synced(t)
	require.NoError(t, os.RemoveAll("dir"))
	h.syncs(1, "no such directory", "dir", "/P", "--delete", "--yes")
	assert.Equal(t, "alpha", h.ok("cat", "/P/a.txt"))
}
