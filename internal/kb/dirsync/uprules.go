package dirsync

import (
	"context"
	"path"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// lookups are the questions that planning an upload has for the server. Which are
// needed depends on earlier decisions, so they cannot be gathered first. None changes anything.
type lookups interface {
	// topFolder and subfolder find a folder, or give the step that would create it.
	topFolder(existing entry.Folder, missing []string) (transfer.UploadFolder, []change.Step, error)
	// With isVacated, what has the name now is about to move away.
	subfolder(parent transfer.UploadFolder, name string, isVacated bool) (transfer.UploadFolder, []change.Step, error)
	placeFor(folder transfer.UploadFolder, name string) (transfer.Place, error)
	filesIn(folder entry.Folder) (entry.Listing, error)
	isMovable(folder entry.Folder) bool
	folderIDAt(ctx context.Context, path string) (string, error)
	// leavesOf lists the files and empty folders below a folder, or the folder itself if it is empty.
	leavesOf(ctx context.Context, folder entry.Folder) ([]placedEntry, error)
	mayHaveVersions(ctx context.Context, id string) bool
}

// upRules decide for a run that changes the folder.
type upRules struct {
	*state
	moves   *moves
	ask     lookups
	targets uploadTargets
	// movable holds the ids of the files that may go along with a folder.
	movable map[string]bool
}

func newUpRules(s *state, m *moves, ask lookups) upRules {
	u := upRules{state: s, moves: m, ask: ask, movable: map[string]bool{}}
	u.targets = uploadTargets{folders: map[string]transfer.UploadFolder{}, paired: map[string]bool{}, listed: s.remote.listed}
	for _, f := range s.files {
		if f.remote != nil {
			u.targets.paired[f.remote.ID()] = f.local != nil || s.remote.isRecorded(f)
			u.movable[f.remote.ID()] = s.mayLeave(f) && !s.leftAlone.covers(f.key())
		}
	}
	return u
}

func (u upRules) describe(f *pairedFile) change.Step {
	row := change.Step{Action: change.Upload, Path: u.remote.shown(f.path), Detail: "from " + u.local.shown(f.path)}
	if f.remote != nil && f.origin == "" {
		row.Path = f.remote.Path()
	}
	return row
}

func (u upRules) planFolders() (steps []step, _ uploadTargets, _ error) {
	top, creation, err := u.ask.topFolder(u.remote.top, u.remote.missing)
	if err != nil {
		return nil, uploadTargets{}, err
	}
	u.targets.folders["."] = top
	for _, row := range creation {
		steps = append(steps, step{Step: row})
	}
	for _, item := range u.local.inOrder {
		if !item.Type.IsDir() {
			continue
		}
		key := words.Composed(item.Path)
		if _, hasParent := u.targets.folders[path.Dir(key)]; hasParent && !u.leftAlone.covers(key) {
			steps = append(steps, u.planFolder(item.Path)...)
		}
	}
	return steps, u.targets, nil
}

// planFolder finds a directory's folder, or plans to move or create it.
func (u upRules) planFolder(dir string) (steps []step) {
	key := words.Composed(dir)
	if listed, isListed := u.remote.folders[key]; isListed {
		u.targets.folders[key] = transfer.UploadFolder{Folder: &listed}
		if m := u.moves.folders[key]; m != nil {
			row := change.Step{Action: change.Move, ID: listed.ID, Path: listed.Path(), Detail: u.remote.shown(m.to)}
			steps = append(steps, step{Step: row, kind: moveFolder, folderMove: m})
		}
		return steps
	}
	refuse := func(err error) []step {
		return []step{{Step: change.Step{Action: change.Create, Path: u.remote.shown(dir), Err: err}}}
	}
	if namesake := u.files[key]; namesake != nil && namesake.remote != nil {
		return refuse(conflictf("%s is a directory, and the server has a file of that name; once that is deleted, the next run sends it", u.local.shown(dir)))
	}
	folder, creation, err := u.ask.subfolder(u.targets.folders[path.Dir(key)], path.Base(dir), u.moves.vacated[key])
	if err != nil {
		return refuse(err)
	}
	u.targets.folders[key] = folder
	for _, row := range creation {
		row.Path = u.remote.shown(dir) // the parent may be about to move
		steps = append(steps, step{Step: row, kind: createFolder, dir: dir})
	}
	return steps
}

func (u upRules) locate(f *pairedFile) error {
	folder := u.targets.folderOf(f)
	switch {
	case folder.Folder == nil:
		return conflictf("%s", transfer.ErrNoParent)
	case u.isFolderInTheWay(f) && !folder.IsRoot():
		return conflictf("%s is a file, and the server has a folder of that name", u.local.shown(f.path))
	case u.moves.changedDirs[path.Dir(f.key())]:
		f.placeAfterMoves = true
		return nil
	}
	return u.targets.findPlace(u.ask.placeFor, folder, f)
}

// isFolderInTheWay lets a file come beside the folder of a directory that it has replaced, since that folder is being emptied.
func (u upRules) isFolderInTheWay(f *pairedFile) bool {
	folder, exists := u.remote.folders[f.key()]
	isBeingEmptied := u.Delete && u.record.Get(f.key()+"/").ID == folder.ID
	return exists && f.remote == nil && !isBeingEmptied
}

func (u upRules) isPlaceholder(f *pairedFile) bool {
	return !f.known.Up.Arriving.IsZero() && f.known.Content.IsZero() && f.remote.File.Size() <= api.PlaceholderSize
}

// Some servers show the new bytes before an upload's last request, without which
// they are never ingested. Only a new listed size proves that request.
func (u upRules) mayBeUnfinished(f *pairedFile, content record.Content) bool {
	listed := f.remote.File.Size()
	isProven := listed == content.Size && listed != f.known.Remote.Size
	return f.known.Up.Arriving == content && !isProven
}

func (upRules) firstRunReplaces() bool { return true }

func (u upRules) markMissing(m missingFiles, files []*pairedFile, deletedSizes map[int64]bool) {
	for _, f := range files {
		if size := f.local.Stamp.Size; deletedSizes[size] {
			content, err := u.local.copyOf(f).content()
			m.contents[content] = err == nil
			m.sizes[size] = m.sizes[size] || err != nil
		}
	}
	for _, item := range u.local.inOrder {
		if item.Type.IsRegular() && u.leftAlone.covers(words.Composed(item.Path)) {
			m.addNames(item.Path)
			m.sizes[item.Stamp.Size] = true
		}
	}
}
