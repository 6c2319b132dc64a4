package dirsync

import (
	"cmp"
	"context"
	"os"
	"path"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// upWriter changes the folder.
type upWriter struct {
	workspace
	// afterMoves lists the folders that files move into or out of, once they have.
	afterMoves *transfer.Uploader
	// written holds the ids that this run has uploaded to.
	written syncedSet
}

func newUpWriter(w workspace) *upWriter {
	return &upWriter{workspace: w, afterMoves: w.server.newUploader(), written: syncedSet{keys: pathSet{}}}
}

func (u *upWriter) begin() (plan change.Plan, doing string) {
	return u.server.kb.NewPlan(), "Uploading"
}

// createFolder runs the request that the lookup prepared, and records that the folder is this pair's to prune.
func (u *upWriter) createFolder(ctx context.Context, s step, row *change.Step) error {
	if err := s.Do(ctx, row); err != nil {
		return err
	}
	key := words.Composed(s.dir)
	made := u.targets.folders[key]
	entry := u.record.Get(key + "/")
	entry.ID = made.ID
	entry.Name = made.Name
	entry.Inode = u.local.items[key].Inode
	entry.Up.Owned = words.Composed(made.Name) == path.Base(key) // a server that ignores case may give one that it had
	return u.record.Put(entry)
}

func (u *upWriter) moveFolder(ctx context.Context, s step) error {
	m := s.folderMove
	parent := u.targets.folders[path.Dir(m.toKey())]
	var update api.FolderUpdate
	if path.Base(m.fromKey()) != path.Base(m.toKey()) {
		update.Name = path.Base(m.to)
	}
	switch {
	case path.Dir(m.fromKey()) == path.Dir(m.toKey()):
	case path.Dir(m.to) == "." && u.remote.path == "/":
		update.ParentID = "null"
	case parent.ID == "":
		return transfer.ErrNoParent
	default:
		update.ParentID = api.TextValue(parent.ID)
	}
	if err := u.pending.checkParents(m.toKey()); err != nil {
		return err
	}
	_, err := u.server.kb.Client().UpdateFolder(ctx, s.ID, update)
	return err
}

func (u *upWriter) moveFile(ctx context.Context, f *pairedFile, to string) error {
	folder := u.targets.folders[path.Dir(words.Composed(to))]
	if folder.Folder == nil || folder.ID == "" {
		return transfer.ErrNoParent
	}
	client, planned := u.server.kb.Client(), f.move.listed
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

// checkAgain gives a conflict if someone has changed the server's file since the plan was made.
func (u *upWriter) checkAgain(ctx context.Context, f *pairedFile) error {
	planned := f.remote.File
	now, err := u.server.kb.Client().FileByID(ctx, planned.ID)
	switch {
	case err != nil || now == nil:
		return err
	case hasLeft(*f.remote, now):
		return errMovedMeanwhile()
	case record.ListingOf(planned).Proves(now):
		return nil
	}
	content, err := u.server.content(ctx, now)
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
func (u *upWriter) remove(ctx context.Context, f *pairedFile) error {
	if u.written.has(f.remote.ID()) {
		return conflictf("the server takes it for a file that was just sent under a name in another case")
	}
	// Many programs save by moving the old file away for a moment.
	info, err := os.Lstat(u.local.absolute(f.path))
	if err == nil && !info.IsDir() && u.local.asOnDisk(f.path) == f.path {
		return conflictf("%s has come back during this run", u.local.shown(f.path))
	}
	if err := u.checkAgain(ctx, f); err != nil {
		return err
	}
	return u.server.kb.Client().DeleteFile(ctx, f.remote.ID())
}

func (u *upWriter) removeFolder(ctx context.Context, key string) error {
	client, id := u.server.kb.Client(), u.remote.folders[key].ID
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
