package kb

import (
	"cmp"
	"context"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/uql"
)

// Query is a search, with what the client does to its hits.
type Query struct {
	api.SearchQuery
	// Hits that hold Phrases come first, and those that hold a word of Without are dropped.
	Phrases, Without []string
}

// Search finds passages in the selected files. If those files cannot all be
// listed, it searches the rest and returns an *api.IncompleteError too.
func (k *KB) Search(ctx context.Context, sel Selection, q Query) ([]api.Hit, error) {
	l, done := k.readingLookup(ctx)
	defer done()
	return (&search{lookup: l, sel: sel, query: q}).run()
}

// search is one search, which may be sent before its folders have been checked.
type search struct {
	*lookup
	sel        Selection
	query      Query
	needsPaths bool
	// byFilter holds the hits for each filter that was sent.
	byFilter memo[[]api.Hit]
}

func (s *search) run() ([]api.Hit, error) {
	if len(s.sel.Folders) == 0 && s.sel.In == nil && s.options.Guard.IsRule() {
		s.sel.Folders = []string{"/"} // as in the official CLI, the current folder does not narrow a rule
	}
	s.startAhead()
	folders, files, err := s.selected(s.sel)
	if err != nil {
		return nil, err
	}
	if len(folders) > 0 && !slices.ContainsFunc(folders, entry.Folder.IsRoot) && s.options.Cache.RecentMove() {
		s.options.Note("warning: you moved something in the last hour, and a search in a folder may still see it in its old place")
	}
	hits, err := s.within(s.filesInAny(folders, !s.sel.NoRecurse), files)
	for _, folder := range folders {
		err = cmp.Or(err, s.unreadableWithin(folder, !s.sel.NoRecurse))
	}
	return hits, cmp.Or(err, s.sel.In.Short())
}

// guessedFolders gives nil unless every selected folder is remembered.
func (s *search) guessedFolders() (folders []entry.Folder) {
	for _, target := range s.sel.folders() {
		folder, known := s.guessFolder(target)
		if !known {
			return nil
		}
		folders = append(folders, folder)
	}
	return entry.DistinctFolders(folders)
}

func (s *search) startAhead() {
	if s.sel.In != nil {
		return
	}
	folders := s.guessedFolders()
	if folders == nil {
		return
	}
	scope := s.filesInAny(folders, !s.sel.NoRecurse)
	s.ahead.Go(func() {
		if filter, exact := uql.All(scope, s.sel.Rule).ForServer(); exact {
			_, _ = s.filtered(filter)
		} else {
			_, _ = s.candidates(scope)
		}
	})
	if s.needsPaths {
		s.askForNamesAhead(folders)
	}
}

// within searches the files that match scope, and some single files beside them.
func (s *search) within(scope uql.Rule, singles []entry.Entry) ([]api.Hit, error) {
	wider, exact := uql.All(scope, s.sel.Rule).ForServer()
	if exact && len(singles) == 0 {
		return s.filtered(wider)
	}
	// The search is given the ids of the files that pass, so that its limit counts only their hits.
	files, incomplete := s.candidates(scope)
	if !api.Usable(incomplete) {
		return nil, incomplete
	}
	q := s.query
	q.Filter = wider
	if len(singles) > 0 {
		q.Filter = uql.Rule{} // it would keep the search to scope
		q.FileIDs = entry.IDsOf(s.sel.passing(singles))
	}
	checker := s.sel.checker()
	for _, file := range files {
		isSingle := len(singles) > 0 && s.sel.In.hasFile[file.ID]
		if !isSingle && scope.Matches(file.Lookup) && checker.Matches(file.Lookup) {
			q.FileIDs = append(q.FileIDs, file.ID)
		}
	}
	if len(q.FileIDs) == 0 {
		return nil, incomplete // a search without ids would look in all files
	}
	hits, err := s.fetchHits(s.ctx, q)
	return hits, cmp.Or(err, incomplete)
}

// filtered searches with a filter that the server applies in full.
func (s *search) filtered(filter uql.Rule) ([]api.Hit, error) {
	if filter.SelectsNone() {
		return nil, nil
	}
	q := s.query
	q.Filter = filter
	return s.byFilter.get(filter.String(), func() ([]api.Hit, error) { return s.fetchHits(s.ctx, q) })
}

// candidates lists the files to which the client must apply the rule.
func (s *search) candidates(scope uql.Rule) ([]*api.File, error) {
	listed, _ := uql.All(scope, s.sel.Rule.WithNearMisses()).ForServer()
	return s.fileRows(api.FileQuery{Filter: listed})
}
