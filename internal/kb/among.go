package kb

import (
	"cmp"
	"context"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
)

// SelectByPath is SelectToRead in the order of the paths.
func (k *KB) SelectByPath(ctx context.Context, sel Selection) ([]entry.Entry, error) {
	files, err := k.SelectToRead(ctx, sel)
	return entry.DistinctByPath(files), err
}

// Draft is a selection whose folders are found, but not yet crawled.
type Draft struct {
	Selection Selection
	Folders   []entry.Folder
	// Singles are the files that it takes beside those in Folders, if they pass the rule.
	Singles []entry.Entry
	// Listed holds, by a folder's id, the listings that the caller has fetched already.
	Listed map[string]*snapshot.Listing
}

// Draft finds the folders of a selection.
func (k *KB) Draft(ctx context.Context, sel Selection) (Draft, error) {
	folders, singles, err := k.lookup(ctx).selected(sel)
	return Draft{Selection: sel, Folders: folders, Singles: singles}, err
}

// Finish is SelectByPath for a draft.
func (k *KB) Finish(ctx context.Context, draft Draft) ([]entry.Entry, error) {
	files, err := k.selectLive(ctx, draft, draft.Selection.Rule.WithNearMisses())
	return entry.DistinctByPath(files), err
}

// Placer gives a function that puts files in their folders, in the order of the paths. It asks for each folder once.
func (k *KB) Placer(ctx context.Context) func([]*api.File) ([]entry.Entry, error) {
	l := k.lookup(ctx)
	return func(files []*api.File) ([]entry.Entry, error) {
		var chains [][]string
		for _, file := range files {
			chains = append(chains, file.Chain())
		}
		l.learnChains(chains)
		entries, errs := api.Each(files, func(file *api.File) (entry.Entry, error) {
			folder, err := l.folderOf(file)
			return entry.Entry{Folder: folder, File: file}, err
		})
		return entry.DistinctByPath(entries), cmp.Or(errs...)
	}
}
