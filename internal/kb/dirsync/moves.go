package dirsync

import (
	"cmp"
	"context"
	"fmt"
	"path"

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
	// vacated holds the keys that a file or a folder leaves, and changedDirs the directories that a file leaves or enters.
	vacated, changedDirs pathSet
	// pending becomes the decision's pendingMoves.
	pending pathSet
}

// move is one file's move.
type move struct {
	// at is the path that the file has now, once the folders have moved.
	at string
	// listed is the server's file as it is now, for a move on the server.
	listed entry.Entry
	// waitsForPath is set if another file must leave the new path first.
	waitsForPath bool
	// setsAside is that other file, if the two are in a cycle such as a swap. It gets a temporary name first.
	setsAside *pairedFile
}

func newMoves() *moves {
	return &moves{folders: map[string]*folderMove{}, vacated: pathSet{}, changedDirs: pathSet{}, pending: pathSet{}}
}

func (m *moves) addFolder(folder *folderMove) {
	m.folders[folder.toKey()] = folder
	m.foldersInOrder = append(m.foldersInOrder, folder)
	m.vacated[folder.fromKey()] = true
	m.pending[folder.toKey()+"/"] = true
}

// mover turns renames into moves, and changes the state as if they had been made.
type mover struct {
	*state
	rules rules
	moves *moves
}

// followRenames plans the moves. Without --delete it only says that there would be some.
func (v mover) followRenames(ctx context.Context) error {
	r := v.rules.findRenames(nil)
	directories := r.directories()
	v.moveFolders(ctx, directories)
	if len(directories) > 0 {
		r = v.rules.findRenames(directories)
	}
	if v.Delete {
		if err := v.rules.dropUnmovable(ctx, r); err != nil {
			return err
		}
		r.dropBlocked()
	}
	r.holdMixUps()
	if !v.Delete {
		v.noteLikelyRenames(r)
		return nil
	}
	for f, doubt := range r.doubts {
		v.keepFromDeletion(f, doubt)
	}
	v.moveFiles(r)
	return nil
}

func (v mover) noteLikelyRenames(r *renames) {
	for _, from := range r.inOrder() {
		if to := r.target[from]; !r.source.has(from) && !r.destination.has(to) {
			note := fmt.Sprintf("it looks like a rename of %s, such as %s to %s. Only a run with --delete moves files: this one keeps both copies",
				words.Count(len(r.target), "file"), from.path, to.path)
			v.report.inform(note + v.rules.costOfCopying())
			return
		}
	}
}

// take removes the destination's file from a path, and gives it with all that is known of it.
func (v mover) take(f *pairedFile) pairedFile {
	taken := *f
	taken.origin = cmp.Or(f.origin, v.destination.pathOf(f))
	v.destination.assign(f, &pairedFile{})
	f.known = record.Entry{Path: f.key()}
	f.origin = ""
	return taken
}

func (v mover) give(f *pairedFile, taken pairedFile) {
	v.destination.assign(f, &taken)
	taken.known.Path = f.key()
	f.known = taken.known
	f.origin = taken.origin
}

func (v mover) moveFiles(r *renames) {
	sources := r.inOrder()
	taken := make([]pairedFile, len(sources))
	for i, from := range sources {
		taken[i] = v.take(from)
		v.moves.vacated[from.key()] = true
		v.moves.pending[from.key()] = true
	}
	for i, from := range sources {
		to := r.target[from]
		v.give(to, taken[i])
		to.move = &move{at: from.path, listed: *to.remote, waitsForPath: r.target[to] != nil}
		if path.Base(from.key()) != path.Base(to.key()) {
			v.destination.rename(to)
		}
		to.known.Name = to.remote.Name()
		to.known.Doubt = ""
		v.moves.changedDirs[path.Dir(from.key())] = true
		v.moves.changedDirs[path.Dir(to.key())] = true
		v.remember(to, to.known)
	}
	v.moves.files = r.inSequence(sources)
}

// inSequence follows each chain of moves from its free end. What remains are cycles.
func (r *renames) inSequence(sources []*pairedFile) (sequence []*pairedFile) {
	isPlaced := map[*pairedFile]bool{}
	placeFrom := func(f *pairedFile) {
		for ; f.move != nil && !isPlaced[f]; f = r.origin[f] {
			isPlaced[f] = true
			sequence = append(sequence, f)
		}
	}
	for _, from := range sources {
		if to := r.target[from]; !to.move.waitsForPath {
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

// steps has one for each file that gets another path, also if it only goes along with its folder.
func (v mover) steps() (steps []step) {
	add := func(kind stepKind, f *pairedFile) {
		row := change.Step{Action: change.Move, Difference: change.Moved, ID: f.known.ID, Path: f.origin, Detail: v.destination.shown(f.path), Waits: f.waitsForPath()}
		steps = append(steps, step{Step: row, kind: kind, file: f})
	}
	for _, f := range v.sortedFiles() {
		if f.origin != "" && f.move == nil && v.source.has(f) {
			add(moveAlong, f)
		}
	}
	for _, f := range v.moves.files {
		add(moveFile, f)
	}
	return steps
}
