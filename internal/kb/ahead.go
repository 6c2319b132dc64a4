package kb

import (
	"context"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
)

// This file saves round trips by asking ahead. From the remembered folders it guesses which
// requests a command will need, and starts them at once. The command then resolves its paths
// on the server as ever, and finds an answer waiting only if it asks the very same question.
// So a wrong guess costs a request, and can never give another folder's results.

// readingLookup may ask ahead. Call done when its work is over.
func (k *KB) readingLookup(ctx context.Context) (l *lookup, done func()) {
	ctx, cancel := context.WithCancel(ctx)
	l = k.lookup(ctx)
	l.readsOnly = true
	l.memory = &memory{known: k.options.Cache.KnownFolders(), seen: map[string]snapshot.KnownFolder{}}
	return l, func() {
		cancel()
		l.ahead.Wait()
		l.namesAhead.Wait()
		l.memory.save(k.options.Cache)
	}
}

// guessFolder gives the folder that a target named last time, and starts the requests that will check it.
func (l *lookup) guessFolder(target string) (entry.Folder, bool) {
	first, _, _ := strings.Cut(target, "/")
	switch {
	case l.options.Cache.Dir == "" || l.cwd.Outside || LooksLikeHit(first) || hasWildcard(target) || len(target) > maxTargetLength:
		return entry.Folder{}, false
	case strings.HasPrefix(target, api.FolderPrefix):
		return l.guessByID(target)
	}
	names := follow(l.cwd.Names, target)
	var folder entry.Folder
	if entry.HasPrefix(names, l.cwd.Names) {
		folder = l.cwd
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
		l.ahead.Go(func() { _, _ = l.folderByPath(entry.Folder{Names: names[:len(parent.Names)+1]}.Path()) })
		// A path in another case is resolved through its parents' listings.
		if !slices.Equal(folder.Names, names) {
			l.ahead.Go(func() { _, _ = l.folderRows(parent.ID) })
		}
	}
	return folder, true
}

func (l *lookup) guessByID(id string) (entry.Folder, bool) {
	var folder entry.Folder
	for _, step := range l.memory.chains()(id) {
		at := slices.IndexFunc(l.memory.known, func(f snapshot.KnownFolder) bool { return f.ID == step })
		if at < 0 {
			return entry.Folder{}, false
		}
		known := l.memory.known[at]
		folder = folder.Child(api.Folder{ID: known.ID, ParentID: known.ParentID, Name: known.Name})
		l.ahead.Go(func() { _, _ = l.folderInfo(step) })
	}
	return folder, true
}

// listAhead starts listing the folder that a target probably names.
func (l *lookup) listAhead(target string, kind entry.Kind) {
	folder, known := l.guessFolder(target)
	if !known || folder.IsRoot() || folder.Hidden {
		return
	}
	if kind != entry.Files {
		l.ahead.Go(func() { _, _ = l.folderRows(folder.ID) })
	}
	if kind != entry.Folders {
		l.ahead.Go(func() { _, _ = l.fileRows(api.FileQuery{ParentID: folder.ID}) })
	}
}

// listParentsAhead starts listing the folders that hold a few typed targets. Among many, the first round trip hardly counts.
func (l *lookup) listParentsAhead(targets []Target, kind entry.Kind) {
	const fewTargets = 8
	for _, target := range targets[:min(len(targets), fewTargets)] {
		dir, name := path.Split(target.Text)
		isName := name != "" && name != "." && name != ".."
		isID := dir == "" && (LooksLikeHit(name) || strings.HasPrefix(name, api.FilePrefix) || strings.HasPrefix(name, api.FolderPrefix))
		if isName && !isID {
			l.listAhead(path.Clean(dir), kind)
		}
	}
}
