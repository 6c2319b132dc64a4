package catalog

import (
	"context"
	"fmt"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
)

// wantedFolder is found by its id if it has one, and else by its path.
type wantedFolder struct {
	id    string
	names []string
}

func (w wantedFolder) mayBeIn(stored snapshot.Stored) bool {
	return w.id != "" || entry.HasPrefix(w.names, stored.Root) || (stored.Alias != nil && entry.HasPrefix(w.names, stored.Alias))
}

func (w wantedFolder) numberIn(snap *snapshot.Snapshot) (number int, found bool) {
	if w.id != "" {
		return snap.FindFolder(w.id)
	}
	return snap.FolderAt(w.names[len(snap.Root):])
}

// cached is a folder in a snapshot that can answer.
type cached struct {
	stored   snapshot.Stored
	snap     *snapshot.Snapshot
	folder   int
	decision decision
}

// manyFolders is the size of a selection from which all folders of a snapshot are named at once, since each revision copies it.
const manyFolders = 8

// shelf is the cache as one selection sees it. It opens each snapshot once, however many folders are selected.
type shelf struct {
	catalog *Catalog
	stored  []snapshot.Stored
	// opened holds nil for a snapshot that is of no use.
	opened    map[opening]*snapshot.Snapshot
	isForMany bool
}

// opening is a snapshot, by its index in stored, with the columns that were read.
type opening struct {
	index int
	need  snapshot.Need
}

func (c *Catalog) newShelf(folders int) *shelf {
	return &shelf{catalog: c, stored: c.place.Cache.List(), opened: map[opening]*snapshot.Snapshot{}, isForMany: folders >= manyFolders}
}

// find gives nil unless a snapshot that will do has the folder. It revises that snapshot if need be.
func (sh *shelf) find(ctx context.Context, wanted wantedFolder, fresh Freshness) *cached {
	for index, stored := range sh.stored {
		s := state{
			age: stored.Age(), isStale: stored.Stale, hasAllFolders: stored.AllFolders,
			mayLackMoved: len(stored.Root) > 0 && !stored.Thorough, refreshFailed: sh.catalog.refresher.Failed(),
		}
		if decide(s, fresh) == crawl || !wanted.mayBeIn(stored) {
			continue
		}
		key := opening{index, fresh.Need}
		snap, isOpen := sh.opened[key]
		if !isOpen {
			s.isTouched = stored.Touched() > 0
			snap = sh.catalog.open(ctx, stored, fresh.Need, decide(s, fresh).revises())
			sh.opened[key] = snap
		}
		if snap == nil {
			continue
		}
		folder, found := wanted.numberIn(snap)
		if !found {
			continue
		}
		// The rest is only known once the snapshot is open.
		s.isTouched, s.hasAllFolders, s.lacksNames = false, snap.AllFolders, !snap.HasNames(folder, fresh.Levels)
		// A folder that was moved into this one may still lie, unnamed, in its old place. Naming all folders would find it.
		s.mayLackMoved = s.mayLackMoved || (snap.HalfNamed && folder != 0 && !sh.isForMany)
		decided := decide(s, fresh)
		if decided.revises() {
			id := snap.Folder(folder).ID
			names := snapshot.Depth{Below: id, Levels: fresh.Levels}
			if sh.isForMany {
				names = snapshot.Depth{}
			}
			snap = sh.catalog.revise(ctx, snap, names)
			sh.opened[key] = snap
			if snap == nil {
				return nil // the older snapshots must not answer in its place
			}
			folder, found = snap.FindFolder(id)
		}
		if found && decided != crawl {
			return &cached{stored: stored, snap: snap, folder: folder, decision: decided}
		}
	}
	return nil
}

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
