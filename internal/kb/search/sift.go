package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/lookup"
	"unique-cli/internal/text/markup"
	"unique-cli/internal/text/words"
)

// mostSiftedPages bounds the search for hits that lack a word.
const mostSiftedPages = 10

// sieve drops and orders hits on the client, since the platform knows neither phrases nor exclusions.
type sieve struct{ phrases, without []phrase }

type phrase struct {
	typed string
	words words.Row
}

func newSieve(q Query) sieve {
	var s sieve
	for _, typed := range q.Phrases {
		s.phrases = append(s.phrases, phrase{typed, words.NewRow(typed)})
	}
	for _, typed := range q.Without {
		s.without = append(s.without, phrase{typed, words.NewRow(typed)})
	}
	return s
}

// isIn looks at the words that a reader sees. Markup such as <table> is sought in the stored text too.
func (p phrase) isIn(hit api.Hit, seen words.Row) bool {
	isMarkup := strings.ContainsAny(p.typed, markup.Signs)
	return seen.Holds(p.words) || (isMarkup && strings.Contains(hit.Text, p.typed))
}

// fetchHits gives the page of hits that q asks for.
func fetchHits(ctx context.Context, source *lookup.Source, q Query) ([]api.Hit, error) {
	q.OnNote = source.Note
	pages := &pager{source: source}
	if len(q.Phrases)+len(q.Without) == 0 {
		hits, err := pages.page(ctx, q.SearchQuery)
		return hits[:min(len(hits), q.Limit)], err
	}
	end := max(q.Page, 1) * q.Limit
	hits, err := siftedHits(ctx, pages, q, end)
	return hits[min(end-q.Limit, len(hits)):min(end, len(hits))], err
}

// siftedHits reads the largest pages that the server gives, until enough hits have passed. So the
// limit counts after sifting, and a phrase comes first also from far down the server's order.
func siftedHits(ctx context.Context, pages *pager, q Query, wanted int) (passed []api.Hit, err error) {
	s := newSieve(q)
	request := q.SearchQuery
	request.Limit = api.MaxHits
	request.Page = 0
	seen := seenHits{}
	for page := 1; ; page++ {
		hits, err := pages.page(ctx, request)
		if err != nil && (page == 1 || ctx.Err() != nil) {
			return nil, err
		}
		isLast := len(hits) < api.MaxHits
		unseen := seen.keepNew(hits)
		passed = append(passed, s.sift(unseen)...)
		switch {
		case err == nil && (isLast || len(passed) >= wanted):
			return passed, nil
		case err != nil || len(unseen) == 0 || page == mostSiftedPages:
			why := fmt.Sprintf("only the server's first %d could be checked; narrow the search with -f, -m or -w", len(seen))
			return passed, &api.IncompleteError{What: "hits", Why: why, Err: err}
		}
		request.Page = page + 1
		request.OnNote = nil // it has been said
	}
}

// sift puts the hits with the most phrases first, and otherwise keeps the server's order.
func (s sieve) sift(hits []api.Hit) []api.Hit {
	type counted struct {
		hit     api.Hit
		phrases int
	}
	var kept []counted
	for _, hit := range hits {
		seen := words.NewRow(hit.Parse().Plain)
		if slices.ContainsFunc(s.without, func(p phrase) bool { return p.isIn(hit, seen) }) {
			continue
		}
		c := counted{hit: hit}
		for _, phrase := range s.phrases {
			if phrase.isIn(hit, seen) {
				c.phrases++
			}
		}
		kept = append(kept, c)
	}
	slices.SortStableFunc(kept, func(a, b counted) int { return cmp.Compare(b.phrases, a.phrases) })
	sifted := make([]api.Hit, len(kept))
	for i, c := range kept {
		sifted[i] = c.hit
	}
	return sifted
}
