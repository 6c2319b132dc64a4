package indexed

import (
	"context"
	"slices"
	"sync/atomic"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/progress"
	"unique-cli/internal/uql"
)

// DraftAmong is kb.Draft for targets, which take the place of the selection's folders.
// A target may name files or folders. One that fails does not stop the others.
func DraftAmong(ctx context.Context, k *kb.KB, targets []target.Target, sel selection.Selection) (draft catalog.Draft, misses []entry.Miss, err error) {
	entries, misses := k.Place.Targets(ctx, targets, entry.Either)
	var files []entry.Entry
	sel.Folders = nil
	for _, e := range entries {
		switch {
		case e.File == nil && (e.Folder.IsRoot() || e.Folder.Hidden):
			sel.Folders = append(sel.Folders, target.Literal(e.Path()))
		case e.File == nil:
			sel.Folders = append(sel.Folders, target.Literal(e.ID()))
		case sel.In.Holds(e):
			files = append(files, e)
		}
	}
	draft.Selection = sel
	if len(sel.Folders) > 0 {
		draft, err = k.Catalog.Draft(ctx, sel)
	}
	draft.Singles = append(draft.Singles, files...)
	return draft, misses, err
}

// listEarly gives the files that a draft selects by their folder paths, as entries without a folder.
// They are final if finishing the draft would add nothing but the folders' names.
func listEarly(ctx context.Context, k *kb.KB, draft *catalog.Draft) (files []entry.Entry, final bool, err error) {
	sel := draft.Selection
	wider, _ := sel.Rule.WithNearMisses().ForServer()
	checker := uql.NewChecker(sel.Rule)
	final = len(draft.Folders) == 1 && draft.Folders[0].IsRoot() && len(draft.Singles) == 0 && sel.In == nil && k.Place.AllReadable()
	seen := map[string]bool{}
	draft.Listed = map[string]*snapshot.Listing{}
	for _, folder := range draft.Folders {
		if sel.NoRecurse || folder.ID == entry.NoFolder {
			continue
		}
		listed, err := listBelow(ctx, k, folder, wider)
		if !api.Usable(err) {
			return nil, false, err
		}
		draft.Listed[folder.ID] = &snapshot.Listing{Files: listed, Err: err}
		for _, file := range listed {
			selected, inDoubt := checker.Check(file.Lookup)
			if selected && !seen[file.ID] {
				files = append(files, entry.Entry{File: file})
			}
			seen[file.ID] = true
			final = final && !inDoubt // finishing words the warning
		}
		final = final && err == nil
	}
	return files, final && len(files) > 0, nil
}

func listBelow(ctx context.Context, k *kb.KB, folder entry.Folder, filter uql.Rule) ([]*api.File, error) {
	if !folder.IsRoot() {
		filter = uql.All(folder.Subtree(), filter)
	}
	var done, longest atomic.Int64
	return k.Client().Files(ctx, api.FileQuery{Filter: filter, OnPage: func(page []*api.File, total int) {
		longest.CompareAndSwap(0, int64(total)) // later totals are those of a split listing's parts
		k.Progress(progress.Update{Doing: "Listing files", Done: min(done.Add(int64(len(page))), longest.Load()), Total: longest.Load()})
	}})
}

// holds reports a file that lies below one of the draft's folders.
func holds(draft catalog.Draft, file entry.Entry) bool {
	return slices.ContainsFunc(draft.Folders, file.Folder.IsWithin)
}
