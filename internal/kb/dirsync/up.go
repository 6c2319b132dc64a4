package dirsync

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"sync"

	"unique-cli/internal/api"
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

func (u *upward) transfer(ctx context.Context, f *pairedFile, step *change.Step) error {
	folder := u.folderOf(f)
	if folder.ID == "" {
		return transfer.ErrNoParent
	}
	if !f.expected.IsZero() {
		if err := u.checkAgain(ctx, f); err != nil {
			return err
		}
	}
	file, err := openStamped(u.absolutePath(f.path))
	if err != nil {
		return err
	}
	defer file.Close()
	if err := u.announce(ctx, f, file); err != nil {
		return err
	}
	upload := transfer.DescribeUpload(u.name(f), f.path, f.target)
	upload.FolderID = folder.ID
	upload.Size = file.stamp.Size
	// The record gets the bytes that were really sent, whatever happens to the file meanwhile.
	var sent *record.Digest
	upload.Open = func() io.Reader {
		sent = record.NewDigest()
		return io.TeeReader(file.bytes(ctx), io.MultiWriter(sent, u.meter))
	}
	stored, err := u.uploader.Send(ctx, upload, f.target)
	step.ID = cmp.Or(stored.ID, step.ID)
	if err != nil && file.hasChanged() {
		return fmt.Errorf("it changed while it was sent (%s); the next run sends it again", err.Error())
	}
	if err != nil {
		return err
	}
	if file.hasChanged() {
		u.kb.Note(u.shown(f.path) + " changed while it was sent; the next run sends it again")
	}
	u.markWritten(stored.ID)
	f.remote = &kb.Entry{Folder: *folder.Folder, File: u.asListed(ctx, stored, upload)}
	entry := u.inStep(f, sent.Content(), file.provingStamp())
	entry.Awaited = u.Wait > 0
	return u.record.Put(entry)
}

// announce notes in the record what is about to be sent.
func (u *upward) announce(ctx context.Context, f *pairedFile, file stampedFile) (err error) {
	entry := f.known
	if f.remote == nil {
		entry = record.Entry{Path: f.known.Path}
	} else if listed := f.remote.File.Size(); listed != entry.Remote.Size {
		entry.Remote = record.Listing{Size: listed}
	}
	if entry.Up.Arriving, err = record.ContentOf(file.bytes(ctx)); err != nil {
		return err
	}
	return u.record.Put(entry)
}

// asListed fills in what the reply to an upload may lack, and the next listing will have.
func (u *upward) asListed(ctx context.Context, stored api.File, upload api.Upload) *api.File {
	stored.Title = upload.Title
	stored.ByteSize = cmp.Or(stored.ByteSize, &upload.Size)
	if stored.UpdatedAt == "" {
		// Without a time the next run compares the bytes, so a failure here loses nothing.
		if listed, _ := u.kb.Client().FileByID(ctx, stored.ID); listed != nil {
			stored.UpdatedAt = listed.UpdatedAt
		}
	}
	return &stored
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
