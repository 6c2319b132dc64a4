package kb

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/scope"
)

// Children lists a folder's subfolders, then its files.
func (k *KB) Children(ctx context.Context, target string, kind entry.Kind) ([]entry.Entry, error) {
	l, done := k.readingLookup(ctx)
	defer done()
	l.listAhead(target, kind)
	folder, err := l.folder(target)
	if err != nil {
		return nil, err
	}
	folders, files, err := l.contents(folder, kind)
	return slices.Concat(folders.Entries, files.Entries), err
}

// Contents lists the subfolders and then the files of a folder that has been found already.
func (k *KB) Contents(ctx context.Context, folder entry.Folder) ([]entry.Entry, error) {
	return k.lookup(ctx).entriesOf(folder)
}

func (l *lookup) entriesOf(folder entry.Folder) ([]entry.Entry, error) {
	if folder.IsRoot() && l.options.Guard != nil {
		return l.scopeTop()
	}
	folders, files, err := l.contents(folder, entry.Either)
	return slices.Concat(folders.Entries, files.Entries), err
}

// Trail gives the folders from the root down to the one that a target names.
func (k *KB) Trail(ctx context.Context, target string) ([]entry.Folder, error) {
	l := k.lookup(ctx)
	folder, err := l.folder(target)
	var trail []entry.Folder
	for err == nil && !folder.IsRoot() && len(trail) < api.MaxFolderDepth {
		trail = append(trail, folder)
		folder, err = l.climb(folder.ParentID, nil)
	}
	trail = append(trail, entry.Folder{})
	slices.Reverse(trail)
	return trail, err
}

// List gives a folder's own entries or, if the target is no folder, what it matches.
// The rule applies to files only, because folders have no metadata.
func (k *KB) List(ctx context.Context, sel Selection) ([]entry.Entry, error) {
	l, done := k.readingLookup(ctx)
	defer done()
	if sel.In != nil && len(sel.Folders) == 0 {
		entries, err := l.listSet(sel.In)
		return sel.passing(entries), err
	}
	l.listAhead(sel.folder(), entry.Either)
	entries, err := l.named(sel.folder())
	if !api.Usable(err) {
		return nil, err
	}
	if sel.In != nil {
		entries = entry.Keep(entries, func(e entry.Entry) bool { return (e.File != nil && sel.In.Holds(e)) || sel.In.covers(e.Folder) })
	}
	return sel.passing(entries), cmp.Or(err, sel.In.Short())
}

// listSet gives a set's files, wherever they are, and its folders' own entries.
func (l *lookup) listSet(set *Set) ([]entry.Entry, error) {
	inFolders, errs := api.Each(set.folders, l.entriesOf)
	for _, err := range errs {
		if !api.Usable(err) {
			return nil, err
		}
	}
	return entry.DistinctByPath(slices.Concat(append(inFolders, set.files)...)), cmp.Or(append(errs, set.short)...)
}

// named gives a folder's entries, or else what the target matches. A result stands for its file.
func (l *lookup) named(target string) ([]entry.Entry, error) {
	if l.isHit(target) || l.IsRange(l.ctx, target) {
		return l.expand(target, entry.Either)
	}
	e, err := l.literal(target, entry.Folders)
	switch {
	case err == nil:
		return l.entriesOf(e.Folder)
	case entry.IsNotFound(err):
		return l.expand(target, entry.Either)
	}
	return nil, err
}

// scopeTop is the root under a task's scope: the folders and files that the scope names.
func (l *lookup) scopeTop() (entries []entry.Entry, err error) {
	folderIDs, fileIDs, alone := l.options.Guard.Top()
	if !alone {
		var top entry.Listing
		top, err = l.subfolders(entry.Folder{})
		entries = top.Entries
	}
	found, errs := api.Each(slices.Concat(folderIDs, fileIDs), func(id string) (entry.Entry, error) { return l.literal(id, entry.Either) })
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
