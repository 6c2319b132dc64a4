package dirsync

import (
	"net/http"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/testutil/apitest"
)

// office is a synced directory. On the server each file has its first path as the metadata "was".
func office(t *testing.T, files map[string]string) harness {
	h := withStore(t)
	files["keep.txt"] = "kept"
	for path, content := range files {
		write(t, "dir/"+path, content)
	}
	h.ok(sending())
	for path := range files {
		was := api.FileUpdate{Metadata: map[string]api.Value{"was": api.TextValue(path)}}
		require.NoError(t, h.client.UpdateFile(t.Context(), h.idOf("/P/"+path), was))
	}
	return h
}

// onServer gives "content, first path" for each file below /P.
func (h harness) onServer() map[string]string {
	files := map[string]string{}
	view, err := kb.New(h.client, kb.Options{}).Catalog.Inventory(h.t.Context(), h.entry("/P").Folder)
	require.NoError(h.t, err)
	for e := range view.Entries() {
		files[strings.TrimPrefix(e.Path(), "/P/")] = h.textOf(e.File) + ", " + e.File.Metadata.Get("was").Text()
	}
	assert.Equal(h.t, "kept, keep.txt", files["keep.txt"])
	delete(files, "keep.txt")
	return files
}

func TestARenameIsAMove(t *testing.T) {
	type files = map[string]string
	for name, c := range map[string]struct {
		before files
		steps  []string
		sent   int
		after  files
	}{
		"a file": {files{"a.txt": "A"}, []string{"a.txt > new/b.txt"}, 0, files{"new/b.txt": "A, a.txt"}},
		"a directory, and an edit in it": {
			files{"hr/a.txt": "A", "hr/s/b.txt": "B", "hr/c.txt": "C"}, []string{"hr > x/people", "x/people/a.txt = A2", "x/people/c.txt x"},
			1, files{"x/people/a.txt": "A2, hr/a.txt", "x/people/s/b.txt": "B, hr/s/b.txt"},
		},
		"a directory in a directory": {
			files{"hr/a.txt": "A", "hr/s/b.txt": "B"}, []string{"hr/s > all", "hr > all/hr", "all/hr/s/n.txt = N"},
			1, files{"all/hr/a.txt": "A, hr/a.txt", "all/b.txt": "B, hr/s/b.txt", "all/hr/s/n.txt": "N, "},
		},
		"into a directory that exists": {
			files{"hr/a.txt": "A", "hr/b.txt": "B", "all/c.txt": "C"}, []string{"hr/a.txt > all/a.txt", "hr/b.txt > all/b.txt", "hr x", "all/a.txt = A2"},
			1, files{"all/a.txt": "A2, hr/a.txt", "all/b.txt": "B, hr/b.txt", "all/c.txt": "C, all/c.txt"},
		},
		"a swap": {
			files{"a.txt": "A", "b.txt": "BB"}, []string{"a.txt > t", "b.txt > a.txt", "t > b.txt"}, 0, files{"a.txt": "BB, b.txt", "b.txt": "A, a.txt"},
		},
		"a chain through folders": {
			files{"now/r.txt": "A", "next/r.txt": "BB", "old/k.txt": "K"}, []string{"now/r.txt > old/r.txt", "next/r.txt > now/r.txt"},
			0, files{"old/r.txt": "A, now/r.txt", "now/r.txt": "BB, next/r.txt", "old/k.txt": "K, old/k.txt"},
		},
		"equal files, by name": {
			files{"a.txt": "A", "b.txt": "A"}, []string{"a.txt x", "b.txt x", "y/a.txt = A", "x/b.txt = A"}, 0, files{"y/a.txt": "A, a.txt", "x/b.txt": "A, b.txt"},
		},
		"case alone": {files{"docs/a.txt": "A"}, []string{"docs > Docs", "Docs/a.txt > Docs/A.txt"}, 0, files{"Docs/A.txt": "A, docs/a.txt"}},
		"a copy and an edit are none": {
			files{"a.txt": "A"}, []string{"copy.txt = A", "a.txt = A2"}, 2, files{"a.txt": "A2, a.txt", "copy.txt": "A, "},
		},
		"nor is an editor's backup": {
			files{"a.txt": "A"}, []string{"a.txt > a.txt.bak", "a.txt = A2"}, 2, files{"a.txt": "A2, a.txt", "a.txt.bak": "A, "},
		},
		"a file takes its directory's place": {
			files{"r.txt/r.txt": "R"}, []string{"r.txt/r.txt > t", "r.txt x", "t > r.txt"}, 0, files{"r.txt": "R, r.txt/r.txt"},
		},
		"a directory takes its file's place": {files{"r.txt": "R"}, []string{"r.txt > t", "t > r.txt/r.txt"}, 0, files{"r.txt/r.txt": "R, r.txt"}},
		"where its key is taken, a new file gets the metadata": {
			files{"x/r.txt": "X", "y/r.txt": "YY"}, []string{"x/r.txt > y/rx.txt"}, 1, files{"y/rx.txt": "X, x/r.txt", "y/r.txt": "YY, y/r.txt"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			h := office(t, c.before)
			changeOnDisk(t, c.steps...)
			planned := h.ok(Options{Delete: true, DryRun: true})
			before := len(h.Requests("PUT"))
			done := h.ok(deleting())
			assert.Len(t, h.Requests("PUT")[before:], c.sent)
			assert.Equal(t, planned.count(change.Move), done.count(change.Move))
			assert.Equal(t, c.after, h.onServer())
			assert.Empty(t, h.ok(deleting()).changes)
		})
	}
}

func TestAFolderMovesOnlyIfAllThatItHoldsIsOurs(t *testing.T) {
	h := office(t, map[string]string{"hr/a.txt": "A", "hr/b.txt": "B"})
	folder, file := h.idOf("/P/hr"), h.idOf("/P/hr/a.txt")
	changeOnDisk(t, "hr > people")
	h.syncs(complete, "0 new, 0 changed, 1 unchanged, 0 deleted, 0 in conflict, 2 moved", deleting())
	assert.Equal(t, folder, h.idOf("/P/people"))

	h.uploadAs("/P/people/theirs.txt", "T")
	changeOnDisk(t, "people > staff", "staff/a.txt = A2")
	h.syncs(complete, "2 moved", deleting())
	assert.Equal(t, folder, h.idOf("/P/people"))
	assert.Equal(t, file, h.idOf("/P/staff/a.txt"))
	assert.Equal(t, map[string]string{"people/theirs.txt": "T, ", "staff/a.txt": "A2, hr/a.txt", "staff/b.txt": "B, hr/b.txt"}, h.onServer())
}

func TestAfterAMoveBothNamesWork(t *testing.T) {
	h := office(t, map[string]string{"a.txt": "A"})
	changeOnDisk(t, "a.txt > b.txt")
	h.syncs(complete, "1 moved", deleting())
	changeOnDisk(t, "b.txt = A2", "a.txt = N")
	h.syncs(complete, "1 new, 1 changed", sending())
	changeOnDisk(t, "a.txt = N2")
	h.syncs(complete, "0 new, 1 changed", sending())
	assert.Equal(t, map[string]string{"a.txt": "N2, ", "b.txt": "A2, a.txt"}, h.onServer())

	if runtime.GOOS != "windows" { // it has no inodes to tell this from a copy
		changeOnDisk(t, "b.txt > c.txt", "b.txt = M")
		h.syncs(complete, "1 new, 0 changed", deleting())
		assert.Equal(t, map[string]string{"a.txt": "N2, ", "b.txt": "M, ", "c.txt": "A2, a.txt"}, h.onServer())
	}
}

func TestWithoutDeleteARenameLeavesBothCopies(t *testing.T) {
	h := office(t, map[string]string{"hr/a.txt": "A"})
	changeOnDisk(t, "hr > people")
	h.syncs(complete, "looks like a rename", sending())
	assert.Equal(t, map[string]string{"hr/a.txt": "A, hr/a.txt", "people/a.txt": "A, "}, h.onServer())
}

func TestSyncNeverGuessesBetweenMetadata(t *testing.T) {
	h := office(t, map[string]string{"a.txt": "A", "b.txt": "A"})
	changeOnDisk(t, "c.txt = A", "d.txt = A", "a.txt x", "b.txt x")
	for range 2 {
		h.syncs(partial, "so may an equal file with other metadata", deleting())
	}
	h.syncs(complete, "0 deleted", forcing())
	assert.Equal(t, map[string]string{"a.txt": "A, a.txt", "b.txt": "A, b.txt", "c.txt": "A, ", "d.txt": "A, "}, h.onServer())
}

func TestASwapThatCannotMoveIsAConflict(t *testing.T) {
	h := office(t, map[string]string{"x/r.txt": "X", "y/r.txt": "YY"})
	changeOnDisk(t, "x/r.txt > t", "y/r.txt > x/r.txt", "t > y/r.txt")
	h.syncs(partial, "cannot follow the rename", deleting())
	assert.Equal(t, map[string]string{"x/r.txt": "X, x/r.txt", "y/r.txt": "YY, y/r.txt"}, h.onServer())
	h.syncs(complete, "2 changed", forcing())
	assert.Equal(t, map[string]string{"x/r.txt": "YY, x/r.txt", "y/r.txt": "X, y/r.txt"}, h.onServer())
}

func TestAFailedMoveIsMadeByTheNextRun(t *testing.T) {
	for failing := range 4 {
		h := office(t, map[string]string{"hr/a.txt": "A", "hr/b.txt": "BB", "hr/c.txt": "C", "hr/d.txt": "D"})
		changeOnDisk(t, "hr/a.txt > t", "hr/b.txt > hr/a.txt", "t > hr/b.txt", "hr/c.txt = C2", "hr > people")
		h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
			return strings.HasPrefix(r.Route, "PATCH") && len(h.Requests("PATCH")) > 5+failing && apitest.Answer(w, http.StatusForbidden, "{}")
		})
		h.syncs(partial, "", deleting())
		h.Before(nil)
		h.ok(deleting())
		assert.Equal(t, map[string]string{
			"people/a.txt": "BB, hr/b.txt", "people/b.txt": "A, hr/a.txt", "people/c.txt": "C2, hr/c.txt", "people/d.txt": "D, hr/d.txt",
		}, h.onServer())
	}
}

func TestARunDownFollowsRenames(t *testing.T) {
	h := office(t, map[string]string{"hr/a.txt": "A", "hr/b.txt": "BB", "it/c.txt": "C"})
	write(t, "dir/it/mine.txt", "mine")
	before, err := os.Stat("dir/hr")
	require.NoError(t, err)
	require.True(t, os.SameFile(before, before)) // Windows reads a file's id at the first comparison
	for _, move := range [][]string{{"/P/hr/a.txt", "t.txt"}, {"/P/hr/b.txt", "a.txt"}, {"/P/hr/t.txt", "b.txt"}, {"/P/hr", "people"}, {"/P/it", "tech"}} {
		h.rename(move[0], move[1])
	}
	h.uploadAs("/P/tech/c.txt", "C2")
	h.syncs(complete, "0 new, 1 changed, 1 unchanged, 0 deleted, 0 in conflict, 3 moved", mirroring())
	for path, content := range map[string]string{"people/a.txt": "BB", "people/b.txt": "A", "tech/c.txt": "C2", "it/mine.txt": "mine"} {
		assert.Equal(t, content, read(t, "dir/"+path))
	}
	after, err := os.Stat("dir/people")
	require.NoError(t, err)
	assert.True(t, os.SameFile(before, after))
	assert.NoFileExists(t, "dir/it/c.txt")
	assert.Empty(t, h.ok(mirroring()).changes)
}
