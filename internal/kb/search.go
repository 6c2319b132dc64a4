package kb

import (
	"cmp"
	"context"
	"slices"

	"unique-cli/internal/api"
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
	folders, err := k.lookup(ctx).selectedFolders(sel)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(folders, Folder.IsRoot) && k.options.Cache.RecentMove() {
		k.options.Note("warning: you moved something in the last hour, and a search in a folder may still see it in its old place")
	}
	var incomplete error
	for _, folder := range folders {
		incomplete = cmp.Or(incomplete, k.unreadableWithin(folder, !sel.NoRecurse))
	}
	scope := k.scopeOfAll(folders, !sel.NoRecurse)
	wider, exact := uql.All(scope, sel.Rule).ForServer()
	q.Filter = wider
	if wider.SelectsNone() {
		return nil, nil
	}
	if !exact {
		// The search is given the ids of the files that pass, so that its limit counts only their hits.
		listed, _ := uql.All(scope, sel.Rule.WithNearMisses()).ForServer()
		files, err := k.client.Files(ctx, api.FileQuery{Filter: listed})
		incomplete = cmp.Or(err, incomplete)
		if !api.Usable(err) {
			return nil, err
		}
		checker := sel.checker()
		for _, file := range files {
			if scope.Matches(file.Lookup) && checker.Matches(file.Lookup) {
				q.FileIDs = append(q.FileIDs, file.ID)
			}
		}
		if len(q.FileIDs) == 0 {
			return nil, incomplete // a search without ids would look in all files
		}
	}
	hits, err := k.fetchHits(ctx, q)
	return hits, cmp.Or(err, incomplete)
}
