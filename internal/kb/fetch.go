package kb

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/progress"
	"unique-cli/internal/text/words"
)

// Freshness says when a cached snapshot will do.
type Freshness struct {
	MaxAge  time.Duration
	Offline bool
	// AllFolders needs the folders without files too.
	AllFolders bool
	Need       snapshot.Need
	// quiet is set for a look that comes before the one which tells the user of the snapshot's age.
	quiet bool
}

// View answers from the cache if it can, and else crawls the selected folders.
// With an *api.IncompleteError it returns a view of what could be read.
func (k *KB) View(ctx context.Context, sel Selection, fresh Freshness) (*View, error) {
	if sel.In != nil {
		return k.viewOfSet(ctx, sel, fresh)
	}
	if !sel.Rule.SelectsAll() {
		fresh.Need = snapshot.Metadata
	}
	var views []*View
	var incomplete error
	targets, err := k.withoutHits(ctx, sel.folders(), fresh.Offline)
	if err != nil {
		return nil, err
	}
	for _, target := range targets {
		view, err := k.viewOf(ctx, target, sel, fresh)
		if view == nil {
			return nil, err
		}
		views = append(views, view)
		incomplete = cmp.Or(incomplete, err)
	}
	view, err := joinViews(views, sel)
	if err != nil {
		return nil, err
	}
	for _, part := range views {
		view.tops = append(view.tops, part.Top())
	}
	return view, incomplete
}

// withoutHits names by their ids the folders that results stand for, since only the server knows which those are.
func (k *KB) withoutHits(ctx context.Context, targets []string, offline bool) (plain []string, err error) {
	for _, target := range targets {
		if first, _, _ := strings.Cut(target, "/"); !k.isHit(first) && !k.IsRange(ctx, target) {
			plain = append(plain, target)
			continue
		}
		if offline && k.options.Cache.Dir != "" {
			return nil, fmt.Errorf("only the server knows the folder of %s: run the command without --offline", target)
		}
		folders, err := k.lookup(ctx).foldersNamed(target)
		if err != nil {
			return nil, err
		}
		for _, folder := range folders {
			plain = append(plain, folder.Target())
		}
	}
	return plain, nil
}

func (k *KB) viewOf(ctx context.Context, target string, sel Selection, fresh Freshness) (*View, error) {
	typed := follow(k.cwd.Names, target)
	usable := slices.DeleteFunc(k.options.Cache.List(), func(s snapshot.Stored) bool {
		age := time.Since(s.Taken)
		return (fresh.AllFolders && !s.AllFolders) || (!fresh.Offline && (s.Stale || age < 0 || age >= fresh.MaxAge))
	})
	// As on a disk, the folder before a ".." must exist.
	isCached := func(target string) bool {
		return k.cachedView(usable, sel, Freshness{}, target, follow(k.cwd.Names, target)) != nil
	}
	if !slices.ContainsFunc(detours(target), func(detour string) bool { return !isCached(detour) }) {
		if view := k.cachedView(usable, sel, fresh, target, typed); view != nil {
			return view, nil
		}
	}
	if fresh.Offline && k.options.Cache.Dir != "" {
		return nil, fmt.Errorf("no cached snapshot covers %s: run the command once without --offline", Folder{Names: typed}.Path())
	}
	folder, err := k.Folder(ctx, target)
	if err != nil {
		return nil, err
	}
	if view := k.cachedView(usable, sel, fresh, folder.ID, folder.Names); view != nil {
		return view, nil
	}
	pathsMayLag := !folder.IsRoot() && k.options.Cache.RecentMove()
	view, err := k.crawl(ctx, folder, sel, snapshot.Scope{AllFolders: fresh.AllFolders, Thorough: pathsMayLag})
	if err != nil {
		return view, err
	}
	if strings.EqualFold(Folder{Names: typed}.Path(), Folder{Names: view.snap.Root}.Path()) {
		view.snap.Alias = typed
	}
	if err := k.options.Cache.Save(view.snap); err != nil {
		k.options.Note("the snapshot could not be cached: " + err.Error())
	}
	return view, nil
}

func (k *KB) cachedView(usable []snapshot.Stored, sel Selection, fresh Freshness, target string, names []string) *View {
	byID := strings.HasPrefix(target, api.FolderPrefix)
	for _, stored := range usable {
		if !byID && !hasPrefix(names, stored.Root) && (stored.Alias == nil || !hasPrefix(names, stored.Alias)) {
			continue
		}
		snap, err := stored.Open(fresh.Need)
		if err != nil {
			continue
		}
		var folder int
		var found bool
		if byID {
			folder, found = snap.FindFolder(target)
		} else {
			folder, found = folderIn(snap, names[len(snap.Root):])
		}
		if !found {
			continue
		}
		if fresh.Offline && !fresh.quiet {
			k.options.Note(offlineNote(stored))
		}
		return newView(snap, folder, sel)
	}
	return nil
}

func offlineNote(stored snapshot.Stored) string {
	note := fmt.Sprintf("offline: this snapshot is %s old", time.Since(stored.Taken).Round(time.Second))
	if stored.Stale {
		note += ", and the knowledge base has changed since"
	}
	return note
}

// folderIn follows names down from the snapshot's root. An exact name wins over one that differs in case.
func folderIn(snap *snapshot.Snapshot, names []string) (folder int, found bool) {
	for _, name := range names {
		var exact, alike []int
		for child := range snap.Subfolders(folder) {
			if childName := snap.Folder(child).Name; childName == name {
				exact = append(exact, child)
			} else if words.FoldCase(childName) == words.FoldCase(name) {
				alike = append(alike, child)
			}
		}
		if exact != nil {
			alike = exact
		}
		if len(alike) != 1 {
			return 0, false
		}
		folder = alike[0]
	}
	return folder, true
}

func (k *KB) crawl(ctx context.Context, folder Folder, sel Selection, scope snapshot.Scope) (*View, error) {
	if folder.ID != snapshot.NoFolder {
		scope.Root = folder.Folder
		scope.Path = folder.Names
	}
	scope.LooseFiles = k.options.LooseFiles
	scope.Progress = func(done, total int) {
		k.options.Progress(progress.Update{Doing: "Listing files", Done: int64(done), Total: int64(total)})
	}
	snap, err := snapshot.Crawl(ctx, k.client, scope)
	if !api.Usable(err) {
		return nil, err
	}
	err = cmp.Or(err, k.unreadableWithin(folder, !sel.NoRecurse))
	number, found := snap.FindFolder(folder.ID)
	if !found {
		view := newView(snap, unseenFolder, sel)
		view.unseen = folder
		return view, err
	}
	return newView(snap, number, sel), err
}
