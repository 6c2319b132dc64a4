package catalog

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/lookup"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
)

// Inventory gives all that is in and below a folder, from live data. It also has the empty folders
// and the files without a folder path. With an *api.IncompleteError it returns what it could read.
func (c *Catalog) Inventory(ctx context.Context, folder entry.Folder) (*View, error) {
	return c.crawl(ctx, folder, selection.Selection{}, snapshot.Scope{Thorough: !folder.IsRoot(), AllFolders: true, ByOwner: true})
}

// QuickInventory lists by folder path, which saves two requests for every folder. It lacks the
// empty folders and the files without such a path. It is nil while the paths may lag behind a move.
func (c *Catalog) QuickInventory(ctx context.Context, folder entry.Folder) (*View, error) {
	if c.place.Cache.RecentMove() {
		return nil, nil
	}
	return c.crawl(ctx, folder, selection.Selection{}, snapshot.Scope{})
}

// HoldsUnplacedFiles reports whether a file without a folder path belongs in or below a folder.
func (c *Catalog) HoldsUnplacedFiles(ctx context.Context, folder entry.Folder) (bool, error) {
	l := lookup.New(ctx, c.place.Source)
	unplaced, err := l.Files(entry.Unplaced())
	inside, errs := api.Each(unplaced.Entries, func(e entry.Entry) (bool, error) {
		if !strings.HasPrefix(e.File.OwnerID, api.FolderPrefix) {
			return false, nil
		}
		owner, err := l.Climb(e.File.OwnerID, nil)
		return owner.IsWithin(folder), err
	})
	return slices.Contains(inside, true), cmp.Or(err, cmp.Or(errs...))
}
