package dirsync

import (
	"fmt"
	"net/http"
	"os"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSyncDeletesNothingInDoubt(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(h harness)
		cause string
	}{
		"an empty source": {func(h harness) {
			require.NoError(h.t, os.RemoveAll("dir"))
			write(h.t, "dir/.DS_Store", "x")
		}, "3 files are not deleted, because the source is empty"},
		"a failed transfer of its content": {func(h harness) {
			write(h.t, "dir/b.txt", "alpha")
			h.answer("PUT", "", http.StatusForbidden, "")
		}, "1 file is not deleted, because a file that may be the replacement has not arrived"},
		"a failed transfer of its name": {func(h harness) {
			write(h.t, "dir/a.md", "converted")
			h.answer("PUT", "", http.StatusForbidden, "")
		}, "1 file is not deleted"},
		"a replacement in conflict": {func(h harness) {
			h.uploadAs("/P/b.txt", "a colleague's")
			write(h.t, "dir/b.txt", "alpha")
		}, "1 file is not deleted"},
		"an incomplete listing": {func(h harness) {
			h.answer("/content/infos", "metadataFilter", http.StatusOK, `{"contentInfos":[],"totalCount":5}`)
		}, "because the listing is incomplete"},
		"a file that comes back": {func(h harness) {
			write(h.t, "dir/b.txt", "edited")
			h.onceAt("PUT", func() { write(h.t, "dir/a.txt", "alpha") })
		}, "has come back"},
	} {
		t.Run(name, func(t *testing.T) {
			h := synced(t)
			require.NoError(t, os.Remove("dir/a.txt"))
			c.spoil(h)
			h.syncs(partial, c.cause, deleting())
			h.Before(nil)
			assert.Equal(t, "alpha", h.cat("/P/a.txt"))
		})
	}
}

func TestSyncDownKeepsAFileThatOnlyTheListingLacks(t *testing.T) {
	h := synced(t)
	h.at("copy").ok(fetching())
	id := h.idOf("/P/a.txt")
	top := h.idOf("/P")
	h.answer("/content/infos", "", http.StatusOK, fmt.Sprintf(
		`{"contentInfos":[{"id":%q,"key":"a.txt","ownerId":%q,"metadata":{"folderIdPath":"uniquepathid://%[2]s"}}],"totalCount":1}`, id, top))
	h.at("copy").syncs(partial, "though the listing lacked it", mirroring())
	assert.Equal(t, "bravo", read(t, "copy/b.txt"))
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
		h.syncs(partial, "1 deleted", deleting())
		assert.Equal(t, "charlie", h.cat("/P/sub/c.txt"))
	}
}

func TestADirectoryThatWasNeverReadableMakesNoOtherRunTheFirst(t *testing.T) {
	h := withStore(t)
	changeOnDisk(t, "a.txt = alpha", "lost+found/x = x")
	makeUnreadable(t, "dir/lost+found")
	h.syncs(partial, "1 new", sending())
	h.uploadAs("/P/b.txt", "a colleague's")
	changeOnDisk(t, "b.txt = mine")
	assert.NotContains(t, h.syncs(partial, "1 in conflict", sending()).text, "first run")
}
