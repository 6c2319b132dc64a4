package kb

import (
	"context"
	"slices"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

const (
	// mostAskedAhead leaves room, among the requests in flight, for the search and the check of its path.
	mostAskedAhead = api.MaxInFlight - 8
	// siblingsPerListing is the number of unknown siblings for which we list their parent, instead of asking for each.
	siblingsPerListing = 2
)

// Hit is a passage with the path of its file. The path is "" if it cannot be had.
type Hit struct {
	api.Hit
	Path string
}

// SearchWithPaths is Search, with a path for the hits that wanted picks. If it is nil, no path is looked up.
func (k *KB) SearchWithPaths(ctx context.Context, sel Selection, q Query, wanted func([]Hit) []*Hit) ([]Hit, error) {
	l, done := k.readingLookup(ctx)
	defer done()
	found, err := (&search{lookup: l, sel: sel, query: q, needsPaths: wanted != nil}).run()
	hits := make([]Hit, len(found))
	for i, hit := range found {
		hits[i].Hit = hit
	}
	if wanted != nil {
		l.fillPaths(wanted(hits))
	}
	return hits, err
}

// AllHits picks every hit, for SearchWithPaths.
func AllHits(hits []Hit) (all []*Hit) {
	for i := range hits {
		all = append(all, &hits[i])
	}
	return all
}

// SearchFiles is Search for those who want each file once, as it is stored now.
func (k *KB) SearchFiles(ctx context.Context, sel Selection, q Query) (hits []api.Hit, files []entry.Entry, misses []entry.Miss, err error) {
	l, done := k.readingLookup(ctx)
	defer done()
	hits, err = (&search{lookup: l, sel: sel, query: q, needsPaths: true}).run()
	files, misses = l.filesOf(hits)
	return hits, files, misses, err
}

// fillPaths places a hit by the folder that its metadata names, which saves a round trip.
func (l *lookup) fillPaths(hits []*Hit) {
	// After a file's move, its metadata names the old folder for a while.
	// Under a scope, that folder may be outside.
	mayLag := l.options.Cache.RecentMove() || l.options.Guard != nil
	var chains [][]string
	var unplaced []api.Hit
	for _, hit := range hits {
		chain := hit.Chain()
		if mayLag || len(chain) == 0 {
			unplaced = append(unplaced, hit.Hit)
		} else {
			chains = append(chains, chain)
		}
	}
	l.learnChains(chains)
	files, _ := l.filesOf(unplaced)
	paths := map[string]string{}
	for _, file := range files {
		paths[file.ID()] = file.Path()
	}
	for _, hit := range hits {
		chain := hit.Chain()
		if mayLag || len(chain) == 0 {
			hit.Path = paths[hit.ID]
		} else if folder, err := l.climb(chain[len(chain)-1], chain); err == nil {
			hit.Path = folder.Join(hit.Name())
		}
	}
}

// filesOf looks up the files of some hits, many in one request.
func (l *lookup) filesOf(hits []api.Hit) ([]entry.Entry, []entry.Miss) {
	var targets []Target
	var ids []string
	var chains [][]string
	for _, hit := range hits {
		if target := (Target{Text: hit.ID}); !slices.Contains(targets, target) {
			targets = append(targets, target)
			ids = append(ids, hit.ID)
			chains = append(chains, hit.Chain())
		}
	}
	var learning sync.WaitGroup
	learning.Go(func() { l.learnChains(chains) })
	listed := l.learnFiles(ids)
	learning.Wait()
	l.learnChains(listed)
	return gather(targets, func(id Target) ([]entry.Entry, error) {
		e, err := l.fileWithID(id.Text)
		return []entry.Entry{e}, err
	})
}
