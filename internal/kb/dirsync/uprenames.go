package dirsync

import (
	"context"
	"fmt"
	"path"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
)

func (u upRules) findRenames(directories []*folderMove) *renames {
	r := newRenames(u.state)
	r.pairByContent(directories)
	r.dropUnfounded()
	return r
}

func (upRules) costOfCopying() string { return ", and the metadata and versions stay with the old one" }

// mayMoveFolder answers no to any doubt, since the files can still move one by one.
func (u upRules) mayMoveFolder(ctx context.Context, m *folderMove) bool {
	folder := u.remote.folders[m.fromKey()]
	if (!u.Delete && !m.changesOnlyCase()) || !u.ask.isMovable(folder) {
		return false
	}
	// A quick listing lacks the empty folders, so the server is asked whether the path is free.
	id, err := u.ask.folderIDAt(ctx, u.remote.shown(m.to))
	if err == nil {
		// A server that ignores case has no room for a second folder, with or without --delete.
		return id == folder.ID
	}
	return u.Delete && api.NotFound(err) && u.holdsOnlyOurs(ctx, m.fromKey(), m.toKey())
}

// holdsOnlyOurs looks at all that is in and below a folder. The directory at counterpart stands for it.
func (u upRules) holdsOnlyOurs(ctx context.Context, key, counterpart string) bool {
	leaves, err := u.ask.leavesOf(ctx, u.remote.folders[key])
	return err == nil && !slices.ContainsFunc(leaves, func(leaf placedEntry) bool {
		if leaf.entry.File != nil {
			return !u.movable[leaf.entry.ID()]
		}
		return u.record.Get(path.Join(key, leaf.path)+"/").ID != leaf.entry.ID() && !u.local.hasFolder(path.Join(counterpart, leaf.path))
	})
}

// dropUnmovable is mostly about keys. A file keeps the key of its upload, and a folder has room for each key once.
func (u upRules) dropUnmovable(ctx context.Context, r *renames) error {
	type place struct{ dir, key string }
	entering := map[place]bool{}
	for _, from := range r.inOrder() {
		to := r.target[from]
		if to == nil {
			continue // it was left in place with its chain
		}
		neighbours, err := u.filesIn(path.Dir(to.key()))
		if err != nil {
			return err
		}
		renamed := *from.remote.File
		renamed.Title = path.Base(to.path)
		there := place{path.Dir(to.key()), renamed.Key}
		changesFolder := path.Dir(from.key()) != there.dir
		isOtherFile := func(e entry.Entry) bool { return to.remote == nil || e.ID() != to.remote.ID() }
		holdsKey := func(e entry.Entry) bool { return e.File.Key == there.key && (isOtherFile(e) || !r.makesRoom(to)) }
		switch {
		case u.isFolderInTheWay(to), there.dir == "." && u.remote.top.IsRoot(), slices.ContainsFunc(neighbours.ShownAs(renamed.Title), isOtherFile):
			r.unpair(from) // the upload names the conflict
		case transfer.FromConnector(&renamed):
			u.sendInstead(ctx, r, from, "under that name it would pass for a connector's file")
		case changesFolder && (entering[there] || slices.ContainsFunc(neighbours.Like(there.key), holdsKey)):
			u.sendInstead(ctx, r, from, "another file there was also uploaded as "+there.key)
		case changesFolder:
			entering[there] = true
		}
	}
	return nil
}

func (u upRules) filesIn(dir string) (entry.Listing, error) {
	folder, exists := u.remote.folders[dir]
	if dir == "." {
		folder, exists = u.remote.top, !u.remote.top.IsRoot()
	}
	if !exists {
		return entry.Listing{}, nil
	}
	return u.ask.filesIn(folder)
}

// sendInstead hands the metadata of a file that cannot move to a new upload. Versions cannot be handed over, so they keep the old file.
func (u upRules) sendInstead(ctx context.Context, r *renames, from *pairedFile, why string) {
	to := r.target[from]
	cannotMove := fmt.Sprintf("it cannot follow the rename to %s, because %s", u.local.shown(to.path), why)
	if u.source.has(from) || u.destination.has(to) {
		u.leaveInPlace(r, from, from.remote.Path()+": "+cannotMove)
		return
	}
	r.unpair(from)
	to.inherited = from.usersMetadata()
	u.report.note(fmt.Sprintf("%s: %s; a new file gets its metadata", from.remote.Path(), cannotMove))
	if u.ask.mayHaveVersions(ctx, from.remote.ID()) {
		r.doubts[from] = fmt.Sprintf("%s took its place, but not its versions", u.remote.shown(to.path))
	}
}

// leaveInPlace is for a file that cannot move, where a path gets another file's content. Metadata would
// then describe the wrong document, so all files of the chain wait for a person, unless theirs is equal.
func (u upRules) leaveInPlace(r *renames, from *pairedFile, cannotMove string) {
	const outcome = "each path keeps its id and metadata, and gets the new content"
	chain := r.chainOf(from)
	differs := metadataDiffers(chain)
	if u.Force || !differs {
		u.report.note(cannotMove + "; " + outcome)
	}
	for _, f := range chain {
		if differs || f == from {
			r.unpair(f)
		}
		switch {
		case differs && !u.source.has(f):
			r.doubts[f] = "its rename cannot be followed, and no other file has its metadata"
		case differs && !u.Force:
			f.conflict = conflictf("%s; with --force, %s", cannotMove, outcome)
		}
	}
}
