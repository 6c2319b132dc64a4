package snapshot

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"
)

func TestAFolderDeleteThatPartlyFailsNeedsACrawl(t *testing.T) {
	server, client := start(t)
	lost := server.AddFile("/A/lost.txt", "")
	server.AddFile("/A/Locked/kept.txt", "")
	cache := cacheWith(t, crawl(t, client, Scope{}))
	server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		if !strings.HasPrefix(r.Route, "DELETE /folder/") {
			return false
		}
		server.Remove(lost)
		return apitest.Answer(w, http.StatusOK, `{"successFolders":[],"failedFolders":[{"path":"/A/Locked","failReason":"no access"}]}`)
	})
	err := watch(t, cache, client).DeleteFolder(t.Context(), lost.OwnerID, true)
	require.ErrorAs(t, err, new(*api.KeptFoldersError))

	_, err = revise(t, cache, client, Scope{})
	require.ErrorIs(t, err, errNeedsCrawl, "the folder is still there, and nothing says which of its files are")
	assert.Equal(t, []string{"/A/Locked/kept.txt"}, filePaths(crawl(t, client, Scope{})))
}

func TestADamagedLogOfChangesNeedsACrawl(t *testing.T) {
	server, client := start(t)
	server.Before(server.Writes)
	file := server.AddFile("/A/a.txt", "")
	cache := cacheWith(t, crawl(t, client, Scope{}))
	require.NoError(t, watch(t, cache, client).DeleteFile(t.Context(), file.ID))
	require.NotEmpty(t, cache.logs())
	for log := range cache.logs() {
		require.NoError(t, os.Truncate(log, 20))
	}
	_, err := revise(t, cache, client, Scope{})
	assert.ErrorIs(t, err, errNeedsCrawl)
}

func TestASubtreeCannotFollowAChangeToAFolderAboveIt(t *testing.T) {
	server, client := start(t)
	server.AddFile("/A/B/a.txt", "")
	for _, renamed := range []string{"/A", "/A/B"} {
		cache := cacheWith(t, crawl(t, client, below(t, client, "/A/B")))
		require.NoError(t, cache.log(logLine{touch: touch{folderRenamed, server.AddFolder(renamed).ID}, Done: true}))
		_, err := revise(t, cache, client, Scope{})
		assert.ErrorIs(t, err, errNeedsCrawl, renamed)
	}
}

func TestReviseAsksForChangedFilesTogetherAndForNoDeletedOne(t *testing.T) {
	server, client := start(t)
	server.Before(server.Writes)
	files := server.Fill("/A", 6)
	cache := cacheWith(t, crawl(t, client, Scope{}))
	watched := watch(t, cache, client)
	for i, file := range files {
		require.NoError(t, watched.UpdateFile(t.Context(), file.ID, api.FileUpdate{Title: fmt.Sprint(i)}))
	}
	for _, file := range files[3:] {
		require.NoError(t, watched.DeleteFile(t.Context(), file.ID))
	}
	before := len(server.Requests(""))
	revised, err := revise(t, cache, client, Scope{})
	require.NoError(t, err)
	assert.Equal(t, []string{"/A/0", "/A/1", "/A/2"}, filePaths(revised))
	assert.Len(t, server.Requests(""), before+1)

	answer(server, "/content/infos", "", http.StatusNotImplemented, "")
	_, err = revise(t, cache, client, Scope{})
	assert.Error(t, err, "a file that cannot be asked about must not pass for deleted")
}

func TestReviseKeepsAFileThatAFilterCannotFindYet(t *testing.T) {
	server, client := start(t)
	server.Before(server.Writes)
	file := server.AddFile("/A/old.txt", "")
	delete(file.Metadata, "contentId")
	cache := cacheWith(t, crawl(t, client, Scope{}))
	require.NoError(t, watch(t, cache, client).UpdateFile(t.Context(), file.ID, api.FileUpdate{Title: "new.txt"}))
	revised, err := revise(t, cache, client, Scope{})
	require.NoError(t, err)
	assert.Equal(t, []string{"/A/new.txt"}, filePaths(revised))
}
