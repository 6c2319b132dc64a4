package snapshot

import (
	"net/http"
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
