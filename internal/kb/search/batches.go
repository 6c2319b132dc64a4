package search

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/lookup"
)

// idsPastFirewall is fewer ids than fill the megabyte above which a firewall may answer 403.
const idsPastFirewall = 20_000

// pager gives the pages of one search. If the server refuses a request
// with all of the ids, it searches them in batches and merges the hits.
type pager struct {
	source *lookup.Source
	// batches is nil until the server has refused.
	batches []*batch
	// pageSize stays the same for all pages of the batches, since a page's number counts in it.
	pageSize int
	warned   bool
}

// batch is some of a search's files, with their best hits so far.
type batch struct {
	ids   []string
	hits  []api.Hit
	seen  seenHits
	pages int
	ended bool
}

// seenHits tells new hits from those that a server repeats on a later page.
type seenHits map[[3]string]bool

func (s seenHits) keepNew(hits []api.Hit) []api.Hit {
	return slices.DeleteFunc(hits, func(hit api.Hit) bool {
		identity := [3]string{hit.ID, hit.ChunkID, hit.Text}
		repeated := s[identity]
		s[identity] = true
		return repeated
	})
}

func isTooLarge(err error) bool { return api.StatusOf(err) == http.StatusRequestEntityTooLarge }

// needsFewer reports a refusal that a request with fewer ids may escape.
func needsFewer(err error, ids []string) bool {
	byFirewall := api.StatusOf(err) == http.StatusForbidden && len(ids) > idsPastFirewall
	return byFirewall || (isTooLarge(err) && len(ids) > 1)
}

func halves(ids []string) []*batch {
	middle := len(ids) / 2
	return []*batch{{ids: ids[:middle], seen: seenHits{}}, {ids: ids[middle:], seen: seenHits{}}}
}

// page answers q as a server would that takes a request of any size.
func (p *pager) page(ctx context.Context, q api.SearchQuery) ([]api.Hit, error) {
	end := max(q.Page, 1) * q.Limit
	if p.batches == nil {
		hits, err := p.source.Client.Search(ctx, q)
		if !needsFewer(err, q.FileIDs) {
			return hits, err
		}
		p.batches = halves(q.FileIDs)
		p.pageSize = min(end, api.MaxHits)
	}
	// Any one batch may hold all of the best hits, so each is read down to the end of the page.
	var incomplete error
	for i := 0; i < len(p.batches); {
		b := p.batches[i]
		err := p.read(ctx, b, q, end)
		if needsFewer(err, b.ids) {
			p.batches = slices.Replace(p.batches, i, i+1, halves(b.ids)...)
			continue
		}
		if !api.Usable(err) {
			return nil, err
		}
		if err != nil {
			incomplete = err
		}
		q.OnNote = nil // it has been said
		i++
	}
	hits := p.merged(q)
	return hits[min(end-q.Limit, len(hits)):min(end, len(hits))], incomplete
}

// read fetches a batch's pages until it has the wanted number of hits, or all.
func (p *pager) read(ctx context.Context, b *batch, q api.SearchQuery, wanted int) error {
	q.FileIDs = b.ids
	q.Limit = p.pageSize
	q.Page = 0
	for !b.ended && len(b.hits) < wanted {
		if b.pages > 0 {
			q.Page = b.pages + 1
			q.OnNote = nil
		}
		hits, err := p.source.Client.Search(ctx, q)
		if err != nil {
			return err
		}
		b.ended = len(hits) < q.Limit
		hits = b.seen.keepNew(hits)
		if len(hits) == 0 && !b.ended {
			return &api.IncompleteError{What: "hits", Why: "the server repeats a page; narrow the search with -f, -m or -w"}
		}
		b.hits = append(b.hits, hits...)
		b.pages++
	}
	return nil
}

// merged keeps the order within each batch, which is the server's ranking. It takes the best
// score among the batches' next hits, and among equals the batch that has given the fewest.
// So more hits in a batch only add to the end, and pages neither overlap nor leave a gap.
func (p *pager) merged(q api.SearchQuery) (hits []api.Hit) {
	var lists [][]api.Hit
	for _, b := range p.batches {
		if len(b.hits) > 0 {
			lists = append(lists, b.hits)
		}
	}
	if len(lists) > 1 && !p.warned && !scoresCompare(q, lists) {
		p.warned = true
		p.source.Note(fmt.Sprintf("the server takes too few files at once, so they were searched in %d batches, and the order of the hits is approximate", len(p.batches)))
	}
	taken := make([]int, len(lists))
	next := func(i int) float64 { return scoreOf(lists[i][taken[i]]) }
	for {
		best := -1
		for i, list := range lists {
			if taken[i] == len(list) {
				continue
			}
			if best < 0 || next(i) > next(best) || (next(i) == next(best) && taken[i] < taken[best]) {
				best = i
			}
		}
		if best < 0 {
			return hits
		}
		hits = append(hits, lists[best][taken[best]])
		taken[best]++
	}
}

func scoreOf(hit api.Hit) float64 {
	if hit.Score == nil {
		return 0
	}
	return *hit.Score
}

// scoresCompare reports that the scores give the order of a single search. A combined search may
// score by rank, and a reranker sees one batch only. Best hits that tie suggest scores relative to the best.
func scoresCompare(q api.SearchQuery, lists [][]api.Hit) bool {
	if q.Type == "COMBINED" || q.Reranker.Deployment != "" {
		return false
	}
	tops := map[float64]bool{}
	for _, list := range lists {
		for i, hit := range list {
			if hit.Score == nil || (i > 0 && *hit.Score > scoreOf(list[i-1])) {
				return false
			}
		}
		tops[scoreOf(list[0])] = true
	}
	return len(tops) == len(lists)
}
