package cli

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

// office is a synced directory. On the server each file has its first path as the metadata "was".
func office(t *testing.T, files map[string]string) harness {
	h := withSample(t)
	files["keep.txt"] = "kept"
	for path, content := range files {
		write(t, "dir/"+path, content)
	}
	h.ok("sync", "dir", "/P")
	for path := range files {
		h.ok("meta", "set", "/P/"+path, "was="+path)
	}
	return h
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

// onServer gives "content, first path" for each file below /P.
func (h harness) onServer() map[string]string {
	files := map[string]string{}
	for _, line := range h.lines("find", "-f", "/P", "--refresh", "-o", "jsonl") {
		var file struct {
			ID, Path string
			Metadata struct{ Was string }
		}
		require.NoError(h.t, json.Unmarshal([]byte(line), &file))
		files[strings.TrimPrefix(file.Path, "/P/")] = h.ok("cat", file.ID) + ", " + file.Metadata.Was
	}
	assert.Equal(h.t, "kept, keep.txt", files["keep.txt"])
	delete(files, "keep.txt")
	return files
}

func (h harness) idOf(path string) string { return h.ok("stat", path, "-o", "ids") }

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
			planned := h.ok("sync", "dir", "/P", "--delete", "--dry-run")
			var done string
			sent, _ := h.transfers(func() { done = h.ok("sync", "dir", "/P", "--delete", "--yes") })
			assert.Equal(t, c.sent, sent)
			assert.Equal(t, strings.Count(planned, "Would move"), strings.Count(done, "Moved"))
			assert.Equal(t, c.after, h.onServer())
			assert.Empty(t, h.ok("sync", "dir", "/P", "--delete"))
		})
	}
}

func TestAFolderMovesOnlyIfAllThatItHoldsIsOurs(t *testing.T) {
	h := office(t, map[string]string{"hr/a.txt": "A", "hr/b.txt": "B"})
	folder, file := h.idOf("/P/hr"), h.idOf("/P/hr/a.txt")
	changeOnDisk(t, "hr > people")
	h.syncs(0, "0 new, 0 changed, 1 unchanged, 0 deleted, 0 in conflict, 2 moved", "dir", "/P", "--delete")
	assert.Equal(t, folder, h.idOf("/P/people"))

	h.uploadAs("/P/people/theirs.txt", "T")
	changeOnDisk(t, "people > staff", "staff/a.txt = A2")
	assert.Contains(t, h.ok("sync", "dir", "/P", "--delete", "--json"), `"change":"moved"`)
	assert.Equal(t, folder, h.idOf("/P/people"))
	assert.Equal(t, file, h.idOf("/P/staff/a.txt"))
	assert.Equal(t, map[string]string{"people/theirs.txt": "T, ", "staff/a.txt": "A2, hr/a.txt", "staff/b.txt": "B, hr/b.txt"}, h.onServer())
}

func TestAfterAMoveBothNamesWork(t *testing.T) {
	h := office(t, map[string]string{"a.txt": "A"})
	changeOnDisk(t, "a.txt > b.txt")
	h.syncs(0, "1 moved", "dir", "/P", "--delete")
	changeOnDisk(t, "b.txt = A2", "a.txt = N")
	h.syncs(0, "1 new, 1 changed", "dir", "/P")
	changeOnDisk(t, "a.txt = N2")
	h.syncs(0, "0 new, 1 changed", "dir", "/P")
	assert.Equal(t, map[string]string{"a.txt": "N2, ", "b.txt": "A2, a.txt"}, h.onServer())

	if runtime.GOOS != "windows" { // it has no inodes to tell this from a copy
		changeOnDisk(t, "b.txt > c.txt", "b.txt = M")
		h.syncs(0, "1 new, 0 changed", "dir", "/P", "--delete")
		assert.Equal(t, map[string]string{"a.txt": "N2, ", "b.txt": "M, ", "c.txt": "A2, a.txt"}, h.onServer())
	}
}

func TestWithoutDeleteARenameLeavesBothCopies(t *testing.T) {
	h := office(t, map[string]string{"hr/a.txt": "A"})
	changeOnDisk(t, "hr > people")
	h.syncs(0, "looks like a rename", "dir", "/P")
	assert.Equal(t, map[string]string{"hr/a.txt": "A, hr/a.txt", "people/a.txt": "A, "}, h.onServer())
}

func TestSyncNeverGuessesBetweenMetadata(t *testing.T) {
	h := office(t, map[string]string{"a.txt": "A", "b.txt": "A"})
	changeOnDisk(t, "c.txt = A", "d.txt = A", "a.txt x", "b.txt x")
	for range 2 {
		h.syncs(3, "so may an equal file with other metadata", "dir", "/P", "--delete", "--yes")
	}
	h.syncs(0, "0 deleted", "dir", "/P", "--delete", "--yes", "--force")
	assert.Equal(t, map[string]string{"a.txt": "A, a.txt", "b.txt": "A, b.txt", "c.txt": "A, ", "d.txt": "A, "}, h.onServer())
}

func TestASwapThatCannotMoveIsAConflict(t *testing.T) {
	h := office(t, map[string]string{"x/r.txt": "X", "y/r.txt": "YY"})
	changeOnDisk(t, "x/r.txt > t", "y/r.txt > x/r.txt", "t > y/r.txt")
	h.syncs(3, "cannot follow the rename", "dir", "/P", "--delete", "--yes")
	assert.Equal(t, map[string]string{"x/r.txt": "X, x/r.txt", "y/r.txt": "YY, y/r.txt"}, h.onServer())
	h.syncs(0, "2 changed", "dir", "/P", "--delete", "--yes", "--force")
	assert.Equal(t, map[string]string{"x/r.txt": "YY, x/r.txt", "y/r.txt": "X, y/r.txt"}, h.onServer())
}

func TestAFailedMoveIsMadeByTheNextRun(t *testing.T) {
	for failing := range 4 {
		h := office(t, map[string]string{"hr/a.txt": "A", "hr/b.txt": "BB", "hr/c.txt": "C", "hr/d.txt": "D"})
		changeOnDisk(t, "hr/a.txt > t", "hr/b.txt > hr/a.txt", "t > hr/b.txt", "hr/c.txt = C2", "hr > people")
		h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
			return strings.HasPrefix(r.Route, "PATCH") && len(h.Requests("PATCH")) > 5+failing && apitest.Answer(w, http.StatusForbidden, "{}")
		})
		h.exits(3, "sync", "dir", "/P", "--delete", "--yes")
		h.Before(nil)
		h.ok("sync", "dir", "/P", "--delete", "--yes")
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
	for _, move := range [][]string{{"mv", "/P/hr/a.txt", "t.txt"}, {"mv", "/P/hr/b.txt", "a.txt"}, {"mv", "/P/hr/t.txt", "b.txt"}, {"mvdir", "/P/hr", "people"}, {"mvdir", "/P/it", "tech"}} {
		h.ok(move...)
	}
	h.uploadAs("/P/tech/c.txt", "C2")
	h.syncs(0, "0 new, 1 changed, 1 unchanged, 0 deleted, 0 in conflict, 3 moved", "--down", "/P", "dir", "--delete")
	for path, content := range map[string]string{"people/a.txt": "BB", "people/b.txt": "A", "tech/c.txt": "C2", "it/mine.txt": "mine"} {
		assert.Equal(t, content, read(t, "dir/"+path))
	}
	after, err := os.Stat("dir/people")
	require.NoError(t, err)
	assert.True(t, os.SameFile(before, after))
	assert.NoFileExists(t, "dir/it/c.txt")
	assert.Empty(t, h.ok("sync", "--down", "/P", "dir", "--delete"))
}
