package kb

import (
	"context"
	"slices"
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
