package cli

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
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

func TestSyncNoticesAnEditThatKeepsSizeAndTime(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows lists no change time")
	}
	h := withSample(t)
	yesterday := time.Now().Add(-24 * time.Hour)
	for _, content := range []string{"first", "other"} {
		require.NoError(t, os.MkdirAll("dir", 0o777))
		require.NoError(t, os.WriteFile("dir/a.txt", []byte(content), 0o666))
		require.NoError(t, os.Chtimes("dir/a.txt", time.Time{}, yesterday))
		h.ok("sync", "dir", "/P")
		assert.Equal(t, content, h.ok("cat", "/P/a.txt"))
	}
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

func TestSyncNeverLandsOnARenamedFile(t *testing.T) {
	h := synced(t)
	h.ok("mv", "/P/a.txt", "signed.txt")
	write(t, "dir/a.txt", "a new draft")
	h.syncs(3, "it could overwrite /P/signed.txt", "dir", "/P", "--force", "--delete", "--yes")
	assert.Equal(t, "alpha", h.ok("cat", "/P/signed.txt"))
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

func TestSyncDeletesNothingInDoubt(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(h harness)
		code  int
		cause string
	}{
		"a missing source": {func(h harness) { require.NoError(h.t, os.RemoveAll("dir")) }, 1, "no such directory"},
		"an empty source": {func(h harness) {
			require.NoError(h.t, os.RemoveAll("dir"))
			write(h.t, "dir/.DS_Store", "x")
		}, 3, "3 files are not deleted, because the source is empty"},
		"a failed transfer of its content": {func(h harness) {
			write(h.t, "dir/b.txt", "alpha")
			h.answer("PUT", "", http.StatusForbidden, "")
		}, 3, "1 file is not deleted, because a file that may be the replacement has not arrived"},
		"a failed transfer of its name": {func(h harness) {
			write(h.t, "dir/a.md", "converted")
			h.answer("PUT", "", http.StatusForbidden, "")
		}, 3, "1 file is not deleted"},
		"a replacement in conflict": {func(h harness) {
			h.uploadAs("/P/b.txt", "a colleague's")
			write(h.t, "dir/b.txt", "alpha")
		}, 3, "1 file is not deleted"},
		"an incomplete listing": {func(h harness) {
			h.answer("/content/infos", "metadataFilter", http.StatusOK, `{"contentInfos":[],"totalCount":5}`)
		}, 3, "because the listing is incomplete"},
		"a file that comes back": {func(h harness) {
			write(h.t, "dir/b.txt", "edited")
			h.onceAt("PUT", func() { write(h.t, "dir/a.txt", "alpha") })
		}, 3, "has come back"},
	} {
		t.Run(name, func(t *testing.T) {
			h := synced(t)
			require.NoError(t, os.Remove("dir/a.txt"))
			c.spoil(h)
			h.syncs(c.code, c.cause, "dir", "/P", "--delete", "--yes")
			h.Before(nil)
			assert.Equal(t, "alpha", h.ok("cat", "/P/a.txt"))
		})
	}
}

func TestSyncDownKeepsAFileThatOnlyTheListingLacks(t *testing.T) {
	h := synced(t)
	h.ok("sync", "--down", "/P", "copy")
	ids := h.lines("stat", "/P/a.txt", "-o", "ids")
	top := h.lines("stat", "/P", "-o", "ids")[0]
	h.answer("/content/infos", "", http.StatusOK, fmt.Sprintf(
		`{"contentInfos":[{"id":%q,"key":"a.txt","ownerId":%q,"metadata":{"folderIdPath":"uniquepathid://%[2]s"}}],"totalCount":1}`, ids[0], top))
	h.syncs(3, "though the listing lacked it", "--down", "/P", "copy", "--delete", "--yes")
	assert.Equal(t, "bravo", read(t, "copy/b.txt"))
}

func TestAFileThatChangesDuringASync(t *testing.T) {
	t.Run("is sent again", func(t *testing.T) {
		h := synced(t)
		write(t, "dir/a.txt", "second")
		h.onceAt("PUT", func() { require.NoError(t, os.WriteFile("dir/a.txt", []byte("THIRD!"), 0o666)) })
		h.syncs(0, "1 changed", "dir", "/P")
		assert.Equal(t, "THIRD!", h.ok("cat", "/P/a.txt"))
	})
	t.Run("is not overwritten on the disk", func(t *testing.T) {
		h := synced(t)
		h.uploadAs("/P/a.txt", "from the server")
		h.onceAt("/file", func() { write(t, "dir/a.txt", "typed meanwhile") })
		h.syncs(3, "changed during this run", "--down", "/P", "dir")
		assert.Equal(t, "typed meanwhile", read(t, "dir/a.txt"))
	})
	t.Run("is not deleted on the server", func(t *testing.T) {
		h := synced(t)
		require.NoError(t, os.Remove("dir/a.txt"))
		write(t, "dir/b.txt", "edited")
		write(t, "a.txt", "ALPHA")
		h.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
			if r.Body == "edited" {
				h.ok("upload", "a.txt", "/P/")
			}
			return false
		})
		h.syncs(3, "changed during this run", "dir", "/P", "--delete", "--yes")
		assert.Equal(t, "ALPHA", h.ok("cat", "/P/a.txt"))
	})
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

func TestSyncTakesBothFormsOfAnAccentForOneName(t *testing.T) {
	h := withSample(t)
	h.uploadAs("/P/Z\u00fcrich/B\u00fcro.txt", "text")
	write(t, "dir/Zu\u0308rich/Bu\u0308ro.txt", "text")
	h.syncs(0, "0 new, 0 changed, 1 unchanged", "dir", "/P")
	h.uploadAs("/P/Z\u00fcrich/B\u00fcro.txt", "newer")
	h.syncs(0, "0 new, 1 changed", "--down", "/P", "dir")
	assert.Equal(t, "newer", read(t, "dir/Zu\u0308rich/Bu\u0308ro.txt"))
}

func TestSyncNamesWhatIsInTheWay(t *testing.T) {
	h := synced(t)
	write(t, "copy/sub", "a file")
	write(t, "copy/a.txt/inner.txt", "in a directory")
	h.syncs(3, "1 new, 0 changed, 0 unchanged, 0 deleted, 2 in conflict", "--down", "/P", "copy", "--force")
	assert.Equal(t, "a file", read(t, "copy/sub"))
	h.syncs(3, "the server has a folder of that name", "copy", "/P", "--force")
}

func TestAFileThatBecameADirectoryIsInStepAfterTwoRuns(t *testing.T) {
	h := synced(t)
	require.NoError(t, os.Remove("dir/a.txt"))
	write(t, "dir/a.txt/deep/inner.txt", "inner")
	h.syncs(3, "1 deleted", "dir", "/P", "--delete", "--yes")
	h.syncs(0, "1 new", "dir", "/P")
	assert.Equal(t, "inner", h.ok("cat", "/P/a.txt/deep/inner.txt"))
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

// A large pair is listed by folder path alone, unless that may miss a file.
func TestALargeSyncStillFindsFilesWithoutAFolderPath(t *testing.T) {
	h := withPlatform(t)
	h.Fill("/P/sub", 1000)
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.HasSuffix(r.Route, "/file") && apitest.Answer(w, http.StatusOK, "fourteen bytes")
	})
	for i := range 1000 {
		require.NoError(t, os.MkdirAll("copy/sub", 0o777))
		require.NoError(t, os.WriteFile(fmt.Sprintf("copy/sub/file-%05d.txt", i), []byte("fourteen bytes"), 0o666))
	}
	h.syncs(0, "1000 unchanged", "--down", "/P", "copy")
	before := len(h.Requests("POST /content/infos"))
	h.syncs(0, "1000 unchanged", "--down", "/P", "copy")
	for _, request := range h.Requests("POST /content/infos")[before:] {
		assert.NotContains(t, request.Body, "parentId")
	}
	h.AddFile("/P/sub/fourteen-b.txt", `{"folderIdPath":null}`)
	h.syncs(0, "1 new, 0 changed, 1000 unchanged", "--down", "/P", "copy")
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
