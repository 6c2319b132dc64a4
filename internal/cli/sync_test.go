package cli

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

// synced is the sample after a first run of "sync dir /P".
func synced(t *testing.T) harness {
	h := withSample(t)
	for path, content := range map[string]string{"dir/a.txt": "alpha", "dir/b.txt": "bravo", "dir/sub/c.txt": "charlie"} {
		write(t, path, content)
	}
	h.syncs(0, "3 new, 0 changed, 0 unchanged, 0 deleted, 0 in conflict", "dir", "/P")
	return h
}

// syncs runs sync, checks the exit code and the totals, and gives standard error.
func (h harness) syncs(code int, totals string, args ...string) string {
	h.t.Helper()
	_, stderr := h.exits(code, append([]string{"sync"}, args...)...)
	require.Contains(h.t, stderr, totals)
	return stderr
}

// uploadAs writes a file on the server as somebody else would.
func (h harness) uploadAs(path, content string) {
	h.t.Helper()
	source := filepath.Join(h.t.TempDir(), "upload.txt")
	write(h.t, source, content)
	h.ok("upload", source, path)
}

// transfers counts the files that were sent and fetched while work ran.
func (h harness) transfers(work func()) (sent, fetched int) {
	before := len(h.Requests(""))
	work()
	for _, request := range h.Requests("")[before:] {
		if strings.HasPrefix(request.Route, "PUT") {
			sent++
		}
		if strings.HasSuffix(request.Route, "/file") {
			fetched++
		}
	}
	return sent, fetched
}

// onceAt does something just before the server answers the first request to a route.
func (h harness) onceAt(route string, work func()) {
	var once sync.Once
	h.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if strings.Contains(r.Route, route) {
			once.Do(work)
		}
		return false
	})
}

func TestSyncSendsOnlyWhatChanged(t *testing.T) {
	h := synced(t)
	h.ok("meta", "set", "owner=Legal", "/P/a.txt")
	require.NoError(t, os.Chtimes("dir/b.txt", time.Time{}, time.Now().Add(-time.Hour)))
	sent, fetched := h.transfers(func() { h.syncs(0, "0 new, 0 changed, 3 unchanged", "dir", "/P") })
	assert.Equal(t, []int{0, 1}, []int{sent, fetched}, "only the file whose time moved on the server is compared")
	sent, fetched = h.transfers(func() { h.syncs(0, "3 unchanged", "./dir/", "/p") })
	assert.Zero(t, sent+fetched)

	write(t, "dir/a.txt", "ALPHA")
	assert.Contains(t, h.ok("sync", "dir", "/P", "--dry-run"), "Would upload (changed): /P/a.txt")
	assert.Equal(t, []string{"/P/a.txt"}, h.lines("sync", "dir", "/P", "-o", "paths"))
	assert.Equal(t, "ALPHA", h.ok("cat", "/P/a.txt"))
	assert.Len(t, h.lines("versions", "/P/a.txt", "-o", "ids"), 1)
	assert.Contains(t, h.ok("meta", "get", "/P/a.txt"), "Legal")
}

func TestAFirstSyncAdoptsEqualFiles(t *testing.T) {
	h := withSample(t)
	h.uploadAs("/P/same.txt", "same")
	h.uploadAs("/P/other.txt", "old!")
	for _, dir := range []string{"up", "down"} {
		write(t, dir+"/same.txt", "same")
		write(t, dir+"/other.txt", "mine")
	}
	h.syncs(3, "0 new, 0 changed, 1 unchanged, 0 deleted, 1 in conflict", "--down", "/P", "down")
	assert.Equal(t, "mine", read(t, "down/other.txt"))

	sent, _ := h.transfers(func() { h.syncs(0, "0 new, 1 changed, 1 unchanged", "up", "/P") })
	assert.Equal(t, 1, sent)
	assert.Len(t, h.lines("versions", "/P/other.txt", "-o", "ids"), 1)
}

func TestSyncLeavesAConflictUnlessForced(t *testing.T) {
	h := synced(t)
	h.uploadAs("/P/a.txt", "THEIR")
	h.uploadAs("/P/new.txt", "theirs")
	write(t, "dir/new.txt", "mine")
	stdout, stderr := h.exits(3, "sync", "dir", "/P", "--json")
	assert.Contains(t, stderr, "/P/a.txt: conflict: the server's file has changed since the last run")
	var rows []struct{ Path, Status, Change string }
	require.NoError(t, json.Unmarshal([]byte(stdout), &rows))
	assert.Equal(t, "[{/P/a.txt conflict conflict} {/P/b.txt unchanged unchanged} {/P/new.txt conflict conflict} {/P/sub/c.txt unchanged unchanged}]", fmt.Sprint(rows))
	assert.Equal(t, "THEIR", h.ok("cat", "/P/a.txt"))

	h.syncs(0, "2 changed", "dir", "/P", "--force")
	assert.Equal(t, "alpha", h.ok("cat", "/P/a.txt"))

	write(t, "dir/a.txt", "ALPHA")
	h.syncs(3, "1 in conflict", "--down", "/P", "dir")
	assert.Equal(t, "ALPHA", read(t, "dir/a.txt"))
	h.syncs(0, "1 changed", "--down", "/P", "dir", "--force")
	assert.Equal(t, "alpha", read(t, "dir/a.txt"))
}

func TestSyncDeletesOnlyItsOwnUnchangedFiles(t *testing.T) {
	h := synced(t)
	h.uploadAs("/P/theirs.txt", "theirs")
	h.uploadAs("/P/b.txt", "BRAVO")
	h.ok("meta", "set", "seen=yes", "/P/a.txt")
	require.NoError(t, os.Remove("dir/a.txt"))
	require.NoError(t, os.Remove("dir/b.txt"))
	h.syncs(0, "2 files are gone from the source", "dir", "/P")
	h.syncs(2, "add --yes", "dir", "/P", "--delete")
	h.syncs(0, "0 deleted", "dir", "/P", "--delete", "--exclude", "?.txt", "--yes")
	h.syncs(3, "planned: 0 new, 0 changed, 1 unchanged, 1 deleted, 1 in conflict", "dir", "/P", "--delete", "--dry-run")
	assert.Empty(t, h.Requests("DELETE"))

	h.syncs(3, "1 deleted, 1 in conflict", "dir", "/P", "--delete", "--yes")
	h.syncs(0, "it stays, and is no longer synced", "dir", "/P", "--delete", "--yes", "--force")
	h.syncs(0, "0 deleted, 0 in conflict", "dir", "/P", "--delete", "--yes")
	assert.ElementsMatch(t, []string{"/P/b.txt", "/P/sub/c.txt", "/P/theirs.txt"}, h.lines("find", "-f", "/P", "-o", "paths"))
}

func TestSyncDownDeletesOnlyWhatARunDownHasSeen(t *testing.T) {
	h := synced(t)
	h.ok("rm", "/P/a.txt")
	h.syncs(0, "0 deleted", "--down", "/P", "dir", "--delete", "--yes")
	assert.FileExists(t, "dir/a.txt", "it is the original, and no copy")

	h.ok("meta", "set", "keep=yes", "/P/sub/c.txt")
	h.syncs(0, "1 unchanged, 0 deleted", "--down", "-f", "/P", "dir", "-m", "keep=yes", "--delete", "--yes")
	h.syncs(0, "1 unchanged, 0 deleted", "--down", "/P", "dir", "--no-recurse", "--delete", "--yes")
	h.ok("mv", "/P/b.txt", "/P/sub/")
	h.syncs(0, "0 deleted, 0 in conflict, 1 moved", "--down", "/P", "dir", "--delete", "--yes")
	assert.NoFileExists(t, "dir/b.txt")
	assert.Equal(t, "bravo", read(t, "dir/sub/b.txt"))
}

func TestTwoSyncsOfOnePairDoNotOverlap(t *testing.T) {
	h := synced(t)
	write(t, "dir/a.txt", "edited")
	var stderr string
	h.onceAt("PUT", func() { _, stderr = h.exits(1, "sync", "--down", "/P", "./dir") })
	h.ok("sync", "dir", "/P")
	assert.Contains(t, stderr, "is still running")
}

func TestSyncSkipsAndCountsHiddenFiles(t *testing.T) {
	h := synced(t)
	for _, path := range []string{"dir/.git/config", "dir/~$report.docx", "dir/.unique-abc.part", "dir/drafts/d.txt"} {
		write(t, path, "text")
	}
	stderr := h.syncs(0, "0 new", "dir", "/P", "--exclude", "drafts/")
	assert.Contains(t, stderr, "skipped 2 hidden")
	assert.Contains(t, stderr, "--exclude left out 1")
	h.syncs(0, "3 new", "dir", "/P", "--hidden")
	h.syncs(0, "0 deleted", "dir", "/P", "--delete", "--yes")
	assert.Contains(t, h.syncs(0, "4 new", "--down", "/P", "copy"), "skipped 2 hidden")
}

func TestChangedNamesStayFromRunToRun(t *testing.T) {
	h := withSample(t)
	h.uploadAs("/P/report.txt", "lower")
	h.ok("sync", "--down", "/P", "copy")
	h.uploadAs("/P/Report.txt", "upper") // sorts first, and must not take the plain name
	id := h.lines("stat", "/P/Report.txt", "-o", "ids")[0]
	tagged := "copy/Report (" + id + ").txt"
	h.syncs(0, "1 new, 0 changed, 1 unchanged", "--down", "/P", "copy")
	assert.Equal(t, "upper", read(t, tagged))

	h.ok("rm", "/P/report.txt")
	h.syncs(0, "0 new, 0 changed, 1 unchanged, 1 deleted", "--down", "/P", "copy", "--delete", "--yes")
	write(t, tagged, "edited")
	h.syncs(0, "0 new, 1 changed", "copy", "/P")
	assert.Equal(t, "edited", h.ok("cat", id))
}

func TestSyncNamesWhatIsInTheWay(t *testing.T) {
	h := synced(t)
	write(t, "copy/sub", "a file")
	write(t, "copy/a.txt/inner.txt", "in a directory")
	h.syncs(3, "1 new, 0 changed, 0 unchanged, 0 deleted, 2 in conflict", "--down", "/P", "copy", "--force")
	assert.Equal(t, "a file", read(t, "copy/sub"))
	h.syncs(3, "the server has a folder of that name", "copy", "/P", "--force")
}

func TestDownloadsCanHaveTheServersTime(t *testing.T) {
	h := synced(t)
	var listed []struct{ UpdatedAt time.Time }
	require.NoError(t, json.Unmarshal([]byte(h.ok("stat", "/P/a.txt", "--json")), &listed))
	h.ok("sync", "--down", "/P", "copy")
	h.ok("download", "--times", "/P/a.txt")
	for _, path := range []string{"copy/a.txt", "a.txt"} {
		info, err := os.Stat(path)
		require.NoError(t, err)
		assert.True(t, listed[0].UpdatedAt.Equal(info.ModTime()), path)
	}
}

func TestSyncWaitNamesWhatWasNotIngested(t *testing.T) {
	h := synced(t)
	write(t, "dir/broken.docx", "PK\x03\x04 and no more")
	write(t, "dir/fine.txt", "some words")
	h.answer("/content/search", "", http.StatusOK, "[]")
	h.syncs(3, "not ingested after", "dir", "/P", "--wait", "--wait-timeout", "1ms")
	h.Before(nil)
	h.syncs(3, "/P/broken.docx: stored, but its ingestion ended in FAILED", "dir", "/P", "--wait")
	before := len(h.Requests("POST /content/search"))
	h.syncs(3, "/P/broken.docx: stored, but its ingestion ended in FAILED", "dir", "/P", "--wait")
	id := h.lines("stat", "/P/broken.docx", "-o", "ids")[0]
	for _, request := range h.Requests("POST /content/search")[before:] {
		assert.Contains(t, request.Body, id, "no other file is asked about")
	}
	assert.Empty(t, h.Requests("PATCH"), "a damaged file is not queued again")
	h.syncs(0, "5 unchanged", "dir", "/P")
}

func TestSyncRefusesWhatCannotBeMeant(t *testing.T) {
	h := synced(t)
	for line, cause := range map[string]string{
		"dir":                     "an argument is missing",
		"dir /P -m a=b":           "they go with --down",
		"--down /P dir --wait":    "does not go with --down",
		"--down /P dir -f /Legal": "name one folder",
		"--down /P -":             "needs a directory",
	} {
		h.syncs(2, cause, strings.Fields(line)...)
	}
	h.syncs(1, "is not a directory", "dir/a.txt", "/P")
	h.syncs(1, "use --down", "/no/such/Legal", "dir")
	h.syncs(1, "no such folder", "--down", "/Nowhere", "dir", "--delete", "--yes")
	h.syncs(1, "is a file", "dir", "/P/a.txt")
}

func TestSyncFinishesAnUploadWhoseLastStepWasLost(t *testing.T) {
	for _, edited := range []string{"ALPHA", "of another size"} {
		h := synced(t)
		write(t, "dir/a.txt", edited)
		h.answer("/content/upsert", "fileUrl", http.StatusForbidden, "")
		h.syncs(3, "1 failed", "dir", "/P")
		// This server shows the bytes as soon as they are put.
		h.answer("/file", "", http.StatusOK, edited)
		h.syncs(0, "0 new, 1 changed", "dir", "/P")
		h.Before(nil)
		assert.Equal(t, edited, h.ok("cat", "/P/a.txt"))
	}
}

func TestAFirstSyncThatFailedIsStillTheFirst(t *testing.T) {
	h := withSample(t)
	h.uploadAs("/P/a.txt", "an older copy")
	write(t, "dir/a.txt", "newer")
	h.answer("PUT", "", http.StatusForbidden, "")
	h.syncs(1, "1 failed", "dir", "/P")
	h.Before(nil)
	h.syncs(0, "1 changed", "dir", "/P")
}

// The stories of renames are in package dirsync.
func TestSyncShowsItsMoves(t *testing.T) {
	h := synced(t)
	changeOnDisk(t, "sub > people")
	assert.Equal(t, 2, strings.Count(h.ok("sync", "dir", "/P", "--delete", "--dry-run"), "Would move"))
	assert.Equal(t, 2, strings.Count(h.ok("sync", "dir", "/P", "--delete"), "Moved"))
	assert.Empty(t, h.ok("sync", "dir", "/P", "--delete"))
	changeOnDisk(t, "a.txt > d.txt")
	assert.Contains(t, h.ok("sync", "dir", "/P", "--delete", "--json"), `"change":"moved"`)
}
