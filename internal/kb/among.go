package kb

import (
	"cmp"
	"context"
	"slices"

	"unique-cli/internal/api"
)

// SelectByPath is SelectToRead in the order of the paths.
func (k *KB) SelectByPath(ctx context.Context, sel Selection) ([]Entry, error) {
	files, err := k.SelectToRead(ctx, sel)
	return distinctByPath(files), err
}

// SelectAmong is SelectByPath for targets, which take the place of the selection's folders.
// A target may name files or folders. One that fails does not stop the others.
func (k *KB) SelectAmong(ctx context.Context, targets []Target, sel Selection) (files []Entry, misses []Miss, err error) {
	entries, misses := k.Targets(ctx, targets, Either)
	checker := sel.checker()
	sel.Folders = nil
	for _, entry := range entries {
		switch {
		case entry.File == nil && (entry.Folder.IsRoot() || entry.Folder.Hidden):
			sel.Folders = append(sel.Folders, entry.Path())
		case entry.File == nil:
			sel.Folders = append(sel.Folders, entry.ID())
		case sel.In.Holds(entry) && checker.Matches(entry.File.Lookup):
			files = append(files, entry)
		}
	}
	if len(sel.Folders) > 0 {
		var inFolders []Entry
		inFolders, err = k.SelectToRead(ctx, sel)
		if !api.Usable(err) {
			return nil, nil, err
		}
		files = append(files, inFolders...)
	}
	return distinctByPath(files), misses, cmp.Or(ctx.Err(), err, sel.In.Short())
}

// distinctByPath orders files by path, and those with one path by id. It gives each file once.
func distinctByPath(files []Entry) []Entry {
	paths := make(map[string]string, len(files))
	var distinct []Entry
	for _, file := range files {
		if _, seen := paths[file.ID()]; !seen {
			paths[file.ID()] = file.Path()
			distinct = append(distinct, file)
		}
	}
	slices.SortFunc(distinct, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(paths[a.ID()], paths[b.ID()]), cmp.Compare(a.ID(), b.ID()))
	})
	return distinct
}
