package cli

import (
	"embed"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/disk"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/scope"
)

// releasedState was written by the release 438c12e. Only the directory and the ids are replaced, by variables.
//
//go:embed testdata/state-438c12e
var releasedState embed.FS

func (h harness) idAt(path string) string { return h.lines("stat", path, "-o", "ids")[0] }

// putReleased fills in a file of releasedState for dir and /P, and puts it below the state folder.
func (h harness) putReleased(name, kind, scopeName string) {
	data, err := releasedState.ReadFile("testdata/state-438c12e/" + name)
	require.NoError(h.t, err)
	dir, err := localfiles.RealPath("dir")
	require.NoError(h.t, err)
	values := map[string]string{
		"DIRECTORY": strconv.Quote(dir), "A": h.idAt("/P/a.txt"), "B": h.idAt("/P/b.txt"), "C": h.idAt("/P/sub/c.txt"), "SUB": h.idAt("/P/sub"),
	}
	file := disk.Name(dir, "/P") + ".jsonl"
	if kind == "journal" {
		file = "20200101T000000.000000000-1.json"
	}
	write(h.t, below(disk.StateDir, kind, identity(h.Settings()), scopeName, file), os.Expand(string(data), func(key string) string { return values[key] }))
}

// syncedByRelease is like synced, but the only record is that of the release.
func syncedByRelease(t *testing.T, name string) harness {
	h := synced(t)
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	h.putReleased(name, "sync", "")
	return h
}

// limitToP writes a task's scope. It gives the folder name that the release used while cont_up1 was the chat's only upload.
func (h harness) limitToP() string {
	ids := `["` + h.idAt("/P") + `"]`
	write(h.t, scope.File, `{"scopeIds":`+ids+`}`)
	return "scope-" + disk.Name(ids, "cont_up1", "")
}

func stateFiles(t *testing.T) map[string]string {
	files := map[string]string{}
	require.NoError(t, filepath.WalkDir(below(disk.StateDir), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path] = read(t, path)
		}
		return err
	}))
	return files
}

func TestTheRecordFollowsThePair(t *testing.T) {
	starts := map[string]func(*testing.T) harness{
		"own record":      synced,
		"released record": func(t *testing.T) harness { return syncedByRelease(t, "up.jsonl") },
	}
	for origin, start := range starts {
		for _, pair := range [][2]string{{"dir", "/P"}, {"moved", "/P"}, {"dir", "/L"}, {"moved", "/L"}} {
			t.Run(origin+" "+pair[0]+pair[1], func(t *testing.T) {
				h := start(t)
				dir, folder := pair[0], pair[1]
				h.uploadAs("/P/a.txt", "THEIR")
				require.NoError(t, os.Remove("dir/b.txt"))
				if dir != "dir" {
					require.NoError(t, os.CopyFS(dir, os.DirFS("dir")))
					require.NoError(t, os.RemoveAll("dir"))
				}
				if folder != "/P" {
					h.ok("mvdir", "/P", "L")
				}
				before := stateFiles(t)
				h.syncs(3, "1 deleted, 1 in conflict", dir, folder, "--delete", "--dry-run")
				assert.Equal(t, before, stateFiles(t))

				stderr := h.syncs(3, "1 deleted, 1 in conflict", dir, folder, "--delete", "--yes")
				if dir != "dir" {
					assert.Contains(t, stderr, "its record moves over")
				}
				assert.NotContains(t, h.syncs(3, "0 deleted, 1 in conflict", dir, folder), "record")
				assert.Equal(t, "THEIR", h.ok("cat", folder+"/a.txt"))
			})
		}
	}
}

func TestAFolderUnderTheOldPathInheritsNothing(t *testing.T) {
	for _, isReleased := range []bool{false, true} {
		t.Run(strconv.FormatBool(isReleased), func(t *testing.T) {
			h := synced(t)
			h.syncs(0, "3 unchanged", "--down", "/P", "dir")
			if isReleased {
				t.Setenv("XDG_STATE_HOME", t.TempDir())
				h.putReleased("down.jsonl", "sync", "")
			}
			h.ok("mvdir", "/P", "L")
			h.uploadAs("/P/a.txt", "other")
			h.syncs(3, "0 deleted, 1 in conflict", "--down", "/P", "dir", "--delete", "--yes")
			assert.Equal(t, "alpha", read(t, "dir/a.txt"))

			h.ok("rm", "/L/b.txt", "--yes")
			h.syncs(0, "2 unchanged, 1 deleted", "--down", "/L", "dir", "--delete", "--yes")
		})
	}
}

func TestAChatsUploadsChangeNeitherRecordNorJournal(t *testing.T) {
	h := synced(t)
	h.limitToP()
	write(t, scope.UploadsFile, `{"chatId":"chat_1","contentIds":["cont_up1"]}`)
	h.syncs(0, "3 unchanged", "dir", "/P")
	h.ok("meta", "set", "owner=Legal", "/P/b.txt")
	h.uploadAs("/P/a.txt", "THEIR")
	write(t, scope.UploadsFile, `{"chatId":"chat_1","contentIds":["cont_up2"]}`)
	h.syncs(3, "1 in conflict", "dir", "/P")
	h.ok("meta", "undo")
	assert.NotContains(t, h.ok("meta", "get", "/P/b.txt"), "Legal")
}

func TestAReleasedRecordUnderAChatsUploadsJoinsTheCurrentOne(t *testing.T) {
	h := synced(t)
	former := h.limitToP()
	h.uploadAs("/P/d.txt", "delta")
	write(t, "dir/d.txt", "delta")
	require.NoError(t, os.Rename("dir/b.txt", "b.txt"))
	h.syncs(0, "3 unchanged", "--down", "/P", "dir", "--exclude", "b.txt")
	require.NoError(t, os.Rename("b.txt", "dir/b.txt"))
	h.putReleased("up.jsonl", "sync", former)
	require.NoError(t, os.Remove("dir/b.txt"))
	h.uploadAs("/P/d.txt", "THEIR")
	stderr := h.syncs(3, "1 deleted, 1 in conflict", "dir", "/P", "--delete", "--yes")
	assert.Contains(t, stderr, "has changed since the last run")
}

func TestAReleasedJournalUnderAChatsUploadsIsUndoneInItsTurn(t *testing.T) {
	h := synced(t)
	h.ok("meta", "set", "owner=Legal", "/P/a.txt")
	h.putReleased("journal.json", "journal", h.limitToP())
	write(t, scope.UploadsFile, `{"chatId":"chat_1","contentIds":["cont_up2","cont_up1"]}`)
	h.ok("meta", "set", "owner=Tax", "/P/a.txt")
	h.ok("meta", "undo")
	assert.Contains(t, h.ok("meta", "get", "/P/a.txt"), "Legal")
	h.ok("meta", "undo")
	assert.NotContains(t, h.ok("meta", "get", "/P/a.txt"), "Legal")
	h.exits(1, "meta", "undo")
}
