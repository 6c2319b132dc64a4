// Package search finds passages in the selected files, and does on the client what the platform cannot.
package search

import (
	"cmp"
	"context"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/lookup"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/uql"
)

// idsWorthCounting is how many named files justify a request that asks whether there are any others.
const idsWorthCounting = 1000

// Query is a search, with what the client does to its hits.
type Query struct {
	api.SearchQuery
	// Hits that hold Phrases come first, and those that hold a word of Without are dropped.
	Phrases, Without []string
}

// Hits finds passages in the selected files. If those files cannot all be
// listed, it searches the rest and returns an *api.IncompleteError too.
func Hits(ctx context.Context, place *resolve.Place, sel selection.Selection, q Query) ([]api.Hit, error) {
	s, done := newSearch(ctx, place, sel, q)
	defer done()
	return s.run()
}

func newSearch(ctx context.Context, place *resolve.Place, sel selection.Selection, q Query) (s *search, done func()) {
	r, done := place.Prefetching(ctx)
	return &search{ctx: r.Lookup.Context(), place: place, resolver: r, lookup: r.Lookup, sel: sel, query: q}, done
}

// search is one search, which may be sent before its folders have been checked.
type search struct {
	ctx        context.Context
	place      *resolve.Place
	resolver   *resolve.Resolver
	lookup     *lookup.Lookup
	sel        selection.Selection
	query      Query
	needsPaths bool
	// byFilter holds the hits for each filter that was sent.
	byFilter lookup.Memo[[]api.Hit]
}

func (s *search) run() ([]api.Hit, error) {
	if len(s.sel.Folders) == 0 && s.sel.In == nil && s.place.Guard.IsRule() {
		s.sel.Folders = []target.Target{target.Root()} // as in the official CLI, the current folder does not narrow a rule
	}
	s.prefetch()
	folders, files, err := s.sel.Resolve(s.resolver)
	if err != nil {
		return nil, err
	}
	if len(folders) > 0 && !slices.ContainsFunc(folders, entry.Folder.IsRoot) && s.place.Cache.RecentMove() {
		s.place.Note("warning: you moved something in the last hour, and a search in a folder may still see it in its old place")
	}
	hits, err := s.within(s.place.FilesInAny(folders, !s.sel.NoRecurse), files)
	for _, folder := range folders {
		err = cmp.Or(err, s.place.UnreadableWithin(folder, !s.sel.NoRecurse))
	}
	return hits, cmp.Or(err, s.sel.In.Short())
}

// guessedFolders gives nil unless every selected folder is remembered.
func (s *search) guessedFolders() (folders []entry.Folder) {
	for _, t := range s.sel.FolderTargets() {
		folder, known := s.lookup.GuessFolder(s.place.Cwd, t)
		if !known {
			return nil
		}
		folders = append(folders, folder)
	}
	return entry.DistinctFolders(folders)
}

// prefetch sends the search at once, to the folders that its targets named last time.
func (s *search) prefetch() {
	if s.sel.In != nil {
		return
	}
	folders := s.guessedFolders()
	if folders == nil {
		return
	}
	scope := s.place.FilesInAny(folders, !s.sel.NoRecurse)
	s.lookup.Prefetch(func() {
		if filter, exact := uql.All(scope, s.sel.Rule).ForServer(); exact {
			_, _ = s.filtered(filter)
		} else {
			_, _ = s.candidates(scope)
		}
	})
	if s.needsPaths {
		s.lookup.PrefetchNames(folders)
	}
}

// within searches the files that match scope, and some single files beside them.
func (s *search) within(scope uql.Rule, singles []entry.Entry) ([]api.Hit, error) {
	wider, exact := uql.All(scope, s.sel.Rule).ForServer()
	if exact && len(singles) == 0 {
		if hits, err := s.filtered(wider); !isTooLarge(err) {
			return hits, err
		}
	}
	// The search is given the ids of the files that pass, so that its limit counts only their hits.
	files, incomplete := s.candidates(scope)
	if !api.Usable(incomplete) {
		return nil, incomplete
	}
	ids := entry.IDsOf(s.sel.Passing(singles))
	checker := s.sel.RuleChecker()
	for _, file := range files {
		isSingle := len(singles) > 0 && s.sel.In.HasFile(file.ID)
		if !isSingle && scope.Matches(file.Lookup) && checker.Matches(file.Lookup) {
			ids = append(ids, file.ID)
		}
	}
	if len(ids) == 0 {
		return nil, incomplete // a search without ids would look in all files
	}
	if len(singles) > 0 {
		hits, err := s.amongSingles(ids)
		return hits, cmp.Or(err, incomplete)
	}
	hits, err := s.amongListed(wider, ids, incomplete == nil && len(ids) == len(files))
	return hits, cmp.Or(err, incomplete)
}

// amongListed searches the files that have passed, of those that a filter selects.
func (s *search) amongListed(filter uql.Rule, ids []string, allPassed bool) (hits []api.Hit, err error) {
	if allPassed {
		hits, err = s.filtered(filter)
	} else {
		hits, err = s.among(filter, ids)
	}
	if isTooLarge(err) && !filter.SelectsAll() {
		return s.among(uql.Rule{}, ids) // a filter cannot be split, and the ids say as much
	}
	return hits, err
}

// amongSingles sends no filter, which would keep the search to the folders, and no ids if they are all there are.
func (s *search) amongSingles(ids []string) ([]api.Hit, error) {
	if s.areAllFiles(ids) {
		hits, err := s.filtered(uql.Rule{})
		// A file may have come since they were counted.
		if !slices.ContainsFunc(hits, func(hit api.Hit) bool { return !slices.Contains(ids, hit.ID) }) {
			return hits, err
		}
	}
	return s.among(uql.Rule{}, ids)
}

func (s *search) areAllFiles(ids []string) bool {
	if len(ids) < idsWorthCounting || s.place.Guard != nil {
		return false
	}
	_, total, err := s.place.Client.SomeFiles(s.ctx, api.FileQuery{})
	return err == nil && total == len(ids)
}

func (s *search) among(filter uql.Rule, ids []string) ([]api.Hit, error) {
	q := s.query
	q.Filter = filter
	q.FileIDs = ids
	return fetchHits(s.ctx, s.place.Source, q)
}

// filtered searches with a filter that the server applies in full.
func (s *search) filtered(filter uql.Rule) ([]api.Hit, error) {
	if filter.SelectsNone() {
		return nil, nil
	}
	q := s.query
	q.Filter = filter
	return s.byFilter.Get(filter.String(), func() ([]api.Hit, error) { return fetchHits(s.ctx, s.place.Source, q) })
}

// candidates lists the files to which the client must apply the rule.
func (s *search) candidates(scope uql.Rule) ([]*api.File, error) {
	listed, _ := uql.All(scope, s.sel.Rule.WithNearMisses()).ForServer()
	return s.lookup.FileRows(api.FileQuery{Filter: listed})
}
