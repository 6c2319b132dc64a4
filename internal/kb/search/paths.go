package search

import (
	"context"
	"slices"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
)

// Hit is a passage with the path of its file. The path is "" if it cannot be had.
type Hit struct {
	api.Hit
	Path string
}

// WithPaths is Hits, with a path for the hits that wanted picks. If it is nil, no path is looked up.
func WithPaths(ctx context.Context, place *resolve.Place, sel selection.Selection, q Query, wanted func([]Hit) []*Hit) ([]Hit, error) {
	s, done := newSearch(ctx, place, sel, q)
	defer done()
	s.needsPaths = wanted != nil
	found, err := s.run()
	hits := make([]Hit, len(found))
	for i, hit := range found {
		hits[i].Hit = hit
	}
	if wanted != nil {
		s.fillPaths(wanted(hits))
	}
	return hits, err
}

// AllHits picks every hit, for WithPaths.
func AllHits(hits []Hit) (all []*Hit) {
	for i := range hits {
		all = append(all, &hits[i])
	}
	return all
}

// WithFiles is Hits for those who want each file once, as it is stored now.
func WithFiles(ctx context.Context, place *resolve.Place, sel selection.Selection, q Query) (hits []api.Hit, files []entry.Entry, misses []entry.Miss, err error) {
	s, done := newSearch(ctx, place, sel, q)
	defer done()
	s.needsPaths = true
	hits, err = s.run()
	files, misses = s.filesOf(hits)
	return hits, files, misses, err
}

// fillPaths places a hit by the folder that its metadata names, which saves a round trip.
func (s *search) fillPaths(hits []*Hit) {
	// After a file's move, its metadata names the old folder for a while.
	// Under a scope, that folder may be outside.
	mayLag := s.place.Cache.RecentMove() || s.place.Guard != nil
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
	s.lookup.LearnChains(chains)
	files, _ := s.filesOf(unplaced)
	paths := map[string]string{}
	for _, file := range files {
		paths[file.ID()] = file.Path()
	}
	for _, hit := range hits {
		chain := hit.Chain()
		if mayLag || len(chain) == 0 {
			hit.Path = paths[hit.ID]
		} else if folder, err := s.lookup.Climb(chain[len(chain)-1], chain); err == nil {
			hit.Path = folder.Join(hit.Name())
		}
	}
}

// filesOf looks up the files of some hits, many in one request.
func (s *search) filesOf(hits []api.Hit) ([]entry.Entry, []entry.Miss) {
	var ids []string
	var chains [][]string
	for _, hit := range hits {
		if !slices.Contains(ids, hit.ID) {
			ids = append(ids, hit.ID)
			chains = append(chains, hit.Chain())
		}
	}
	var learning sync.WaitGroup
	learning.Go(func() { s.lookup.LearnChains(chains) })
	listed := s.lookup.LearnFiles(ids)
	learning.Wait()
	s.lookup.LearnChains(listed)
	return s.resolver.FilesWithIDs(ids)
}
