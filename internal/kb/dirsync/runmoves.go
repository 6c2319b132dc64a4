package dirsync

import (
	"cmp"
	"context"
	"errors"
	"path"
	"strings"

	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/text/words"
)

// pendingMoves holds the keys that a file has yet to leave, and with a slash those that a folder has yet to reach.
type pendingMoves struct{ syncedSet }

var errNotMoved = errors.New("it was left as it is, because a move that must come first has failed")

func (p *pendingMoves) check(key string) error {
	if p.has(key) {
		return errNotMoved
	}
	return nil
}

// checkParents fails if a folder above a path is not where the plan has it.
func (p *pendingMoves) checkParents(key string) (err error) {
	for dir := path.Dir(key); dir != "." && err == nil; dir = path.Dir(dir) {
		err = p.check(dir + "/")
	}
	return err
}

// checkFile fails if the destination does not have at a file's path what the plan has there.
func (p *pendingMoves) checkFile(f *pairedFile) error {
	if f.move != nil && f.move.at != f.path {
		return errNotMoved
	}
	return cmp.Or(p.check(f.key()), p.checkParents(f.key()))
}

func (r *runner) moveFolder(ctx context.Context, s step) error {
	if err := r.writer.moveFolder(ctx, s); err != nil {
		return err
	}
	r.pending.set(s.folderMove.toKey()+"/", false)
	for _, key := range s.folderMove.outdated {
		if err := r.record.Forget(key); err != nil {
			return err
		}
	}
	return nil
}

func (r *runner) moveFile(ctx context.Context, f *pairedFile) error {
	if other := f.move.setsAside; other != nil {
		if err := r.relocate(ctx, other, asidePath(other)); err != nil {
			return err
		}
	}
	return r.relocate(ctx, f, f.path)
}

// asidePath is where a file waits while the others of its cycle move.
func asidePath(f *pairedFile) string {
	const letters = 8
	extension := path.Ext(f.move.at)
	return path.Join(path.Dir(f.move.at), "moving-"+strings.ToLower(f.known.ID[max(0, len(f.known.ID)-letters):])+extension)
}

// relocate has the file in the record at both paths while it moves, so that a kill cannot lose it.
func (r *runner) relocate(ctx context.Context, f *pairedFile, to string) error {
	oldKey, newKey := words.Composed(f.move.at), words.Composed(to)
	if err := cmp.Or(r.pending.check(newKey), r.pending.checkParents(newKey), r.pending.checkParents(oldKey)); err != nil {
		return err
	}
	entryAtNewPath := func() record.Entry {
		entry := f.known
		if to != f.path {
			entry.Path = newKey
			entry.Name = "" // or a later run would keep the file at this path
		}
		return entry
	}
	if err := r.record.Put(entryAtNewPath()); err != nil {
		return err
	}
	if err := r.writer.moveFile(ctx, f, to); err != nil {
		return err
	}
	f.move.at = to
	defer r.pending.set(oldKey, false)
	return cmp.Or(r.record.Put(entryAtNewPath()), r.record.Forget(oldKey))
}
