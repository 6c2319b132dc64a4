package dirsync

import (
	"cmp"
	"path"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/text/words"
	"unique-cli/internal/tree"
	"unique-cli/internal/uql"
)

// largePair is the number of recorded files from which a quick listing is tried first.
// The thorough one costs two more requests for every folder.
const largePair = 1000

// remoteSide is the folder of a sync, as the listing found it.
type remoteSide struct {
	folders map[string]entry.Folder
	// emptyFolders holds the paths of the folders without any entry.
	emptyFolders []string
	// unselected holds the paths of the files that the filter leaves out.
	unselected []string
	// listed holds the id of every file, also of those that the run leaves out.
	listed    map[string]bool
	fileCount int
	// isWhole is set if nothing failed, and isQuick if the listing went by folder path, and so lacks the empty folders.
	isWhole, isQuick bool
}

// listFolder lists the folder from live data. With an *api.IncompleteError it returns what it could read.
func (s *syncer) listFolder() (*catalog.View, error) {
	if len(s.missing) > 0 {
		return nil, nil
	}
	recorded := slices.DeleteFunc(s.record.Entries(), func(e record.Entry) bool { return e.Content.IsZero() })
	if len(recorded) >= largePair {
		view, err := s.kb.Catalog.QuickInventory(s.ctx, s.top)
		if !api.Usable(err) || (err == nil && view != nil && s.isEnough(view, recorded)) {
			s.remote.isQuick = true
			return view, err
		}
	}
	return s.kb.Catalog.Inventory(s.ctx, s.top)
}

// isEnough judges a listing by folder path. That lacks the files without such a path, and for
// a while those in a folder that has been moved. It will do if there is no sign of either.
func (s *syncer) isEnough(view *catalog.View, recorded []record.Entry) bool {
	listed := idsIn(view)
	if slices.ContainsFunc(recorded, func(e record.Entry) bool { return !listed[e.ID] }) {
		return false
	}
	if !s.Down || s.top.IsRoot() {
		return true // an upload lists its own folder first, and the root's listing has every file
	}
	lacksSome, err := s.kb.Catalog.HoldsUnplacedFiles(s.ctx, s.top)
	return err == nil && !lacksSome
}

func idsIn(v *catalog.View) map[string]bool {
	ids := map[string]bool{}
	for entry := range v.Entries() {
		ids[entry.ID()] = true
	}
	return ids
}

// addRemoteFiles gives each entry of the listing its local path. The view is nil if the folder does not exist yet.
func (s *syncer) addRemoteFiles(view *catalog.View, isWhole bool) {
	s.remote.isWhole = isWhole
	s.remote.folders = map[string]entry.Folder{}
	if view == nil {
		return
	}
	s.remote.listed = idsIn(view)
	walk := remoteWalk{syncer: s, view: view, names: newPathNames(s, isWhole)}
	walk.checker = cmp.Or(s.selection.Checker, uql.NewChecker(s.selection.Rule))
	walk.addFolder(view.Tree(true), ".")
}

type remoteWalk struct {
	*syncer
	view    *catalog.View
	names   pathNames
	checker *uql.Checker
}

func (w remoteWalk) addFolder(folder *tree.Node, dir string) {
	entries := make([]entry.Entry, len(folder.Children))
	for i, child := range folder.Children {
		entries[i] = w.view.Node(child)
	}
	if len(entries) == 0 && dir != "." {
		w.remote.emptyFolders = append(w.remote.emptyFolders, dir)
	}
	for i, relative := range w.names.paths(dir, entries) {
		e := entries[i]
		isFolder := e.File == nil
		key := words.Composed(relative)
		switch {
		case relative == "":
		case isFolder && !w.remote.isWhole && e.Name() == e.ID(): // its name is among what the listing lacks
		case w.skips(relative, isFolder, w.Down), w.skips(path.Join(dir, e.Name()), isFolder, w.Down):
			w.leftAlone[key] = true
		case isFolder:
			w.remote.folders[key] = e.Folder
			w.addFolder(folder.Children[i], relative)
		case !w.selection.In.Holds(e), !w.checker.Matches(e.File.Lookup):
			w.remote.fileCount++
			w.leftAlone[key] = true
			w.remote.unselected = append(w.remote.unselected, key)
		default:
			w.remote.fileCount++
			w.file(relative).remote = &e
		}
	}
}
