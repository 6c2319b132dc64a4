package search_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/search"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/kbtest"
)

// withBodyLimit serves 1200 files, and refuses a search that names more than about half of them.
// Each is a hit, and the last is the best. It gives them best first.
func withBodyLimit(t *testing.T, scored bool) (f *kbtest.Fixture, ranked []entry.Entry) {
	f = kbtest.Start(t)
	for n := range 1200 {
		f.AddFile(fmt.Sprintf("/A/file-%04d", n), "")
	}
	ranked, err := in("/A").List(t.Context(), f.Place)
	require.NoError(t, err)
	slices.Reverse(ranked)
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		var asked api.SearchQuery
		if r.Route != searchRoute || json.Unmarshal([]byte(r.Body), &asked) != nil {
			return false
		}
		if len(asked.FileIDs) > 500 {
			return apitest.Answer(w, http.StatusRequestEntityTooLarge, "{}")
		}
		hits := []map[string]any{}
		for rank, file := range ranked {
			hit := map[string]any{"id": file.ID(), "text": fmt.Sprintf("rank %d of kind%d", rank, rank%2)}
			if scored {
				hit["score"] = 1 / float64(rank+2)
			}
			if asked.FileIDs == nil || slices.Contains(asked.FileIDs, file.ID()) {
				hits = append(hits, hit)
			}
		}
		end := max(asked.Page, 1) * asked.Limit
		return json.NewEncoder(w).Encode(hits[min(end-asked.Limit, len(hits)):min(end, len(hits))]) == nil
	})
	return f, ranked
}

func among(files []entry.Entry) selection.Selection {
	return selection.Selection{In: selection.NewSet(files, nil)}
}

func TestNoIDsAreSentIfNoFileIsLeftOut(t *testing.T) {
	f, ranked := withBodyLimit(t, true)
	for _, sel := range []selection.Selection{where(t, in("/A"), "size > 1"), among(ranked)} {
		hits, err := search.Hits(t.Context(), f.Place, sel, query(3))
		require.NoError(t, err)
		assert.Equal(t, entry.IDsOf(ranked[:3]), idsOf(hits))
		assert.Empty(t, f.Sent(searchRoute, "contentIds"))
	}
	assert.Len(t, f.Requests(searchRoute), 2)
}

func TestBatchesGiveTheHitsOfOneSearch(t *testing.T) {
	f, ranked := withBodyLimit(t, true)
	for name, c := range map[string]struct {
		query search.Query
		ranks []int
	}{
		"the first page": {search.Query{}, []int{1, 2}},
		"a deep page":    {search.Query{SearchQuery: api.SearchQuery{Page: 550}}, []int{1099, 1100}},
		"the last page":  {search.Query{SearchQuery: api.SearchQuery{Page: 600}}, []int{1199}},
		"a phrase":       {search.Query{Phrases: []string{"rank 900"}}, []int{900, 1}},
		"without a word": {search.Query{SearchQuery: api.SearchQuery{Page: 290}, Without: []string{"kind1"}}, []int{1158, 1160}},
	} {
		c.query.Limit = 2
		hits, err := search.Hits(t.Context(), f.Place, among(ranked[1:]), c.query)
		require.NoError(t, err, name)
		var want []string
		for _, rank := range c.ranks {
			want = append(want, ranked[rank].ID())
		}
		assert.Equal(t, want, idsOf(hits), name)
	}
	assert.Empty(t, f.Notes())
}

func TestBatchesWithoutScoresSaySoAndLoseNoHit(t *testing.T) {
	f, ranked := withBodyLimit(t, false)
	var all []string
	q := query(400)
	for q.Page = 1; q.Page <= 3; q.Page++ {
		hits, err := search.Hits(t.Context(), f.Place, among(ranked[1:]), q)
		require.NoError(t, err)
		all = append(all, idsOf(hits)...)
	}
	assert.ElementsMatch(t, entry.IDsOf(ranked[1:]), all)
	require.Len(t, f.Notes(), 3)
	assert.Contains(t, f.Notes()[0], "approximate")
}

func TestAFailedBatchFailsTheSearch(t *testing.T) {
	f := kbtest.Start(t, "/A/a", "/A/b", "/A/c")
	f.Answer(searchRoute, http.StatusRequestEntityTooLarge, "{}")
	hits, err := search.Hits(t.Context(), f.Place, among(f.Entries("/A/a", "/A/b")), query(10))
	require.ErrorContains(t, err, "413")
	assert.Empty(t, hits)
}

func TestAFilterThatIsTooLargeGivesWayToIDs(t *testing.T) {
	f := kbtest.Start(t, "/A/a", "/B/b", "/C/c")
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		var body map[string]any
		_ = json.Unmarshal([]byte(r.Body), &body)
		return r.Route == searchRoute && body["metaDataFilter"] != nil && apitest.Answer(w, http.StatusRequestEntityTooLarge, "{}")
	})
	assert.Equal(t, []string{"/A/a", "/B/b"}, pathsOfHits(t, f, in("/A", "/B")))
}
