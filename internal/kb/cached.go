package kb

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
)

func (k *KB) usableSnapshots(fresh Freshness) []snapshot.Stored {
	anyAge := fresh.Behind && fresh.MaxAge > 0 && !k.refresher.Failed()
	return slices.DeleteFunc(k.options.Cache.List(), func(s snapshot.Stored) bool {
		isTooOld := s.Stale || s.Age() < 0 || (s.Age() >= fresh.MaxAge && !anyAge)
		return (fresh.AllFolders && !s.AllFolders) || (isTooOld && !fresh.Offline)
	})
}

// cachedView gives nil unless a snapshot has the folder. It asks the server only about our own changes and missing names.
func (k *KB) cachedView(ctx context.Context, usable []snapshot.Stored, sel Selection, fresh Freshness, target string, names []string) *View {
	byID := strings.HasPrefix(target, api.FolderPrefix)
	for _, stored := range usable {
		if !byID && !entry.HasPrefix(names, stored.Root) && (stored.Alias == nil || !entry.HasPrefix(names, stored.Alias)) {
			continue
		}
		snap := k.open(ctx, stored, fresh)
		if snap == nil || (fresh.AllFolders && !snap.AllFolders) {
			continue
		}
		var folder int
		var found bool
		if byID {
			folder, found = snap.FindFolder(target)
		} else {
			folder, found = snap.FolderAt(names[len(snap.Root):])
		}
		isOld := fresh.Behind && !fresh.Offline && stored.Age() >= fresh.MaxAge
		if found && !snap.HasNames(folder, fresh.Levels) {
			if fresh.Offline || isOld {
				continue
			}
			id := snap.Folder(folder).ID
			snap = k.revise(ctx, snap, snapshot.Depth{Below: id, Levels: fresh.Levels})
			if snap == nil {
				return nil // the older snapshots must not answer in its place
			}
			folder, found = snap.FindFolder(id)
		}
		if !found {
			continue
		}
		view := newView(snap, folder, sel)
		view.IsOld = isOld
		switch {
		case fresh.quiet:
		case isOld:
			k.Note(fmt.Sprintf("this list is %s old; a new one is being fetched for your next command", stored.Age().Round(time.Second)))
			k.refreshBehind(ctx, view, fresh)
		case fresh.Offline && (stored.Stale || stored.Touched() > 0):
			k.Note(fmt.Sprintf("offline: this snapshot is %s old, and the knowledge base has changed since", stored.Age().Round(time.Second)))
		case fresh.Offline:
			k.Note(fmt.Sprintf("offline: this snapshot is %s old", stored.Age().Round(time.Second)))
		}
		return view
	}
	return nil
}

// open gives a snapshot with our own changes in it, or nil.
func (k *KB) open(ctx context.Context, stored snapshot.Stored, fresh Freshness) *snapshot.Snapshot {
	isTouched := stored.Touched() > 0 && !fresh.Offline
	if isTouched || stored.HalfNamed {
		fresh.Need = snapshot.Metadata
	}
	snap, _ := stored.Open(fresh.Need) // a damaged one is taken anew
	if snap == nil || !isTouched {
		return snap
	}
	if snap.HalfNamed {
		return k.revise(ctx, snap, snapshot.Depth{Levels: 1})
	}
	return k.revise(ctx, snap, snapshot.Depth{})
}

// revise gives nil after a failure. The crawl that follows reports it, if it lasts.
func (k *KB) revise(ctx context.Context, snap *snapshot.Snapshot, names snapshot.Depth) *snapshot.Snapshot {
	revised, err := snap.Revise(ctx, k.client, snapshot.Scope{Names: names, Progress: k.options.Progress})
	if err != nil {
		return nil
	}
	k.save(revised)
	return revised
}

func (k *KB) save(snap *snapshot.Snapshot) {
	if err := k.options.Cache.Save(snap); err != nil {
		k.Note("the snapshot could not be cached: " + err.Error())
	}
}

// SettleCache brings the snapshots up to date after many changes. A few are left to the next reader, which costs it little.
func (k *KB) SettleCache(ctx context.Context) {
	const fewChanges = 2 * api.IDsPerListing
	for _, stored := range k.options.Cache.List() {
		if stored.Touched() > fewChanges && !stored.Stale {
			k.open(ctx, stored, Freshness{})
		}
	}
}

// refreshBehind takes a view's snapshot anew, in a KB of its own that prints nothing and shares no current folder.
func (k *KB) refreshBehind(ctx context.Context, old *View, fresh Freshness) {
	quiet := &KB{client: k.client, options: k.options}
	quiet.options.Note = func(string) {}
	quiet.options.Progress = nil
	top := Selection{Folders: []string{old.Folder(0).Target()}}
	shown := Selection{Folders: []string{old.Top().Target()}}
	whole := Freshness{AllFolders: fresh.AllFolders}
	if old.snap.HalfNamed {
		whole.Levels = 1
	}
	fresh.Behind = false
	k.refresher.Start(ctx, func(ctx context.Context) error {
		_, err := quiet.View(ctx, top, whole)
		if err == nil && whole.Levels > 0 {
			_, err = quiet.View(ctx, shown, fresh)
		}
		return err
	})
}

// Close ends the work in the background.
func (k *KB) Close() { k.refresher.Stop() }
