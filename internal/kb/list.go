package kb

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"unique-cli/internal/scope"
)

// Children lists a folder's subfolders, then its files.
func (k *KB) Children(ctx context.Context, target string, kind Kind) ([]Entry, error) {
	l, done := k.readingLookup(ctx)
	defer done()
	l.listAhead(target, kind)
	folder, err := l.folder(target)
	if err != nil {
		return nil, err
	}
	folders, files, err := l.contents(folder, kind)
	return slices.Concat(folders.entries, files.entries), err
}

// List gives a folder's own entries or, if the target is no folder, what it matches.
// The rule applies to files only, because folders have no metadata.
func (k *KB) List(ctx context.Context, sel Selection) ([]Entry, error) {
	target := sel.folder()
	l, done := k.readingLookup(ctx)
	defer done()
	l.listAhead(target, Either)
	entry, err := l.literal(target, Folders)
	var entries []Entry
	switch {
	case err == nil && entry.Folder.IsRoot() && k.options.Guard != nil:
		entries, err = l.scopeTop()
	case err == nil && !l.isHit(target):
		var folders, files listing
		folders, files, err = l.contents(entry.Folder, Either)
		entries = slices.Concat(folders.entries, files.entries)
	case err == nil || isNotFound(err):
		if entries, err = l.expand(target, Either); err != nil {
			return nil, err
		}
	}
	checker := sel.checker()
	return keep(entries, func(e Entry) bool { return e.File == nil || checker.Matches(e.File.Lookup) }), err
}

// scopeTop is the root under a task's scope: the folders and files that the scope names.
func (l *lookup) scopeTop() (entries []Entry, err error) {
	folderIDs, fileIDs, alone := l.options.Guard.Top()
	if !alone {
		var top listing
		top, err = l.subfolders(Folder{})
		entries = top.entries
	}
	found, errs := each(slices.Concat(folderIDs, fileIDs), func(id string) (Entry, error) { return l.literal(id, Either) })
	var named []Entry
	for i, entry := range found {
		// The rule may name a file that is gone, or that another of its conditions rules out.
		denial, denied := errors.AsType[*scope.DeniedError](errs[i])
		if errs[i] == nil {
			named = append(named, entry)
		} else if !isNotFound(errs[i]) && (!denied || denial.Unchecked) {
			return nil, errs[i]
		}
	}
	slices.SortStableFunc(named, func(a, b Entry) int { return cmp.Compare(a.Path(), b.Path()) })
	isFile := func(e Entry) bool { return e.File != nil }
	return slices.Concat(entries, slices.DeleteFunc(slices.Clone(named), isFile), keep(named, isFile)), err
}
