package dirsync

import (
	"context"
	"fmt"
	"path"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
	"unique-cli/internal/tree"
)

// mayMoveFolder answers no to any doubt, since the files can still move one by one.
func (u *upward) mayMoveFolder(m *folderMove) bool {
	folder := u.remote.folders[m.fromKey()]
	if (!u.Delete && !m.changesOnlyCase()) || u.uploader.Resolver.CheckMovable(folder) != nil {
		return false
	}
	// A quick listing lacks the empty folders, so the server is asked whether the path is free.
	found, err := u.kb.Client().FolderByPath(u.ctx, u.remotePath(m.to))
	if err == nil {
		// A server that ignores case has no room for a second folder, with or without --delete.
		return found.ID == folder.ID
	}
	return u.Delete && api.NotFound(err) && u.holdsOnlyOurs(m.fromKey(), m.toKey())
}

// holdsOnlyOurs looks at all that is in and below a folder. The directory at counterpart stands for it.
func (u *upward) holdsOnlyOurs(key, counterpart string) bool {
	view, err := u.kb.Catalog.Inventory(u.ctx, u.remote.folders[key])
	if err != nil {
		return false
	}
	var isOurs func(node *tree.Node, below string) bool
	isOurs = func(node *tree.Node, below string) bool {
		entry := view.Node(node)
		switch {
		case entry.File != nil:
			return u.movable[entry.ID()]
		case len(node.Children) == 0:
			return u.record.Get(path.Join(key, below)+"/").ID == entry.ID() || u.isDirectory(path.Join(counterpart, below))
		}
		return !slices.ContainsFunc(node.Children, func(child *tree.Node) bool {
			return !isOurs(child, path.Join(below, words.Composed(view.Node(child).Name())))
		})
	}
	return isOurs(view.Tree(true), ".")
}

func (u *upward) folderMoveStep(m *folderMove, folder entry.Folder, parent transfer.UploadFolder) change.Step {
	step := change.Step{Action: change.Move, ID: folder.ID, Path: folder.Path(), Detail: u.remotePath(m.to)}
	step.Do = func(ctx context.Context, _ *change.Step) error {
		var update api.FolderUpdate
		if path.Base(m.fromKey()) != path.Base(m.toKey()) {
			update.Name = path.Base(m.to)
		}
		switch {
		case path.Dir(m.fromKey()) == path.Dir(m.toKey()):
		case path.Dir(m.to) == "." && u.pair.Folder == "/":
			update.ParentID = "null"
		case parent.ID == "":
			return transfer.ErrNoParent
		default:
			update.ParentID = api.TextValue(parent.ID)
		}
		if err := u.moves.checkFoldersMade(m.toKey()); err != nil {
			return err
		}
		if _, err := u.kb.Client().UpdateFolder(ctx, folder.ID, update); err != nil {
			return err
		}
		return u.folderHasMoved(m)
	}
	return step
}

// dropUnmovable is mostly about keys. A file keeps the key of its upload, and a folder has room for each key once.
func (u *upward) dropUnmovable(r *renames) error {
	type place struct{ dir, key string }
	entering := map[place]bool{}
	for _, from := range r.inOrder() {
		to := r.target[from]
		if to == nil {
			continue // it was left in place with its chain
		}
		neighbours, err := u.filesIn(path.Dir(to.key()))
		if err != nil {
			return catalog.NothingDone(err)
		}
		renamed := *from.remote.File
		renamed.Title = path.Base(to.path)
		there := place{path.Dir(to.key()), renamed.Key}
		changesFolder := path.Dir(from.key()) != there.dir
		isOtherFile := func(e entry.Entry) bool { return to.remote == nil || e.ID() != to.remote.ID() }
		holdsKey := func(e entry.Entry) bool { return e.File.Key == there.key && (isOtherFile(e) || !r.makesRoom(to)) }
		switch {
		case u.isFolderInTheWay(to), there.dir == "." && u.top.IsRoot(), slices.ContainsFunc(neighbours.ShownAs(renamed.Title), isOtherFile):
			r.unpair(from) // the upload names the conflict
		case transfer.FromConnector(&renamed):
			u.sendInstead(r, from, "under that name it would pass for a connector's file")
		case changesFolder && (entering[there] || slices.ContainsFunc(neighbours.Like(there.key), holdsKey)):
			u.sendInstead(r, from, "another file there was also uploaded as "+there.key)
		case changesFolder:
			entering[there] = true
		}
	}
	return nil
}

// makesRoom reports that a file goes to another folder, and can do so before the one that takes its path comes.
func (r *renames) makesRoom(f *pairedFile) bool {
	next := r.target[f]
	if next == nil || path.Dir(next.key()) == path.Dir(f.key()) {
		return false
	}
	for next != nil && next != f {
		next = r.target[next]
	}
	return next == nil
}

func (u *upward) filesIn(dir string) (entry.Listing, error) {
	folder, exists := u.remote.folders[dir]
	if dir == "." {
		folder, exists = u.top, !u.top.IsRoot()
	}
	if !exists {
		return entry.Listing{}, nil
	}
	return u.uploader.Resolver.Lookup.Files(folder)
}

// sendInstead hands the metadata of a file that cannot move to a new upload. Versions cannot be handed over, so they keep the old file.
func (u *upward) sendInstead(r *renames, from *pairedFile, why string) {
	to := r.target[from]
	cannotMove := fmt.Sprintf("it cannot follow the rename to %s, because %s", u.shown(to.path), why)
	if u.inSource(from) || u.inDestination(to) {
		u.leaveInPlace(r, from, from.remote.Path()+": "+cannotMove)
		return
	}
	r.unpair(from)
	to.inherited = from.usersMetadata()
	u.kb.Note(fmt.Sprintf("%s: %s; a new file gets its metadata", from.remote.Path(), cannotMove))
	if versions, _, err := u.kb.Client().Versions(u.ctx, from.remote.ID(), 0, 1); len(versions) > 0 || (err != nil && !api.NotFound(err)) {
		r.doubts[from] = fmt.Sprintf("%s took its place, but not its versions", u.remotePath(to.path))
	}
}

// leaveInPlace is for a file that cannot move, where a path gets another file's content. Metadata would
// then describe the wrong document, so all files of the chain wait for a person, unless theirs is equal.
func (u *upward) leaveInPlace(r *renames, from *pairedFile, cannotMove string) {
	const outcome = "each path keeps its id and metadata, and gets the new content"
	chain := r.chainOf(from)
	differs := metadataDiffers(chain)
	if u.Force || !differs {
		u.kb.Note(cannotMove + "; " + outcome)
	}
	for _, f := range chain {
		if differs || f == from {
			r.unpair(f)
		}
		switch {
		case differs && !u.inSource(f):
			r.doubts[f] = "its rename cannot be followed, and no other file has its metadata"
		case differs && !u.Force:
			f.conflict = conflictf("%s; with --force, %s", cannotMove, outcome)
		}
	}
}

func (u *upward) moveFile(ctx context.Context, f *pairedFile, to string) error {
	folder := u.folders[path.Dir(words.Composed(to))]
	if folder.Folder == nil || folder.ID == "" {
		return transfer.ErrNoParent
	}
	client, planned := u.kb.Client(), f.move.listed
	before, err := client.FileByID(ctx, planned.ID())
	if err != nil {
		return err
	}
	if before == nil || hasLeft(planned, before) {
		return errMovedMeanwhile()
	}
	moved := *planned.File
	moved.Title = f.remote.Name()
	if to != f.path {
		moved.Title = path.Base(to)
	}
	var update api.FileUpdate
	if moved.Title != planned.Name() {
		update.Title = moved.Title
	}
	if folder.ID != planned.Folder.ID {
		update.OwnerID = folder.ID
	}
	if err := client.UpdateFile(ctx, moved.ID, update); err != nil {
		return err
	}
	// A move changes the file's time. Noting the new one spares the next run from fetching the bytes to compare them.
	if f.known.Remote.Proves(before) {
		if after, _ := client.FileByID(ctx, moved.ID); after != nil && after.Size() == before.Size() {
			moved.UpdatedAt = after.UpdatedAt
			f.known.Remote = record.ListingOf(after)
		}
	}
	f.move.listed = entry.Entry{Folder: *folder.Folder, File: &moved}
	if to == f.path {
		f.remote = &f.move.listed
	}
	return nil
}
