package kb

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/syncrecord"
	"unique-cli/internal/tree"
)

// largePair is the number of recorded files from which a quick listing is tried first.
// The thorough one costs two more requests for every folder.
const largePair = 1000

// remoteSide is the folder of a sync, as the listing found it.
type remoteSide struct {
	folders map[string]Folder
	// emptyFolders holds the paths of the folders without any entry.
	emptyFolders []string
	// listed holds the id of every file, also of those that the run leaves out.
	listed    map[string]bool
	fileCount int
}

// listFolder lists the folder from live data. With an *api.IncompleteError it returns what it could read.
func (s *syncer) listFolder() (*View, error) {
	if len(s.missing) > 0 {
		return nil, nil
	}
	recorded := slices.DeleteFunc(s.record.Entries(), func(e syncrecord.Entry) bool { return e.Content.IsZero() })
	if len(recorded) >= largePair && !s.options.Cache.RecentMove() {
		view, err := s.crawl(s.ctx, s.top, Selection{}, snapshot.Scope{})
		if !api.Usable(err) || (err == nil && s.isEnough(view, recorded)) {
			return view, err
		}
	}
	return s.crawl(s.ctx, s.top, Selection{}, wholeScope(s.top))
}

// isEnough judges a listing by folder path. That lacks the files without such a path, and for
// a while those in a folder that has been moved. It will do if there is no sign of either.
func (s *syncer) isEnough(view *View, recorded []syncrecord.Entry) bool {
	listed := view.ids()
	if slices.ContainsFunc(recorded, func(e syncrecord.Entry) bool { return !listed[e.ID] }) {
		return false
	}
	if !s.Down || s.top.IsRoot() {
		return true // an upload lists its own folder first, and the root's listing has every file
	}
	unplaced, err := s.lookup.files(noFolder())
	inside, errs := each(unplaced.entries, func(e Entry) (bool, error) {
		if !strings.HasPrefix(e.File.OwnerID, api.FolderPrefix) {
			return false, nil
		}
		owner, err := s.climb(e.File.OwnerID, nil)
		return hasPrefix(owner.Names, s.top.Names), err
	})
	return cmp.Or(err, cmp.Or(errs...)) == nil && !slices.Contains(inside, true)
}

func (v *View) ids() map[string]bool {
	ids := map[string]bool{}
	for entry := range v.Entries() {
		ids[entry.ID()] = true
	}
	return ids
}

// addRemoteFiles gives each entry of the listing its local path. The view is nil if the folder does not exist yet.
func (s *syncer) addRemoteFiles(view *View, isWhole bool) {
	s.remote.folders = map[string]Folder{}
	if view == nil {
		return
	}
	s.remote.listed = view.ids()
	walk := remoteWalk{syncer: s, view: view, isWhole: isWhole, names: newSyncNames(s, isWhole)}
	walk.addFolder(view.Tree(true), ".")
}

type remoteWalk struct {
	*syncer
	view    *View
	isWhole bool
	names   syncNames
}

func (w remoteWalk) addFolder(folder *tree.Node, dir string) {
	entries := make([]Entry, len(folder.Children))
	for i, child := range folder.Children {
		entries[i] = w.view.Node(child)
	}
	if len(entries) == 0 && dir != "." {
		w.remote.emptyFolders = append(w.remote.emptyFolders, dir)
	}
	checker := w.selection.checker()
	for i, relative := range w.names.paths(dir, entries) {
		entry := entries[i]
		isFolder := entry.File == nil
		key := composed(relative)
		switch {
		case relative == "":
		case isFolder && !w.isWhole && entry.Name() == entry.ID(): // its name is among what the listing lacks
		case w.skips(relative, isFolder, w.Down), w.skips(path.Join(dir, entry.Name()), isFolder, w.Down):
			w.leftAlone[key] = true
		case isFolder:
			w.remote.folders[key] = entry.Folder
			w.addFolder(folder.Children[i], relative)
		case !checker.Matches(entry.File.Lookup):
			w.remote.fileCount++
			w.leftAlone[key] = true
		default:
			w.remote.fileCount++
			w.file(relative).remote = &entry
		}
	}
}
