package lookup

import (
	"context"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
)

// Prefetching saves round trips. From the folders that earlier commands saw, it guesses which requests
// a command will need, and starts them at once. The command then resolves its paths on the server as ever,
// and finds an answer waiting only if it asks the very same question. So a wrong guess costs a request,
// and can never give another folder's results.

// NewPrefetching gives a Lookup that may prefetch, for a command that only reads. Call done when its work is over.
func NewPrefetching(ctx context.Context, source *Source) (l *Lookup, done func()) {
	ctx, cancel := context.WithCancel(ctx)
	l = New(ctx, source)
	l.memory = &memory{known: source.Cache.KnownFolders(), seen: map[string]snapshot.KnownFolder{}}
	return l, func() {
		cancel()
		l.prefetches.Wait()
		l.namePrefetches.Wait()
		l.memory.save(source.Cache)
	}
}

// Context ends when the Lookup is done.
func (l *Lookup) Context() context.Context { return l.ctx }

// Prefetch runs a request in the background. It must be one whose answer is remembered.
func (l *Lookup) Prefetch(request func()) { l.prefetches.Go(request) }

// GuessFolder gives the folder that a target named last time, and starts the requests that will check it.
func (l *Lookup) GuessFolder(cwd entry.Folder, t target.Target) (entry.Folder, bool) {
	switch {
	case l.source.Cache.Dir == "" || cwd.Outside || t.Results != nil || target.HasWildcard(t.Text) || len(t.Text) > target.MaxLength:
		return entry.Folder{}, false
	case t.FolderID != "":
		return l.guessByID(t.Text)
	}
	names := t.Names(cwd.Names)
	var folder entry.Folder
	if entry.HasPrefix(names, cwd.Names) {
		folder = cwd
	}
	var parents []entry.Folder
	for _, name := range names[len(folder.Names):] {
		child, known := l.memory.child(folder.ID, name)
		if !known {
			return entry.Folder{}, false
		}
		parents = append(parents, folder)
		folder = folder.Child(child)
	}
	for _, parent := range parents {
		l.Prefetch(func() { _, _ = l.FolderByPath(entry.Folder{Names: names[:len(parent.Names)+1]}.Path()) })
		// A path in another case is resolved through its parents' listings.
		if !slices.Equal(folder.Names, names) {
			l.Prefetch(func() { _, _ = l.folderRows(parent.ID) })
		}
	}
	return folder, true
}

func (l *Lookup) guessByID(id string) (entry.Folder, bool) {
	var folder entry.Folder
	for _, step := range l.memory.chains()(id) {
		at := slices.IndexFunc(l.memory.known, func(f snapshot.KnownFolder) bool { return f.ID == step })
		if at < 0 {
			return entry.Folder{}, false
		}
		known := l.memory.known[at]
		folder = folder.Child(api.Folder{ID: known.ID, ParentID: known.ParentID, Name: known.Name})
		l.Prefetch(func() { _, _ = l.FolderInfo(step) })
	}
	return folder, true
}

// PrefetchListing starts listing the folder that a target probably names.
func (l *Lookup) PrefetchListing(cwd entry.Folder, t target.Target, kind entry.Kind) {
	folder, known := l.GuessFolder(cwd, t)
	if !known || folder.IsRoot() || folder.Hidden {
		return
	}
	if kind != entry.Files {
		l.Prefetch(func() { _, _ = l.folderRows(folder.ID) })
	}
	if kind != entry.Folders {
		l.Prefetch(func() { _, _ = l.FileRows(api.FileQuery{ParentID: folder.ID}) })
	}
}
