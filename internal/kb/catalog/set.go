package catalog

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/words"
)

// manyPlaces is the number of folders, or of ids, from which one snapshot costs less than asking for each.
const manyPlaces = 300

// SetOptions say how the targets of a set are resolved.
type SetOptions struct {
	// Only resolve.ToRead may use a snapshot.
	Purpose resolve.Purpose
	// Fresh allows a cached snapshot.
	Fresh Freshness
}

// NewSet resolves targets. If only some name nothing, whatever uses the set gives an *api.IncompleteError.
func (c *Catalog) NewSet(ctx context.Context, targets []target.Target, options SetOptions) (*selection.Set, error) {
	targets, misses := c.place.Spread(targets...)
	if len(misses) > 0 {
		return nil, misses[0].Err
	}
	var entries []entry.Entry
	if options.Purpose == resolve.ToRead {
		entries, targets = c.fromSnapshot(ctx, targets, options.Fresh)
	}
	if len(targets) > 0 && options.Fresh.Offline && c.place.Cache.Dir != "" {
		return nil, fmt.Errorf("no cached snapshot has %s: run the command without --offline", targets[0].Text)
	}
	found, misses := c.place.Resolver(ctx, options.Purpose).Targets(targets, entry.Either)
	entries = append(entries, found...)
	switch {
	case len(misses) == 0:
		return selection.NewSet(entries, nil), nil
	case len(entries) == 0 || ctx.Err() != nil:
		return nil, cmp.Or(ctx.Err(), misses[0].Err)
	}
	why := fmt.Sprintf("%s of --in failed; the first is %s: %v", words.Count(len(misses), "target"), misses[0].Target, misses[0].Err)
	return selection.NewSet(entries, &api.IncompleteError{What: "files", Why: why}), nil
}

// fromSnapshot resolves ids and exact paths from a snapshot, where that is needed or cheaper. It gives back the other targets.
func (c *Catalog) fromSnapshot(ctx context.Context, targets []target.Target, fresh Freshness) (entries []entry.Entry, rest []target.Target) {
	keys := make([]string, len(targets))
	parents := map[string]bool{}
	ids := 0
	for i, t := range targets {
		keys[i], _ = c.place.FileID(t)
		if keys[i] != "" {
			ids++
			continue
		}
		keys[i] = t.Text
		if !t.IsAbsolute() {
			keys[i] = c.place.Cwd.Join(t.Text)
		}
		parents[path.Dir(keys[i])] = true
	}
	if !fresh.Offline && len(parents) < manyPlaces && (ids < manyPlaces || fresh.MaxAge == 0) {
		return nil, targets
	}
	fresh.Need = snapshot.Metadata
	fresh.Levels = 0
	view, err := c.view(ctx, selection.Of(target.Root()), fresh)
	if err != nil && fresh.Offline {
		view, err = c.view(ctx, selection.Selection{}, fresh)
	}
	if err != nil {
		return nil, targets
	}
	known := view.byIDAndPath()
	for i, t := range targets {
		if found := known[keys[i]]; len(found) == 1 {
			entries = append(entries, found[0])
		} else {
			rest = append(rest, t)
		}
	}
	return entries, rest
}

func (v *View) byIDAndPath() map[string][]entry.Entry {
	known := map[string][]entry.Entry{}
	for file := range v.Entries() {
		known[file.ID()] = []entry.Entry{file}
		known[file.Path()] = append(known[file.Path()], file)
	}
	for folders := []int{v.folder}; len(folders) > 0 && v.folder != unseenFolder; {
		folder := entry.Entry{Folder: v.Folder(folders[0])}
		known[folder.Path()] = append(known[folder.Path()], folder)
		folders = slices.AppendSeq(folders[1:], v.snap.Subfolders(folders[0]))
	}
	return known
}
