package kb

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
)

// Freshness says when a cached snapshot will do.
type Freshness struct {
	MaxAge  time.Duration
	Offline bool
	// AllFolders needs the folders without files too.
	AllFolders bool
	Need       snapshot.Need
	// Levels is how many levels of folders need their names, counting the selected one. With 0, all do.
	Levels int
	// Behind lets an older snapshot answer, while a new one is taken in the background.
	Behind bool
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
		view.IsOld = view.IsOld || part.IsOld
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
	usable := k.usableSnapshots(fresh)
	// As on a disk, the folder before a ".." must exist.
	isUncached := func(target string) bool {
		glance := Freshness{Offline: fresh.Offline, Levels: 1, quiet: true}
		return k.cachedView(ctx, usable, sel, glance, target, follow(k.cwd.Names, target)) == nil
	}
	if !slices.ContainsFunc(detours(target), isUncached) {
		if view := k.cachedView(ctx, usable, sel, fresh, target, typed); view != nil {
			return view, nil
		}
	}
	if fresh.Offline && k.options.Cache.Dir != "" {
		return nil, fmt.Errorf("no cached snapshot covers %s: run the command once without --offline", entry.Folder{Names: typed}.Path())
	}
	folder, err := k.Folder(ctx, target)
	if err != nil {
		return nil, err
	}
	// The first look has tried the root, and may have saved a revised snapshot.
	if !folder.IsRoot() {
		if view := k.cachedView(ctx, k.usableSnapshots(fresh), sel, fresh, folder.ID, folder.Names); view != nil {
			return view, nil
		}
	}
	scope := snapshot.Scope{AllFolders: fresh.AllFolders, Thorough: !folder.IsRoot() && k.options.Cache.RecentMove()}
	if !k.options.Cache.RecentFolderMove() {
		scope.Names.Levels = fresh.Levels
	}
	view, err := k.crawl(ctx, folder, sel, scope)
	if err != nil {
		return view, err
	}
	if strings.EqualFold(entry.Folder{Names: typed}.Path(), entry.Folder{Names: view.snap.Root}.Path()) {
		view.snap.Alias = typed
	}
	k.save(view.snap)
	if k.refresher.Failed() {
		k.refresher.Stop() // the server answers again
	}
	return view, nil
}

func (k *KB) crawl(ctx context.Context, folder entry.Folder, sel Selection, scope snapshot.Scope) (*View, error) {
	if folder.ID != entry.NoFolder {
		scope.Root = folder.Folder
		scope.Path = folder.Names
	}
	scope.LooseFiles = k.options.LooseFiles
	scope.Progress = k.options.Progress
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
