package catalog

import (
	"cmp"
	"context"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
)

// viewOfSet is View for a selection with a set. Without folders of its own it
// starts at the current folder, or at the root if part of the set lies elsewhere.
func (c *Catalog) viewOfSet(ctx context.Context, sel selection.Selection, fresh Freshness) (*View, error) {
	set := sel.In
	sel.In = nil
	fresh.Need = max(fresh.Need, snapshot.Details)
	if set.HasFolders() {
		fresh.Levels = 0 // a folder of the set is known by its path
	}
	ownFilesOnly := sel.NoRecurse && len(sel.Folders) == 0
	if len(sel.Folders) == 0 {
		sel.NoRecurse = false
		if c.place.Cwd.Outside || !set.IsWithin(c.place.Cwd) {
			sel.Folders = []target.Target{target.Root()}
		}
	}
	view, err := c.view(ctx, sel, fresh)
	if view == nil {
		return nil, err
	}
	// The set comes from the server, so it may have a file or a folder that is newer than the snapshot.
	lacking := view.lacking(set)
	if view.oldest != nil && !fresh.Offline && (len(lacking) > 0 || view.lacksFolderOf(set)) {
		fresh.MaxAge = 0
		view, err = c.view(ctx, sel, fresh)
		if view == nil {
			return nil, err
		}
		lacking = view.lacking(set)
	}
	if len(lacking) > 0 {
		err = cmp.Or[error](err, &api.IncompleteError{What: "files", Why: "the listing of its folder lacks " + lacking[0].Path()})
	}
	view.inSet = view.membership(set, ownFilesOnly)
	return view, cmp.Or(err, set.Short())
}

// lacking gives the set's files that belong in the view's folders, and are not there.
func (v *View) lacking(set *selection.Set) []entry.Entry {
	_, expected := set.Among(v.tops, !v.sel.NoRecurse)
	if len(expected) == 0 || v.folder == unseenFolder {
		return expected
	}
	present := map[string]bool{}
	for file, end := v.snap.FileRange(v.folder, !v.sel.NoRecurse); file < end; file++ {
		if id := v.snap.ID(file); set.HasFile(id) {
			present[id] = true
		}
	}
	return slices.DeleteFunc(expected, func(e entry.Entry) bool { return present[e.ID()] })
}

// lacksFolderOf reports a folder of the set that the view should hold, and does not have at its present path.
// It may just be empty, which only a new crawl can tell.
func (v *View) lacksFolderOf(set *selection.Set) bool {
	expected, _ := set.Among(v.tops, !v.sel.NoRecurse)
	return slices.ContainsFunc(expected, func(folder entry.Folder) bool {
		number, found := v.snap.FindFolder(folder.ID)
		return !found || !slices.Equal(v.snap.Path(number), folder.Names)
	})
}

func (v *View) membership(set *selection.Set, ownFilesOnly bool) func(file int) bool {
	snap := v.snap
	return func(file int) bool {
		if set.HasFile(snap.ID(file)) {
			return true
		}
		if !set.HasFolders() {
			return false
		}
		folder := entry.Folder{Names: snap.Path(snap.FolderOf(file))}
		return set.HasFolder(folder) || (!ownFilesOnly && set.Covers(folder))
	}
}
