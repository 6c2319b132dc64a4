package dirsync

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"strings"
	"sync"

	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/text/words"
)

// moves is what a run moves in the destination. The rest of the plan is made as if that had
// already happened, so a file that was also edited, or is in conflict, is judged like any other.
type moves struct {
	// folders is by the new path.
	folders        map[string]*folderMove
	foldersInOrder []*folderMove
	// files has each file after the one whose path it takes.
	files []*pairedFile
	// vacated holds the paths that a file or a folder leaves, and stirred the directories that a file leaves or enters.
	vacated, stirred map[string]bool

	mu sync.Mutex
	// awaited holds the paths that a file has yet to leave, and with a slash those that a folder has yet to reach.
	awaited map[string]bool
}

// move is the way of one file.
type move struct {
	// at is the path that the file has now, once the folders have moved.
	at string
	// listed is the server's file as it is now, for a move on the server.
	listed entry.Entry
	// takesOver is set if another file must leave the new path first.
	takesOver bool
	// setsAside is that other file, if the two are in a ring such as a swap.
	setsAside *pairedFile
}

func newMoves() moves {
	return moves{folders: map[string]*folderMove{}, vacated: map[string]bool{}, stirred: map[string]bool{}, awaited: map[string]bool{}}
}

func (m *moves) addFolder(folder *folderMove) {
	m.folders[folder.toKey()] = folder
	m.foldersInOrder = append(m.foldersInOrder, folder)
	m.vacated[folder.fromKey()] = true
	m.awaited[folder.toKey()+"/"] = true
}

func (m *moves) markMade(key string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.awaited, key)
}

func (m *moves) check(key string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.awaited[key] {
		return errNotMoved
	}
	return nil
}

var errNotMoved = errors.New("it was left as it is, because a move that must come first has failed")

// checkFoldersMade fails if a folder above a path is not where the plan has it.
func (m *moves) checkFoldersMade(key string) (err error) {
	for dir := path.Dir(key); dir != "." && err == nil; dir = path.Dir(dir) {
		err = m.check(dir + "/")
	}
	return err
}

// checkMade fails if the destination does not have at a file's path what the plan has there.
func (m *moves) checkMade(f *pairedFile) error {
	if f.move != nil && f.move.at != f.path {
		return errNotMoved
	}
	return cmp.Or(m.check(f.key()), m.checkFoldersMade(f.key()))
}

// followRenames plans the moves. Without --delete it only says that there would be some.
func (s *syncer) followRenames(direction direction) error {
	r := s.findRenames(nil)
	directories := r.directories()
	if err := s.moveFolders(direction, directories); err != nil {
		return err
	}
	if len(directories) > 0 {
		r = s.findRenames(directories)
	}
	if !s.Delete {
		r.noteLikelyRenames()
		return nil
	}
	if err := direction.dropUnmovable(r); err != nil {
		return err
	}
	r.dropUnfounded()
	for f, doubt := range r.doubts {
		f.known.Doubt = doubt
		if err := s.record.Put(f.known); err != nil {
			return err
		}
	}
	return s.moveFiles(r)
}

func (r *renames) noteLikelyRenames() {
	for _, from := range r.inOrder() {
		if to := r.target[from]; !r.inSource(from) && !r.inDestination(to) {
			note := fmt.Sprintf("it looks like a rename of %s, such as %s to %s. Only a run with --delete moves files: this one keeps both copies",
				words.Count(len(r.target), "file"), from.path, to.path)
			if !r.Down {
				note += ", and the metadata and versions stay with the old one"
			}
			r.inform(note)
			return
		}
	}
}

// take removes the destination's file from a path, and gives it with all that is known of it.
func (s *syncer) take(f *pairedFile) pairedFile {
	taken := *f
	if s.Down {
		taken.origin = cmp.Or(f.origin, s.shown(f.path))
		f.local = nil
	} else {
		taken.origin = cmp.Or(f.origin, f.remote.Path())
		f.remote = nil
	}
	f.known = record.Entry{Path: f.key()}
	f.origin = ""
	return taken
}

func (s *syncer) give(f *pairedFile, taken pairedFile) {
	if s.Down {
		f.local = taken.local
	} else {
		f.remote = taken.remote
	}
	taken.known.Path = f.key()
	f.known = taken.known
	f.origin = taken.origin
}

func (s *syncer) moveFiles(r *renames) error {
	sources := r.inOrder()
	taken := make([]pairedFile, len(sources))
	for i, from := range sources {
		taken[i] = s.take(from)
		s.moves.vacated[from.key()] = true
		s.moves.awaited[from.key()] = true
	}
	for i, from := range sources {
		to := r.target[from]
		s.give(to, taken[i])
		to.move = &move{at: from.path, listed: *to.remote, takesOver: r.target[to] != nil}
		if !s.Down && path.Base(from.key()) != path.Base(to.key()) {
			to.remote = &entry.Entry{Folder: to.remote.Folder, File: new(*to.remote.File)}
			to.remote.File.Title = path.Base(to.path)
		}
		to.known.Name = to.remote.Name()
		to.known.Doubt = ""
		s.moves.stirred[path.Dir(from.key())] = true
		s.moves.stirred[path.Dir(to.key())] = true
		if err := s.remember(to, to.known); err != nil {
			return err
		}
	}
	s.moves.files = r.inSequence(sources)
	return nil
}

// inSequence follows each chain of moves from its free end. What remains are rings.
func (r *renames) inSequence(sources []*pairedFile) (sequence []*pairedFile) {
	isPlaced := map[*pairedFile]bool{}
	placeFrom := func(f *pairedFile) {
		for ; f.move != nil && !isPlaced[f]; f = r.source[f] {
			isPlaced[f] = true
			sequence = append(sequence, f)
		}
	}
	for _, from := range sources {
		if to := r.target[from]; !to.move.takesOver {
			placeFrom(to)
		}
	}
	for _, f := range sources {
		if f.move != nil && !isPlaced[f] {
			f.move.setsAside = r.target[f]
			placeFrom(f)
		}
	}
	return sequence
}

// moveSteps has a step for each file that gets another path, also if it only goes along with its folder.
func (s *syncer) moveSteps(direction direction) (steps []change.Step) {
	add := func(f *pairedFile, do func(context.Context) error) {
		step := change.Step{
			Action: change.Move, Difference: change.Moved, ID: f.known.ID, Path: f.origin, Detail: s.remotePath(f.path),
			Waits: f.move != nil && f.move.takesOver,
			Do:    func(ctx context.Context, _ *change.Step) error { return do(ctx) },
		}
		if s.Down {
			step.Detail = s.shown(f.path)
		}
		steps = append(steps, step)
	}
	for _, f := range s.sortedFiles() {
		if f.origin != "" && f.move == nil && s.inSource(f) {
			add(f, func(context.Context) error { return s.moves.checkFoldersMade(f.key()) })
		}
	}
	for _, f := range s.moves.files {
		add(f, func(ctx context.Context) error {
			if other := f.move.setsAside; other != nil {
				if err := s.relocate(ctx, direction, other, asidePath(other)); err != nil {
					return err
				}
			}
			return s.relocate(ctx, direction, f, f.path)
		})
	}
	return steps
}

// asidePath is where a file waits while the others of its ring move.
func asidePath(f *pairedFile) string {
	const letters = 8
	extension := path.Ext(f.move.at)
	return path.Join(path.Dir(f.move.at), "moving-"+strings.ToLower(f.known.ID[max(0, len(f.known.ID)-letters):])+extension)
}

// relocate has the file in the record at both paths while it moves, so that a kill cannot lose it.
func (s *syncer) relocate(ctx context.Context, direction direction, f *pairedFile, to string) error {
	oldKey, newKey := words.Composed(f.move.at), words.Composed(to)
	if err := cmp.Or(s.moves.check(newKey), s.moves.checkFoldersMade(newKey), s.moves.checkFoldersMade(oldKey)); err != nil {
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
	if err := s.record.Put(entryAtNewPath()); err != nil {
		return err
	}
	if err := direction.moveFile(ctx, f, to); err != nil {
		return err
	}
	f.move.at = to
	defer s.moves.markMade(oldKey)
	return cmp.Or(s.record.Put(entryAtNewPath()), s.record.Forget(oldKey))
}
