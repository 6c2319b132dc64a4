package dirsync

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestADirectoryInDoubtGetsNoRightToDelete(t *testing.T) {
	for name, c := range map[string]struct {
		change func(h harness) error
		totals string
		ending ending
	}{
		"the original is still there": {func(harness) error { return nil }, "1 changed", complete},
		"most files differ": {func(h harness) error {
			write(h.t, "new/sub/c.txt", "CHARLIE")
			return os.RemoveAll("drive")
		}, "2 changed", complete},
		"the drive is not mounted": {func(harness) error { return os.RemoveAll("drive/old") }, "1 in conflict", partial},
		"the directory is an empty mount point": {func(h harness) error {
			require.NoError(h.t, os.RemoveAll("drive/old"))
			return os.Mkdir("drive/old", 0o777)
		}, "1 in conflict", partial},
		"two directories are gone": {func(h harness) error {
			require.NoError(h.t, os.RemoveAll("dir"))
			return os.RemoveAll("drive")
		}, "1 in conflict", partial},
	} {
		t.Run(name, func(t *testing.T) {
			h := synced(t)
			require.NoError(t, os.CopyFS("drive/old", os.DirFS("dir")))
			h.at("drive/old").syncs(complete, "3 unchanged", sending())
			require.NoError(t, os.CopyFS("new", os.DirFS("dir")))
			require.NoError(t, os.Remove("new/b.txt"))
			h.uploadAs("/P/a.txt", "THEIR")
			require.NoError(t, c.change(h))
			h.at("new").syncs(c.ending, c.totals, deleting())
			assert.Equal(t, "bravo", h.cat("/P/b.txt"))
		})
	}
}

func TestADirectoryUnderTheOldPathInheritsNothing(t *testing.T) {
	h := synced(t)
	require.NoError(t, os.Rename("dir", "moved"))
	h.at("moved").syncs(complete, "3 unchanged", sending())
	write(t, "dir/a.txt", "unrelated")
	h.syncs(partial, "0 deleted, 1 in conflict", deleting())

	require.NoError(t, os.RemoveAll("dir"))
	require.NoError(t, os.Rename("moved", "dir"))
	require.NoError(t, os.Remove("dir/b.txt"))
	h.syncs(complete, "1 deleted", deleting())
}
