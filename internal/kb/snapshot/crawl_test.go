package snapshot

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/uql"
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

func TestWhatAScopeCrawls(t *testing.T) {
	server, client := start(t)
	server.AddFile("/B/z.txt", `{"year":"2025"}`)
	server.AddFile("/B/Sub/a.txt", "")
	server.AddFile("/A/b.txt", "")
	server.AddFile("/A/a.txt", `{"year":"2025"}`)
	server.AddFolder("/A/Sub/Empty")
	server.Shuffle()
	everyFile := []string{"/A/a.txt", "/A/b.txt", "/B/z.txt", "/B/Sub/a.txt"}
	for name, c := range map[string]struct {
		scope Scope
		files []string
	}{
		"everything, in the order of a walk": {Scope{}, everyFile},
		"a top folder":                       {below(t, client, "/B"), everyFile[2:]},
		"a deeper folder":                    {below(t, client, "/B/Sub"), everyFile[3:]},
		"a filter":                           {Scope{Filter: uql.Test("year", uql.Equals, "2025")}, []string{"/A/a.txt", "/B/z.txt"}},
	} {
		assert.Equal(t, c.files, filePaths(crawl(t, client, c.scope)), name)
	}
	assert.Equal(t, []string{"/", "/A", "/A/Sub", "/A/Sub/Empty", "/B", "/B/Sub"}, folderPaths(crawl(t, client, Scope{AllFolders: true})))
}

func TestFolderNamesComeInBatches(t *testing.T) {
	server, client := start(t)
	for i := range 300 {
		server.AddFile(fmt.Sprintf("/top-%d/leaf-%d/file.pdf", i%3, i), "")
	}
	snap := crawl(t, client, Scope{})
	assert.Len(t, folderPaths(snap), 304)
	assert.Equal(t, 300, snap.Files)
	assert.Len(t, server.Requests("GET"), 4)
	assert.LessOrEqual(t, server.MostOpen(), api.MaxInFlight)
}

func TestFoldersWhoseNamesFailAreShownByTheirIDs(t *testing.T) {
	server, client := start(t)
	file := server.AddFile("/A/a.txt", "")
	answer(server, "/folder/", "", http.StatusNotImplemented, "")
	snap, err := Crawl(t.Context(), client, Scope{})
	require.ErrorAs(t, err, new(*api.IncompleteError))
	assert.Equal(t, []string{"/" + file.OwnerID + "/a.txt"}, filePaths(snap))
	assert.Len(t, server.Requests("GET"), 1, "after a failure no folder is looked up alone")

	answer(server, "/folder/", "", http.StatusUnauthorized, "")
	_, err = Crawl(t.Context(), client, Scope{})
	assert.False(t, api.Usable(err), "refused credentials are no partial result")
}

func TestOnlyTheWantedLevelsAreNamed(t *testing.T) {
	server, client := start(t)
	server.AddFile("/A/B/C/a.txt", "")
	for levels, want := range map[int][]string{1: {"", "", ""}, 2: {"A", "", ""}, 3: {"A", "B", ""}, 0: {"A", "B", "C"}} {
		snap := crawl(t, client, Scope{Names: Depth{Levels: levels}})
		assert.Equal(t, want, snap.Path(snap.FolderOf(0)), levels)
		assert.True(t, snap.HasNames(0, levels), levels)
		assert.Equal(t, levels != 0, snap.HalfNamed, levels)
		assert.Equal(t, levels == 0, snap.HasNames(0, 0), levels)
	}
}

func TestWhereAFileWithoutAFolderPathGoes(t *testing.T) {
	server, client := start(t)
	delete(server.AddFile("/A/loose.txt", "").Metadata, "folderIdPath")
	assert.Equal(t, []string{"/_no_folder_path/loose.txt"}, filePaths(crawl(t, client, Scope{})))
	assert.Equal(t, []string{"/loose.txt"}, filePaths(crawl(t, client, Scope{LooseFiles: true})))

	scope := below(t, client, "/A")
	scope.Thorough = true
	snap := crawl(t, client, scope)
	assert.Zero(t, snap.Files)
	assert.Len(t, snap.Unplaced, 1)

	scope.ByOwner = true
	assert.Equal(t, []string{"/A/loose.txt"}, filePaths(crawl(t, client, scope)))
}

func TestOnlyAThoroughCrawlFindsAFileWhosePathLags(t *testing.T) {
	server, client := start(t)
	server.AddFile("/Old/moved.txt", "").OwnerID = server.AddFolder("/New/Sub").ID
	assert.Equal(t, []string{"/New/Sub/moved.txt"}, filePaths(crawl(t, client, Scope{})))
	assert.Empty(t, filePaths(crawl(t, client, below(t, client, "/Old"))))

	scope := below(t, client, "/New")
	scope.Thorough = true
	assert.Equal(t, []string{"/New/Sub/moved.txt"}, filePaths(crawl(t, client, scope)))
}

func TestPastTheLimitOnSkip(t *testing.T) {
	server, client := start(t)
	server.Fill("/A", 6000)
	server.Fill("/B/C", 6000)
	assert.Equal(t, 12_000, crawl(t, client, Scope{}).Files)
	// On a server that cannot split by id, the folders do it.
	answer(server, "/content/infos", `"contentId"`, http.StatusOK, `{"contentInfos":[],"totalCount":0}`)
	assert.Equal(t, 12_000, crawl(t, client, Scope{}).Files)
}
