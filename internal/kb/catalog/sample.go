package catalog

import (
	"context"
	"errors"
	"iter"
	"slices"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
)

// Sample gives files to learn keys and values from, without a long crawl: a
// snapshot of the last day, or else what can be listed in a few requests.
func (c *Catalog) Sample(ctx context.Context) (iter.Seq[entry.Entry], error) {
	const (
		maxAge = 24 * time.Hour
		// smallEnough is the most files that are listed in full while someone waits for a completion.
		smallEnough = 2000
	)
	found := c.newShelf(1).find(ctx, c.placeOf(target.Here()), Freshness{Need: snapshot.Metadata, Offline: true, Levels: 1})
	if found != nil && found.stored.Age() < maxAge {
		return newView(found.snap, found.folder, selection.Selection{}).Entries(), nil
	}
	query := api.FileQuery{Filter: c.place.FilesIn(c.place.Cwd, true)}
	files, total, err := c.place.Client.SomeFiles(ctx, query)
	if err == nil && total > len(files) && total <= smallEnough {
		if all, err := c.place.Client.Files(ctx, query); err == nil {
			files = all
		}
	}
	entries := make([]entry.Entry, len(files))
	for i, file := range files {
		entries[i].File = file
	}
	return slices.Values(entries), err
}

// SuggestByCrawl lets a missing folder's error name others of that name. It is for an
// embedded knowledge base, which has no cache and is quick to crawl.
func (c *Catalog) SuggestByCrawl(ctx context.Context, err error) {
	miss, found := errors.AsType[*entry.NotFoundError](err)
	if !found || miss.Elsewhere == nil {
		return
	}
	if view, _ := c.View(ctx, selection.Of(target.Root()), Freshness{AllFolders: true}); view != nil {
		paths := resolve.FolderPaths{}
		paths.Add(view.snap, 0)
		miss.Elsewhere = paths.Named
	}
}
