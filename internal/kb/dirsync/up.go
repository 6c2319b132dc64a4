package dirsync

import (
	"context"
	"errors"
	"os"
	"path"
	"sync"

	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// upward changes the folder.
type upward struct {
	*syncer
	// folders holds the folder for each directory, also those that are yet to be made.
	folders map[string]transfer.UploadFolder

	mu sync.Mutex
	// written holds the ids that this run has uploaded to.
	written map[string]bool
}

func newUpward(s *syncer) *upward {
	return &upward{syncer: s, folders: map[string]transfer.UploadFolder{}, written: map[string]bool{}}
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
		var err error
		if folder, listed := u.remote.folders[key]; listed {
			u.folders[key] = transfer.UploadFolder{Folder: &folder}
		} else if namesake := u.files[key]; namesake != nil && namesake.remote != nil {
			err = conflictf("%s is a directory, and the server has a file of that name; once that is deleted, the next run sends it", u.shown(item.Path))
		} else {
			u.folders[key], err = u.uploader.Subfolder(u.folders[path.Dir(key)], path.Base(item.Path))
		}
		if err != nil {
			delete(u.folders, key)
			u.uploader.FolderSteps = append(u.uploader.FolderSteps, change.Step{Action: change.Create, Path: u.remotePath(item.Path), Err: err})
		}
	}
	return u.uploader.FolderSteps, u.ctx.Err()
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
	_, isFolder := u.remote.folders[f.known.Path]
	switch {
	case folder.Folder == nil:
		return conflictf("%s", transfer.ErrNoParent)
	case isFolder && f.remote == nil && !folder.IsRoot():
		return conflictf("%s is a file, and the server has a folder of that name", u.shown(f.path))
	}
	target, err := u.uploader.PlaceFor(folder, u.name(f))
	if taken, renamed := errors.AsType[transfer.KeyTakenError](err); renamed {
		return conflictf("%s", taken)
	}
	_, isAmbiguous := errors.AsType[*kb.AmbiguousError](err)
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
		f.remote = &kb.Entry{Folder: *folder.Folder, File: target.Replaced}
	case f.remote != nil && (target.Replaced == nil || target.Replaced.ID != f.remote.ID()):
		return conflictf("the server's file belongs to a connector, or has just been moved")
	}
	f.target = target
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
	case now.Name() != planned.Name() || (now.FolderID() != "" && now.FolderID() != f.remote.Folder.ID):
		return conflictf("the server's file was moved or renamed during this run")
	case record.ListingOf(planned).Proves(now):
		return nil
	}
	content, err := u.readRemote(ctx, now)
	if err == nil && content != f.expected {
		return conflictf("the server's file changed during this run")
	}
	return err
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
