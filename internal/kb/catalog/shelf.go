package catalog

import (
	"context"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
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
	opened map[opening]*snapshot.Snapshot
	// folders is how many are selected.
	folders int
	// root is the outcome of crawlOfRoot, once it has been tried.
	root      *snapshot.Snapshot
	triedRoot bool
}

// opening is a snapshot, by its index in stored, with the columns that were read.
type opening struct {
	index int
	need  snapshot.Need
}

func (c *Catalog) newShelf(folders int) *shelf {
	return &shelf{catalog: c, stored: c.place.Cache.List(), opened: map[opening]*snapshot.Snapshot{}, folders: folders}
}

// crawlOfRoot takes one snapshot for all the selected folders, if they are so many that this costs less than one for each.
// Otherwise, and after a failure, it gives nil.
func (sh *shelf) crawlOfRoot(ctx context.Context, fresh Freshness) *snapshot.Snapshot {
	if sh.folders >= manyPlaces && !sh.triedRoot {
		sh.triedRoot = true
		fresh.Levels = 0
		if view, err := sh.catalog.crawlAndSave(ctx, entry.Folder{}, nil, selection.Selection{}, fresh); err == nil {
			sh.root = view.snap
		}
	}
	return sh.root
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
		if sh.folders < manyFolders {
			s.mayLackMoved = s.mayLackMoved || (snap.HalfNamed && folder != 0)
		} else if !fresh.Offline && !fresh.trustsPaths() {
			s.lacksNames = snap.HalfNamed
		}
		decided := decide(s, fresh)
		if decided.revises() {
			id := snap.Folder(folder).ID
			names := snapshot.Depth{Below: id, Levels: fresh.Levels}
			if sh.folders >= manyFolders {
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
