package dirsync

import (
	"fmt"
	"net/http"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

func TestSyncNoticesAnEditThatKeepsSizeAndTime(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows lists no change time")
	}
	h := withStore(t)
	yesterday := time.Now().Add(-24 * time.Hour)
	for _, content := range []string{"first", "other"} {
		require.NoError(t, os.MkdirAll("dir", 0o777))
		require.NoError(t, os.WriteFile("dir/a.txt", []byte(content), 0o666))
		require.NoError(t, os.Chtimes("dir/a.txt", time.Time{}, yesterday))
		h.ok(sending())
		assert.Equal(t, content, h.cat("/P/a.txt"))
	}
}

func TestSyncNeverLandsOnARenamedFile(t *testing.T) {
	h := synced(t)
	h.rename("/P/a.txt", "signed.txt")
	write(t, "dir/a.txt", "a new draft")
	h.syncs(partial, "it could overwrite /P/signed.txt", forcing())
	assert.Equal(t, "alpha", h.cat("/P/signed.txt"))
}

func TestAFileThatChangesDuringASync(t *testing.T) {
	t.Run("is sent again", func(t *testing.T) {
		h := synced(t)
		write(t, "dir/a.txt", "second")
		h.onceAt("PUT", func() { require.NoError(t, os.WriteFile("dir/a.txt", []byte("THIRD!"), 0o666)) })
		h.syncs(complete, "1 changed", sending())
		assert.Equal(t, "THIRD!", h.cat("/P/a.txt"))
	})
	t.Run("is not overwritten on the disk", func(t *testing.T) {
		h := synced(t)
		h.uploadAs("/P/a.txt", "from the server")
		h.onceAt("/file", func() { write(t, "dir/a.txt", "typed meanwhile") })
		h.syncs(partial, "changed during this run", fetching())
		assert.Equal(t, "typed meanwhile", read(t, "dir/a.txt"))
	})
	t.Run("is not deleted on the server", func(t *testing.T) {
		h := synced(t)
		require.NoError(t, os.Remove("dir/a.txt"))
		write(t, "dir/b.txt", "edited")
		h.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
			if r.Body == "edited" {
				h.uploadAs("/P/a.txt", "ALPHA")
			}
			return false
		})
		h.syncs(partial, "changed during this run", deleting())
		assert.Equal(t, "ALPHA", h.cat("/P/a.txt"))
	})
}

func TestSyncTakesBothFormsOfAnAccentForOneName(t *testing.T) {
	h := withStore(t)
	h.uploadAs("/P/Z\u00fcrich/B\u00fcro.txt", "text")
	write(t, "dir/Zu\u0308rich/Bu\u0308ro.txt", "text")
	h.syncs(complete, "0 new, 0 changed, 1 unchanged", sending())
	h.uploadAs("/P/Z\u00fcrich/B\u00fcro.txt", "newer")
	h.syncs(complete, "0 new, 1 changed", fetching())
	assert.Equal(t, "newer", read(t, "dir/Zu\u0308rich/Bu\u0308ro.txt"))
}

func TestAFileThatBecameADirectoryIsInStepAfterTwoRuns(t *testing.T) {
	h := synced(t)
	require.NoError(t, os.Remove("dir/a.txt"))
	write(t, "dir/a.txt/deep/inner.txt", "inner")
	h.syncs(partial, "1 deleted", deleting())
	h.syncs(complete, "1 new", sending())
	assert.Equal(t, "inner", h.cat("/P/a.txt/deep/inner.txt"))
}

// A large pair is listed by folder path alone, unless that may miss a file.
func TestALargeSyncStillFindsFilesWithoutAFolderPath(t *testing.T) {
	h := newHarness(t, apitest.Start())
	h.Fill("/P/sub", 1000)
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.HasSuffix(r.Route, "/file") && apitest.Answer(w, http.StatusOK, "fourteen bytes")
	})
	for i := range 1000 {
		require.NoError(t, os.MkdirAll("copy/sub", 0o777))
		require.NoError(t, os.WriteFile(fmt.Sprintf("copy/sub/file-%05d.txt", i), []byte("fourteen bytes"), 0o666))
	}
	h.at("copy").syncs(complete, "1000 unchanged", fetching())
	before := len(h.Requests("POST /content/infos"))
	h.at("copy").syncs(complete, "1000 unchanged", fetching())
	for _, request := range h.Requests("POST /content/infos")[before:] {
		assert.NotContains(t, request.Body, "parentId")
	}
	h.AddFile("/P/sub/fourteen-b.txt", `{"folderIdPath":null}`)
	h.at("copy").syncs(complete, "1 new, 0 changed, 1000 unchanged", fetching())
}
