package dirsync

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// upward changes the folder.
type upward struct {
	*syncer
	// folders holds the folder for each directory, also those that are yet to be made.
	folders map[string]transfer.UploadFolder
	// afterMoves lists the folders that files move into or out of, once they have.
	afterMoves *transfer.Uploader
	// paired holds the ids of the server's files that stand for a path of the directory, or did at the last run.
	paired map[string]bool
	// movable holds the ids of the files that may go along with a folder.
	movable map[string]bool

	mu sync.Mutex
	// written holds the ids that this run has uploaded to.
	written map[string]bool
}

func newUpward(s *syncer) *upward {
	u := &upward{
		syncer: s, folders: map[string]transfer.UploadFolder{}, afterMoves: transfer.NewUploader(s.ctx, s.kb),
		paired: map[string]bool{}, movable: map[string]bool{}, written: map[string]bool{},
	}
	for _, f := range s.files {
		if f.remote != nil {
			u.paired[f.remote.ID()] = f.local != nil || s.isRecorded(f)
			u.movable[f.remote.ID()] = s.mayLeave(f) && !s.isLeftAlone(f.key())
		}
	}
	return u
}

func (u *upward) prepare() ([]change.Step, error) {
	top, err := u.uploader.Top(u.top, u.missing)
	if err != nil {
		return nil, err
	}
	u.folders["."] = top
	for _, item := range u.local.inOrder {
		key := words.Composed(item.Path)
		_, hasParent := u.folders[path.Dir(key)]
		if !item.Type.IsDir() || u.isLeftAlone(key) || !hasParent {
			continue
		}
		if folder, err := u.folderFor(item.Path); err == nil {
			u.folders[key] = folder
		} else {
			u.uploader.FolderSteps = append(u.uploader.FolderSteps, change.Step{Action: change.Create, Path: u.remotePath(item.Path), Err: err})
		}
	}
	return u.uploader.FolderSteps, u.ctx.Err()
}

// folderFor finds a directory's folder, or plans to move or create it.
func (u *upward) folderFor(dir string) (folder transfer.UploadFolder, err error) {
	key := words.Composed(dir)
	parent := u.folders[path.Dir(key)]
	if listed, isListed := u.remote.folders[key]; isListed {
		if m := u.moves.folders[key]; m != nil {
			u.uploader.FolderSteps = append(u.uploader.FolderSteps, u.folderMoveStep(m, listed, parent))
		}
		return transfer.UploadFolder{Folder: &listed}, nil
	}
	if namesake := u.files[key]; namesake != nil && namesake.remote != nil {
		return folder, conflictf("%s is a directory, and the server has a file of that name; once that is deleted, the next run sends it", u.shown(dir))
	}
	planned := len(u.uploader.FolderSteps)
	if u.moves.vacated[key] {
		folder = u.uploader.NewSubfolder(parent, path.Base(dir))
	} else {
		folder, err = u.uploader.Subfolder(parent, path.Base(dir))
	}
	if len(u.uploader.FolderSteps) > planned {
		u.recordCreation(&u.uploader.FolderSteps[planned], dir, folder)
	}
	return folder, err
}

// recordCreation makes a step note that its folder is this pair's to prune.
func (u *upward) recordCreation(step *change.Step, dir string, made transfer.UploadFolder) {
	key, create := words.Composed(dir), step.Do
	step.Path = u.remotePath(dir) // the parent may be about to move
	step.Do = func(ctx context.Context, step *change.Step) error {
		if err := u.moves.checkFoldersMade(key); err != nil {
			return err
		}
		if err := create(ctx, step); err != nil {
			return err
		}
		entry := u.record.Get(key + "/")
		entry.ID = made.ID
		entry.Name = made.Name
		entry.Inode = u.local.items[key].Inode
		entry.Up.Owned = words.Composed(made.Name) == path.Base(key) // a server that ignores case may give one that it had
		return u.record.Put(entry)
	}
}

func (u *upward) folderOf(f *pairedFile) transfer.UploadFolder {
	return u.folders[path.Dir(f.known.Path)]
}

// name is the server's, which a download may have had to change for the disk.
func (u *upward) name(f *pairedFile) string {
	if f.remote != nil {
		return f.remote.Name()
	}
	return path.Base(f.path)
}

func (u *upward) locate(f *pairedFile) error {
	folder := u.folderOf(f)
	switch {
	case folder.Folder == nil:
		return conflictf("%s", transfer.ErrNoParent)
	case u.isFolderInTheWay(f) && !folder.IsRoot():
		return conflictf("%s is a file, and the server has a folder of that name", u.shown(f.path))
	case u.moves.stirred[path.Dir(f.key())]:
		return nil
	}
	return u.findPlace(u.uploader, folder, f)
}

// isFolderInTheWay lets a file come beside the folder of a directory that it has replaced, since that folder is being emptied.
func (u *upward) isFolderInTheWay(f *pairedFile) bool {
	folder, exists := u.remote.folders[f.key()]
	isBeingEmptied := u.Delete && u.record.Get(f.key()+"/").ID == folder.ID
	return exists && f.remote == nil && !isBeingEmptied
}

func (u *upward) locateAgain(f *pairedFile) error {
	folder := u.folderOf(f)
	if !u.moves.stirred[path.Dir(f.key())] || folder.ID == "" {
		return nil
	}
	isNew := f.remote == nil
	err := u.findPlace(u.afterMoves, transfer.UploadFolder{Folder: folder.Folder}, f)
	if err == nil && isNew && f.remote != nil {
		return conflictf("the server has a file of this name that the listing lacked; the next run compares the two")
	}
	return err
}

func (u *upward) findPlace(uploader *transfer.Uploader, folder transfer.UploadFolder, f *pairedFile) error {
	target, err := uploader.PlaceFor(folder, u.name(f))
	if taken, isTaken := errors.AsType[transfer.KeyTakenError](err); isTaken {
		// Unless the holder has a path of its own here, someone has renamed this very file on the server.
		if f.remote != nil || !u.paired[taken.By.ID()] {
			return conflictf("%s", taken)
		}
		target, err = taken.Beside, nil
	}
	_, isAmbiguous := errors.AsType[*entry.AmbiguousError](err)
	switch {
	case isAmbiguous:
		return conflictf("the server has several files of this name: rename or delete all but one")
	case err != nil:
		return err
	case target.Uncertain && target.Replaced == nil:
		return errors.New("it was not sent, because the server does not say what it would replace")
	case f.remote == nil && target.Replaced != nil && u.remote.listed[target.Replaced.ID]:
		return conflictf("it would overwrite %s, which stands for another local file", target.Replaced.ID)
	case f.remote == nil && target.Replaced != nil:
		f.remote = &entry.Entry{Folder: *folder.Folder, File: target.Replaced}
	case f.remote != nil && (target.Replaced == nil || target.Replaced.ID != f.remote.ID()):
		return conflictf("the server's file belongs to a connector, or has just been moved")
	}
	f.target = target
	f.target.Metadata = f.inherited
	return nil
}

func (u *upward) markWritten(id string) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.written[id] = true
}

// checkAgain gives a conflict if someone has changed the server's file since the plan was made.
func (u *upward) checkAgain(ctx context.Context, f *pairedFile) error {
	planned := f.remote.File
	now, err := u.kb.Client().FileByID(ctx, planned.ID)
	switch {
	case err != nil || now == nil:
		return err
	case hasLeft(*f.remote, now):
		return errMovedMeanwhile()
	case record.ListingOf(planned).Proves(now):
		return nil
	}
	content, err := u.readRemote(ctx, now)
	if err == nil && content != f.expected {
		return conflictf("the server's file changed during this run")
	}
	return err
}

func hasLeft(planned entry.Entry, now *api.File) bool {
	return now.Name() != planned.Name() || (now.FolderID() != "" && now.FolderID() != planned.Folder.ID)
}

func errMovedMeanwhile() error {
	return conflictf("the server's file was moved or renamed during this run")
}

// remove runs only after every upload has ended.
func (u *upward) remove(ctx context.Context, f *pairedFile) error {
	if u.written[f.remote.ID()] {
		return conflictf("the server takes it for a file that was just sent under a name in another case")
	}
	// Many programs save by moving the old file away for a moment.
	info, err := os.Lstat(u.absolutePath(f.path))
	if err == nil && !info.IsDir() && u.asOnDisk(f.path) == f.path {
		return conflictf("%s has come back during this run", u.shown(f.path))
	}
	if err := u.checkAgain(ctx, f); err != nil {
		return err
	}
	return u.kb.Client().DeleteFile(ctx, f.remote.ID())
}

func (u *upward) removeFolder(ctx context.Context, key string) error {
	client, id := u.kb.Client(), u.remote.folders[key].ID
	files, errFiles := client.Files(ctx, api.FileQuery{ParentID: id})
	folders, errFolders := client.Folders(ctx, id)
	if err := cmp.Or(errFiles, errFolders); err != nil {
		return err
	}
	if len(files)+len(folders) > 0 {
		return conflictf("it is gone from the source, but is not empty")
	}
	return client.DeleteFolder(ctx, id, false)
}
