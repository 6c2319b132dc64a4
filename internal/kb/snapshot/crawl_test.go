package snapshot

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"
)

func TestListingByFolderMustReachTheCount(t *testing.T) {
	server, client := start(t)
	for _, file := range slices.Concat(server.Fill("/A", 10_000), server.Fill("/Hidden", 200)) {
		delete(file.Metadata, "contentId") // so that a split by id finds nothing
	}
	server.AddFolder("/Hidden").Hidden = true
	_, err := Crawl(t.Context(), client, Scope{})
	assert.ErrorContains(t, err, "100 of 10200 files are missing")
}

func TestAThoroughCrawlReportsAFolderThatFails(t *testing.T) {
	server, client := start(t)
	server.Fill("/A", 101)
	server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		laterPageOfFolder := strings.Contains(r.Body, "parentId") && !strings.Contains(r.Body, `"skip":0`)
		return laterPageOfFolder && apitest.Answer(w, http.StatusInternalServerError, "")
	})
	_, err := Crawl(t.Context(), client, Scope{Thorough: true})
	require.ErrorAs(t, err, new(*api.IncompleteError))
}
