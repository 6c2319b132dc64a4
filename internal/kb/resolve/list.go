package resolve

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/kb/target"
)

// Children lists a folder's subfolders, then its files.
func (p *Place) Children(ctx context.Context, t target.Target, kind entry.Kind) ([]entry.Entry, error) {
	r, done := p.Prefetching(ctx)
	defer done()
	r.Lookup.PrefetchListing(p.Cwd, t, kind)
	folder, err := r.folder(t)
	if err != nil {
		return nil, err
	}
	folders, files, err := r.Lookup.Contents(folder, kind)
	return slices.Concat(folders.Entries, files.Entries), err
}

// Contents lists the subfolders and then the files of a folder that has been found already.
func (p *Place) Contents(ctx context.Context, folder entry.Folder) ([]entry.Entry, error) {
	return p.Resolver(ctx, ToChange).EntriesOf(folder)
}

// EntriesOf lists a folder's subfolders, then its files.
func (r *Resolver) EntriesOf(folder entry.Folder) ([]entry.Entry, error) {
	if folder.IsRoot() && r.place.Guard != nil {
		return r.scopeTop()
	}
	folders, files, err := r.Lookup.Contents(folder, entry.Either)
	return slices.Concat(folders.Entries, files.Entries), err
}

// Trail gives the folders from the root down to the one that a target names.
func (p *Place) Trail(ctx context.Context, t target.Target) ([]entry.Folder, error) {
	r := p.Resolver(ctx, ToChange)
	folder, err := r.folder(t)
	var trail []entry.Folder
	for err == nil && !folder.IsRoot() && len(trail) < api.MaxFolderDepth {
		trail = append(trail, folder)
		folder, err = r.Lookup.Climb(folder.ParentID, nil)
	}
	trail = append(trail, entry.Folder{})
	slices.Reverse(trail)
	return trail, err
}

// Listed gives a folder's entries, or else what the target matches. A result stands for its file.
func (r *Resolver) Listed(t target.Target) ([]entry.Entry, error) {
	if r.isResult(t) || t.IsSeveralResults() {
		return r.expand(t, entry.Either)
	}
	e, err := r.Literal(t, entry.Folders)
	switch {
	case err == nil:
		return r.EntriesOf(e.Folder)
	case entry.IsNotFound(err):
		return r.expand(t, entry.Either)
	}
	return nil, err
}

// scopeTop is the root under a task's scope: the folders and files that the scope names.
func (r *Resolver) scopeTop() (entries []entry.Entry, err error) {
	folderIDs, fileIDs, alone := r.place.Guard.Top()
	if !alone {
		var top entry.Listing
		top, err = r.Lookup.Subfolders(entry.Folder{})
		entries = top.Entries
	}
	found, errs := api.Each(slices.Concat(folderIDs, fileIDs), func(id string) (entry.Entry, error) { return r.Literal(target.Literal(id), entry.Either) })
	var named []entry.Entry
	for i, item := range found {
		// The rule may name a file that is gone, or that another of its conditions rules out.
		denial, denied := errors.AsType[*scope.DeniedError](errs[i])
		if errs[i] == nil {
			named = append(named, item)
		} else if !entry.IsNotFound(errs[i]) && (!denied || denial.Unchecked) {
			return nil, errs[i]
		}
	}
	slices.SortStableFunc(named, func(a, b entry.Entry) int { return cmp.Compare(a.Path(), b.Path()) })
	isFile := func(e entry.Entry) bool { return e.File != nil }
	return slices.Concat(entries, slices.DeleteFunc(slices.Clone(named), isFile), entry.Keep(named, isFile)), err
}

func (r *Resolver) isResult(t target.Target) bool {
	id, _ := r.place.FileID(t)
	return t.IsOneResult() && id != ""
}
