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
	r.dropBlocked()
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
	// leaving holds the ids of the files that this run may take out of their folders.
	leaving := map[string]bool{}
	for _, f := range r.left {
		to := r.target[f]
		leaving[f.remote.ID()] = (to == nil && !u.source.has(f)) || (to != nil && path.Dir(to.key()) != path.Dir(f.key()))
	}
	for _, from := range r.inOrder() {
		to := r.target[from]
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
			u.sendInstead(ctx, r, from, obstacle{why: "under that name it would pass for a connector's file", advice: undoRenames})
		case changesFolder && (entering[there] || slices.ContainsFunc(neighbours.Like(there.key), holdsKey)):
			taken := obstacle{why: "another file there was also uploaded as " + there.key, advice: undoRenames}
			if slices.ContainsFunc(neighbours.Like(there.key), func(e entry.Entry) bool { return leaving[e.ID()] }) {
				taken.advice = "run again once that has left the folder, " + undoRenames
			}
			u.sendInstead(ctx, r, from, taken)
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
func (u upRules) sendInstead(ctx context.Context, r *renames, from *pairedFile, reason obstacle) {
	to := r.target[from]
	r.unpair(from)
	if u.source.has(from) || u.destination.has(to) {
		r.obstacles[from] = reason
		return
	}
	to.inherited = from.usersMetadata()
	u.report.note(fmt.Sprintf("%s; a new file gets its metadata", r.cannotFollow(trace{from: from, to: to}, reason.why)))
	if u.ask.mayHaveVersions(ctx, from.remote.ID()) {
		r.doubts[from] = fmt.Sprintf("%s took its place, but not its versions", u.remote.shown(to.path))
	}
}
