package dirsync

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/words"
	"unique-cli/internal/tree"
	"unique-cli/internal/uql"
)

// largePair is the number of recorded files from which a quick listing is tried first.
// The thorough one costs two more requests for every folder.
const largePair = 1000

// listing is the server's answer for the folder. The view is nil if the folder does not exist yet.
type listing struct {
	view    *catalog.View
	isQuick bool
	err     error
}

// failure is nil for a listing that is only incomplete.
func (l listing) failure() error {
	if api.Usable(l.err) {
		return nil
	}
	return l.err
}

// list reads the folder from live data. A quick listing goes by folder path. It lacks the files without such
// a path, and for a while those in a folder that has been moved, so it is used only if there is no sign of either.
func (g gatherer) list(ctx context.Context, quickMayMiss func() bool) listing {
	if len(g.pair.missing) > 0 {
		return listing{}
	}
	recorded := slices.DeleteFunc(g.pair.record.Entries(), func(e record.Entry) bool { return e.Content.IsZero() })
	if len(recorded) >= largePair {
		view, err := g.server.kb.Catalog.QuickInventory(ctx, g.pair.top)
		if !api.Usable(err) || (err == nil && view != nil && listsAll(view, recorded) && !quickMayMiss()) {
			return listing{view: view, isQuick: true, err: err}
		}
	}
	view, err := g.server.inventory(ctx, g.pair.top)
	return listing{view: view, err: err}
}

func listsAll(view *catalog.View, recorded []record.Entry) bool {
	listed := idsIn(view)
	return !slices.ContainsFunc(recorded, func(e record.Entry) bool { return !listed[e.ID] })
}

func idsIn(v *catalog.View) map[string]bool {
	ids := map[string]bool{}
	for entry := range v.Entries() {
		ids[entry.ID()] = true
	}
	return ids
}

// indexListing gives each entry of the listing its local path.
func (g gatherer) indexListing(ctx context.Context, listed listing, naming naming) *remoteSide {
	remote := &remoteSide{
		survey: survey{leftAlone: pathSet{}}, path: g.pair.Folder, top: g.pair.top, missing: g.pair.missing,
		folders: map[string]entry.Folder{}, incomplete: listed.err, isQuick: listed.isQuick,
		ignoreSize: g.options.IgnoreSize, outage: &g.server.outage,
		read: func(file *api.File) (record.Content, error) { return g.server.content(ctx, file) },
	}
	if listed.view == nil {
		return remote
	}
	remote.listed = idsIn(listed.view)
	remote.files = make([]placedEntry, 0, len(remote.listed))
	walk := remoteWalk{
		remote: remote, view: listed.view, skips: g.skips, selection: g.selection,
		names:   newPathNames(g.pair.record.Entries(), remote.isWhole(), naming, g.report.note),
		checker: cmp.Or(g.selection.Checker, uql.NewChecker(g.selection.Rule)),
	}
	walk.addFolder(listed.view.Tree(true), ".")
	return remote
}

// remoteWalk fills a remoteSide from the tree of a listing.
type remoteWalk struct {
	remote    *remoteSide
	view      *catalog.View
	names     pathNames
	skips     func(relative string, isDir bool, counts *survey) bool
	selection selection.Selection
	checker   *uql.Checker
}

func (w remoteWalk) addFolder(folder *tree.Node, dir string) {
	entries := make([]entry.Entry, len(folder.Children))
	for i, child := range folder.Children {
		entries[i] = w.view.Node(child)
	}
	if len(entries) == 0 && dir != "." && w.selection.Rule.SelectsAll() && w.selection.In == nil {
		w.remote.emptyFolders = append(w.remote.emptyFolders, dir)
	}
	for i, relative := range w.names.paths(dir, entries) {
		e := entries[i]
		isFolder := e.File == nil
		key := words.Composed(relative)
		switch {
		case relative == "":
		case isFolder && !w.remote.isWhole() && e.Name() == e.ID(): // its name is among what the listing lacks
		case w.skips(relative, isFolder, &w.remote.survey), w.skips(path.Join(dir, e.Name()), isFolder, &w.remote.survey):
			w.remote.leftAlone[key] = true
		case isFolder:
			w.remote.folders[key] = e.Folder
			w.addFolder(folder.Children[i], relative)
		case !w.selection.In.Holds(e), !w.checker.Matches(e.File.Lookup):
			w.remote.fileCount++
			w.remote.leftAlone[key] = true
			w.remote.unselected = append(w.remote.unselected, key)
		default:
			w.remote.fileCount++
			w.remote.files = append(w.remote.files, placedEntry{relative, e})
		}
	}
}

// findEmptyFolders asks for the folders that may be pruned and that a quick listing lacks.
func (g gatherer) findEmptyFolders(ctx context.Context, local *localSide, remote *remoteSide) error {
	if !g.options.Prune || !remote.isQuick {
		return nil
	}
	unlisted := slices.DeleteFunc(g.pair.record.Entries(), func(e record.Entry) bool {
		key, isFolder := strings.CutSuffix(e.Path, "/")
		return !isFolder || !e.Up.Owned || remote.hasFolder(key) || local.hasFolder(key) || local.leftAlone.covers(key) || remote.leftAlone.covers(key)
	})
	folders, errs := api.Each(unlisted, func(e record.Entry) (entry.Folder, error) { return g.server.folder(ctx, target.Literal(e.ID)) })
	for i, e := range unlisted {
		if errs[i] != nil && !entry.IsNotFound(errs[i]) {
			return errs[i]
		}
		if key := strings.TrimSuffix(e.Path, "/"); errs[i] == nil && folders[i].Path() == remote.shown(key) {
			remote.folders[key] = folders[i]
		}
	}
	return nil
}
