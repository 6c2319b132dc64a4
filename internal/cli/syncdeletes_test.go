package cli

import (
	"net/http"
	"os"
	"runtime"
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

// makeUnreadable works for root too, where a name that is not UTF-8 stands in for the permissions.
func makeUnreadable(t *testing.T, dir string) {
	if os.Getuid() == 0 && runtime.GOOS == "linux" {
		require.NoError(t, os.Rename(dir, dir+"\xff"))
		return
	}
	if os.Getuid() <= 0 {
		t.Skip("root, and Windows, read it all the same")
	}
	require.NoError(t, os.Chmod(dir, 0))
	t.Cleanup(func() { _ = os.Chmod(dir, 0o700) })
}

func TestAnUnreadableDirectoryHoldsOnlyItsOwnDeletes(t *testing.T) {
	for _, name := range []string{"sub", "renamed"} {
		h := synced(t)
		changeOnDisk(t, "a.txt x", "sub/c.txt = edited", "sub > t", "t > "+name)
		makeUnreadable(t, "dir/"+name)
		h.syncs(3, "1 deleted", "dir", "/P", "--delete", "--yes")
		assert.Equal(t, "charlie", h.ok("cat", "/P/sub/c.txt"))
	}
}

func TestADirectoryThatWasNeverReadableMakesNoOtherRunTheFirst(t *testing.T) {
	h := withSample(t)
	changeOnDisk(t, "a.txt = alpha", "lost+found/x = x")
	makeUnreadable(t, "dir/lost+found")
	h.syncs(3, "1 new", "dir", "/P")
	h.uploadAs("/P/b.txt", "a colleague's")
	changeOnDisk(t, "b.txt = mine")
	assert.NotContains(t, h.syncs(3, "1 in conflict", "dir", "/P"), "first run")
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
