package search_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/search"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/kbtest"
	"unique-cli/internal/uql"
)

const searchRoute = "POST /search/search"

func query(limit int) search.Query { return search.Query{SearchQuery: api.SearchQuery{Limit: limit}} }

func in(paths ...string) selection.Selection {
	return selection.Selection{Folders: target.ParseAll(paths, target.Argument)}
}

func where(t *testing.T, sel selection.Selection, expression string) selection.Selection {
	t.Helper()
	rule, err := uql.Parse(expression, time.Time{})
	require.NoError(t, err)
	sel.Rule = rule
	return sel
}

func idsOf(hits []api.Hit) (ids []string) {
	for _, hit := range hits {
		ids = append(ids, hit.ID)
	}
	return ids
}

func pathsOfHits(t *testing.T, f *kbtest.Fixture, sel selection.Selection) (paths []string) {
	t.Helper()
	hits, err := search.WithPaths(t.Context(), f.Place, sel, query(10), search.AllHits)
	require.NoError(t, err)
	for _, hit := range hits {
		paths = append(paths, hit.Path)
	}
	return paths
}

// hitIn is a hit whose metadata names a top folder.
func hitIn(folderID, fileID string) string {
	return fmt.Sprintf(`{"id":%q,"key":"a.pdf : 1","metadata":{"folderIdPath":"uniquepathid://%s"}}`, fileID, folderID)
}

func TestWhatIsSentForASelection(t *testing.T) {
	f := kbtest.Start(t, "/A/a", "/A/B/long-name", "/D/d", "/D/long-name")
	test := func(key, operator, value string) string {
		return fmt.Sprintf(`{"path":[%q],"operator":%q,"value":%q}`, key, operator, value)
	}
	top := test("folderIdPath", "contains", "uniquepathid://"+f.Folder("/A").ID)
	nested := test("folderIdPath", "contains", f.Folder("/A/B").ID)
	for name, c := range map[string]struct {
		selection selection.Selection
		filter    string
		files     []string
	}{
		"the root":           {in(), "", nil},
		"a top folder":       {in("/A", "/a"), top, nil},
		"a nested folder":    {in("/A/B"), nested, nil},
		"two folders":        {in("/A/B", "/A"), `{"or":[` + nested + "," + top + "]}", nil},
		"no subfolders":      {selection.Selection{Folders: in("/A").Folders, NoRecurse: true}, test("folderId", "equals", f.Folder("/A").ID), nil},
		"a server's test":    {where(t, in("/A"), `meta.k = "v"`), `{"and":[` + top + "," + test("k", "equals", "v") + "]}", nil},
		"a client's test":    {where(t, in("/A"), "size > 1"), top, []string{"/A/B/long-name"}},
		"a set of folders":   {selection.Selection{In: selection.NewSet(f.Entries("/A"), nil)}, top, nil},
		"files and a folder": {selection.Selection{In: selection.NewSet(f.Entries("/D/d", "/A/a", "/A"), nil)}, "", []string{"/D/d", "/A/a", "/A/B/long-name"}},
		"a test on files":    {where(t, selection.Selection{In: selection.NewSet(f.Entries("/D/d", "/D/long-name"), nil)}, "size > 1"), "", []string{"/D/long-name"}},
	} {
		before := len(f.Requests(searchRoute))
		_, err := search.Hits(t.Context(), f.Place, c.selection, query(10))
		require.NoError(t, err, name)
		assert.Len(t, f.Requests(searchRoute), before+1, name)
		assert.Equal(t, c.filter, f.Sent(searchRoute, "metaDataFilter"), name)
		var ids []string
		require.NoError(t, json.Unmarshal([]byte(cmp.Or(f.Sent(searchRoute, "contentIds"), "null")), &ids))
		assert.ElementsMatch(t, entry.IDsOf(f.Entries(c.files...)), ids, name)
	}
}

func TestASelectionOfNothingSendsNoSearch(t *testing.T) {
	f := kbtest.Start(t, "/A/a")
	for _, sel := range []selection.Selection{where(t, in("/A"), "size > 1GB"), {In: selection.NewSet(nil, nil)}, {NoRecurse: true}} {
		hits, err := search.Hits(t.Context(), f.Place, sel, query(10))
		require.NoError(t, err)
		assert.Empty(t, hits)
	}
	_, err := search.Hits(t.Context(), f.Place, in("/A", "/None"), query(10))
	assert.True(t, entry.IsNotFound(err))
	assert.Empty(t, f.Requests(searchRoute))
}

func TestAGuessedSearchCountsOnlyIfTheFolderIsStillThatOne(t *testing.T) {
	cache := t.TempDir()
	f := kbtest.StartCached(t, cache, "/Q1/a", "/Q2/b")
	for range 2 {
		assert.Equal(t, []string{"/Q1/a"}, pathsOfHits(t, f, in("/Q1")))
	}
	assert.Len(t, f.Requests(searchRoute), 2, "a right guess is not sent again")
	assert.Equal(t, []string{"/Q1/b"}, pathsOfHits(t, kbtest.StartCached(t, cache, "/Q2/a", "/Q1/b"), in("/Q1")))
}

func TestAHitIsPlacedByItsMetadataUnlessAMoveMayLag(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir())
	file := f.AddFile("/Old/a.pdf", "")
	reply := "[" + hitIn(f.AddFolder("/Old").ID, file.ID) + "]"
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return f.Writes(w, r) || (r.Route == searchRoute && apitest.Answer(w, http.StatusOK, reply))
	})
	assert.Equal(t, []string{"/Old/a.pdf"}, pathsOfHits(t, f, in()))
	assert.Empty(t, f.Requests("POST /content"))

	require.NoError(t, f.Place.Client.UpdateFile(t.Context(), file.ID, api.FileUpdate{OwnerID: f.AddFolder("/New").ID}))
	assert.Equal(t, []string{"/New/a.pdf"}, pathsOfHits(t, f, in()))
	assert.Empty(t, f.Notes())
	pathsOfHits(t, f, in("/Old"))
	require.Len(t, f.Notes(), 1)
	assert.Contains(t, f.Notes()[0], "may still see it in its old place")
}

func TestAPathNeverShowsARememberedName(t *testing.T) {
	cache := t.TempDir()
	for _, folder := range []string{"/Contracts", "/Signed"} {
		f := kbtest.StartCached(t, cache, folder+"/a.pdf")
		f.Answer(searchRoute, http.StatusOK, "["+hitIn(f.AddFolder(folder).ID, "cont_a")+"]")
		assert.Equal(t, []string{folder + "/a.pdf"}, pathsOfHits(t, f, in()))
	}
}

func TestAHitWithoutMetadataIsPlacedByItsFile(t *testing.T) {
	f := kbtest.Start(t)
	file := f.AddFile("/A/B/budget.pdf", "")
	f.Answer(searchRoute, http.StatusOK, `[{"id":"`+file.ID+`"},{"id":"cont_gone"},{"id":"`+file.ID+`"}]`)
	assert.Equal(t, []string{"/A/B/budget.pdf", "", "/A/B/budget.pdf"}, pathsOfHits(t, f, in()))

	hits, files, misses, err := search.WithFiles(t.Context(), f.Place, in(), query(10))
	require.NoError(t, err)
	assert.Len(t, hits, 3)
	assert.Equal(t, []string{"/A/B/budget.pdf"}, kbtest.Paths(files))
	require.Len(t, misses, 1)
	assert.Equal(t, "cont_gone", misses[0].Target)
}

func TestOnlyTheWantedHitsGetAPath(t *testing.T) {
	f := kbtest.Start(t, "/A/a", "/B/b")
	_, err := search.WithPaths(t.Context(), f.Place, in(), query(10), nil)
	require.NoError(t, err)
	assert.Len(t, f.Requests(""), 1)

	hits, err := search.WithPaths(t.Context(), f.Place, in(), query(10), func(all []search.Hit) []*search.Hit { return search.AllHits(all[1:]) })
	require.NoError(t, err)
	require.Len(t, hits, 2)
	assert.Empty(t, hits[0].Path)
	assert.Equal(t, "/B/b", hits[1].Path)
}

// withPages serves 2100 hits, and repeats the last page that it offers.
func withPages(t *testing.T, pagesOffered int) *kbtest.Fixture {
	f := kbtest.Start(t)
	texts := map[int]string{700: "the Notice\nperiod, draft", 1500: "an overdraft", 2050: "final"}
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		var asked api.SearchQuery
		_ = json.Unmarshal([]byte(r.Body), &asked)
		first := (min(max(asked.Page, 1), pagesOffered) - 1) * asked.Limit
		hits := []map[string]string{}
		for n := first; n < min(first+asked.Limit, 2100); n++ {
			hits = append(hits, map[string]string{"id": strconv.Itoa(n), "text": cmp.Or(texts[n], "period of notice, Draft")})
		}
		return json.NewEncoder(w).Encode(hits) == nil
	})
	return f
}

func TestPhrasesComeFirstAndTheLimitCountsAfterDropping(t *testing.T) {
	for name, c := range map[string]struct {
		query    search.Query
		want     []string
		requests int
	}{
		"a phrase":        {search.Query{Phrases: []string{"notice period"}}, []string{"700", "0"}, 1},
		"its second page": {search.Query{SearchQuery: api.SearchQuery{Page: 2}, Phrases: []string{"notice period"}}, []string{"1", "2"}, 1},
		"without a word":  {search.Query{Without: []string{"draft"}}, []string{"1500", "2050"}, 3},
	} {
		f := withPages(t, 3)
		c.query.Limit = 2
		hits, err := search.Hits(t.Context(), f.Place, in(), c.query)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, idsOf(hits), name)
		assert.Len(t, f.Requests(searchRoute), c.requests, name)
	}
}

func TestAServerThatRepeatsAPageMakesTheHitsIncomplete(t *testing.T) {
	q := query(2)
	q.Without = []string{"draft"}
	hits, err := search.Hits(t.Context(), withPages(t, 2).Place, in(), q)
	assert.Equal(t, []string{"1500"}, idsOf(hits))
	assert.True(t, api.Usable(err))
	assert.ErrorContains(t, err, "only the server's first 2000 could be checked")
}
