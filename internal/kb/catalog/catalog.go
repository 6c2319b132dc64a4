// Package catalog gives a selection's files: from a cached snapshot if one will do, and else from a crawl.
package catalog

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/words"
)

// Catalog outlives a command, since it may take a new snapshot in the background. It must be closed.
type Catalog struct {
	place         *resolve.Place
	refresher     snapshot.Refresher
	warnedOfCache sync.Once
}

// New gives the catalog as it is seen from a place.
func New(place *resolve.Place) *Catalog { return &Catalog{place: place} }

// Close ends the work in the background.
func (c *Catalog) Close() { c.refresher.Stop() }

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
	// SaysAge has a note say how old the snapshot is, from a minute on. It is for a person at a terminal.
	SaysAge bool
}

// trustsPaths is true for a summary of a few levels, which is spared two requests for every folder unless --refresh is given.
func (f Freshness) trustsPaths() bool { return f.Levels > 0 && f.MaxAge > 0 && !f.AllFolders }

// View answers from the cache if it can, and else crawls the selected folders.
// With an *api.IncompleteError it returns a view of what could be read.
func (c *Catalog) View(ctx context.Context, sel selection.Selection, fresh Freshness) (*View, error) {
	view, err := c.view(ctx, sel, fresh)
	if view != nil {
		c.sayAge(ctx, view, fresh)
	}
	return view, err
}

// view is View without the note on the snapshot's age.
func (c *Catalog) view(ctx context.Context, sel selection.Selection, fresh Freshness) (*View, error) {
	if sel.In != nil {
		return c.viewOfSet(ctx, sel, fresh)
	}
	if !sel.Rule.SelectsAll() {
		fresh.Need = snapshot.Metadata
	}
	var views []*View
	var incomplete error
	targets, err := c.withoutResults(ctx, sel.FolderTargets(), fresh.Offline)
	if err != nil {
		return nil, err
	}
	shelf := c.newShelf(len(targets))
	for _, folder := range targets {
		view, err := c.viewOf(ctx, shelf, folder, sel, fresh)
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
		if part.oldest != nil && (view.oldest == nil || part.oldest.stored.Taken.Before(view.oldest.stored.Taken)) {
			view.oldest = part.oldest
		}
	}
	return view, incomplete
}

// withoutResults names by their ids the folders that results stand for, since only the server knows which those are.
func (c *Catalog) withoutResults(ctx context.Context, targets []target.Target, offline bool) (plain []target.Target, err error) {
	for _, t := range targets {
		if !c.startsWithResults(t) {
			plain = append(plain, t)
			continue
		}
		if offline && c.place.Cache.Dir != "" {
			return nil, fmt.Errorf("only the server knows the folder of %s: run the command without --offline", t)
		}
		folders, err := c.place.Resolver(ctx, resolve.ToChange).Folders(t)
		if err != nil {
			return nil, err
		}
		for _, folder := range folders {
			plain = append(plain, target.Of(folder))
		}
	}
	return plain, nil
}

// startsWithResults is false for a number that the last list lacks, since a cached folder may have that name.
func (c *Catalog) startsWithResults(t target.Target) bool {
	if t.Results == nil || t.IsSeveralResults() {
		return t.Results != nil
	}
	_, err := c.place.Results.At(t)
	return err == nil
}

func (c *Catalog) viewOf(ctx context.Context, shelf *shelf, t target.Target, sel selection.Selection, fresh Freshness) (*View, error) {
	typed := t.Names(c.place.Cwd.Names)
	if c.hasDetoursCached(ctx, shelf, t, fresh) {
		if found := shelf.find(ctx, c.placeOf(t), fresh); found != nil {
			return found.view(sel), nil
		}
	}
	if fresh.Offline && c.place.Cache.Dir != "" {
		return nil, fmt.Errorf("no cached snapshot covers %s: run the command once without --offline", entry.Folder{Names: typed}.Path())
	}
	if whole := shelf.crawlOfRoot(ctx, fresh); whole != nil && len(t.Detours()) == 0 {
		if number, found := c.placeOf(t).numberIn(whole); found {
			return newView(whole, number, sel), nil
		}
	}
	folder, err := c.place.Folder(ctx, t)
	if err != nil {
		return nil, err
	}
	// The cache may have the folder under another spelling. The root has only one, which has been tried.
	if !folder.IsRoot() {
		wanted := wantedFolder{id: folder.ID, names: folder.Names}
		if folder.ID == entry.NoFolder {
			wanted.id = ""
		}
		if found := shelf.find(ctx, wanted, fresh); found != nil {
			return found.view(sel), nil
		}
	}
	return c.crawlAndSave(ctx, folder, typed, sel, fresh)
}

func (c *Catalog) placeOf(t target.Target) wantedFolder {
	wanted := wantedFolder{names: t.Names(c.place.Cwd.Names)}
	if t.FolderID != "" {
		wanted.id = t.Text // with a path after it, this is no folder's id, and so the server is asked
	}
	return wanted
}

// hasDetoursCached checks the folders before each "..". As on a disk, they must exist.
func (c *Catalog) hasDetoursCached(ctx context.Context, shelf *shelf, t target.Target, fresh Freshness) bool {
	fresh.Need, fresh.Levels = snapshot.Names, 1
	return !slices.ContainsFunc(t.Detours(), func(folder target.Target) bool { return shelf.find(ctx, c.placeOf(folder), fresh) == nil })
}

// crawlAndSave remembers how the folder was typed, so that the same spelling finds the snapshot again.
func (c *Catalog) crawlAndSave(ctx context.Context, folder entry.Folder, typed []string, sel selection.Selection, fresh Freshness) (*View, error) {
	ownMove := c.place.Cache.RecentMove()
	// A listing of the root has every file, whatever its path says.
	mayLag := !folder.IsRoot() && !c.place.PathsNeverLag
	scope := snapshot.Scope{AllFolders: fresh.AllFolders, Thorough: mayLag && (ownMove || !fresh.trustsPaths())}
	if !c.place.Cache.RecentFolderMove() {
		scope.Names.Levels = fresh.Levels
	}
	view, err := c.crawl(ctx, folder, sel, scope)
	if err != nil {
		return view, err
	}
	if moved := view.snap.MovedOut; moved > 0 && !ownMove {
		c.place.Note(fmt.Sprintf("someone has just moved %s out of %s; for a while, a search or a summary may miss the move", words.Count(moved, "file"), folder.Path()))
	}
	if strings.EqualFold(entry.Folder{Names: typed}.Path(), entry.Folder{Names: view.snap.Root}.Path()) {
		view.snap.Alias = typed
	}
	c.save(view.snap)
	if c.refresher.Failed() {
		c.refresher.Stop() // the server answers again
	}
	return view, nil
}

func (c *Catalog) crawl(ctx context.Context, folder entry.Folder, sel selection.Selection, scope snapshot.Scope) (*View, error) {
	if folder.ID != entry.NoFolder {
		scope.Root = folder.Folder
		scope.Path = folder.Names
	}
	scope.Narrowed = c.place.Guard != nil
	scope.LooseFiles = c.place.LooseFiles
	scope.Progress = c.place.Progress
	snap, err := snapshot.Crawl(ctx, c.place.Client, scope)
	if !api.Usable(err) {
		return nil, err
	}
	err = cmp.Or(err, c.place.UnreadableWithin(folder, !sel.NoRecurse))
	number, found := snap.FindFolder(folder.ID)
	if !found {
		view := newView(snap, unseenFolder, sel)
		view.unseen = folder
		return view, err
	}
	return newView(snap, number, sel), err
}
