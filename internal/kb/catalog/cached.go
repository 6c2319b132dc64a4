package catalog

import (
	"context"
	"fmt"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
)

func (found *cached) view(sel selection.Selection) *View {
	view := newView(found.snap, found.folder, sel)
	view.oldest = found
	return view
}

// sayAge says how old a view from the cache is, and starts the refresh if one is due.
func (c *Catalog) sayAge(ctx context.Context, view *View, fresh Freshness) {
	found := view.oldest
	if found == nil {
		return
	}
	view.IsOld = found.decision.refreshes()
	age := found.stored.Age().Round(time.Second)
	switch {
	case view.IsOld:
		c.place.Note(fmt.Sprintf("this list is %s old; a new one is being fetched for your next command", age))
		c.refreshInBackground(ctx, found.view(selection.Selection{}), fresh)
	case fresh.Offline && (found.stored.Stale || found.stored.Touched() > 0):
		c.place.Note(fmt.Sprintf("offline: this snapshot is %s old, and the knowledge base has changed since", age))
	case fresh.Offline:
		c.place.Note(fmt.Sprintf("offline: this snapshot is %s old", age))
	case fresh.SaysAge && age >= time.Minute:
		c.place.Note(fmt.Sprintf("this list is %s old; --refresh asks the server for other people's changes", age))
	}
}

// open gives a snapshot, with our own changes in it if withChanges is set, or nil.
func (c *Catalog) open(ctx context.Context, stored snapshot.Stored, need snapshot.Need, withChanges bool) *snapshot.Snapshot {
	if withChanges || stored.HalfNamed {
		need = snapshot.Metadata
	}
	snap, _ := stored.Open(need) // a damaged one is taken anew
	if snap == nil || !withChanges {
		return snap
	}
	if snap.HalfNamed {
		return c.revise(ctx, snap, snapshot.Depth{Levels: 1})
	}
	return c.revise(ctx, snap, snapshot.Depth{})
}

// revise gives nil after a failure. The crawl that follows reports it, if it lasts.
func (c *Catalog) revise(ctx context.Context, snap *snapshot.Snapshot, names snapshot.Depth) *snapshot.Snapshot {
	revised, err := snap.Revise(ctx, c.place.Client, snapshot.Scope{Names: names, Progress: c.place.Progress})
	if err != nil {
		return nil
	}
	c.save(revised)
	return revised
}

func (c *Catalog) save(snap *snapshot.Snapshot) {
	if err := c.place.Cache.Save(snap); err != nil {
		c.warnedOfCache.Do(func() { c.place.Note("warning: the snapshot could not be cached: " + err.Error()) })
	}
}

// SettleCache brings a snapshot of the whole knowledge base up to date after many changes. A few changes are left
// to the next reader, which costs it little. So are the snapshots of folders, of which there may be any number.
func (c *Catalog) SettleCache(ctx context.Context) {
	const fewChanges = 2 * api.IDsPerListing
	for _, stored := range c.place.Cache.List() {
		if len(stored.Root) == 0 && !stored.Stale && stored.Touched() > fewChanges {
			c.open(ctx, stored, snapshot.Metadata, true)
		}
	}
}

// refreshInBackground takes a view's snapshot anew. It uses a catalog of its own, which prints nothing and shares no current folder.
func (c *Catalog) refreshInBackground(ctx context.Context, old *View, fresh Freshness) {
	source := *c.place.Source
	source.Note = func(string) {}
	source.Progress = nil
	quiet := New(&resolve.Place{Source: &source})
	top := selection.Of(target.Of(old.Folder(0)))
	shown := selection.Of(target.Of(old.Top()))
	whole := Freshness{AllFolders: fresh.AllFolders}
	if old.snap.HalfNamed {
		whole.Levels = 1
	}
	fresh.Behind = false
	c.refresher.Start(ctx, func(ctx context.Context) error {
		_, err := quiet.View(ctx, top, whole)
		if err == nil && whole.Levels > 0 {
			_, err = quiet.View(ctx, shown, fresh)
		}
		return err
	})
}
