package dirsync

import (
	"cmp"
	"context"
	"io"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
)

func (u *upWriter) transfer(ctx context.Context, f *pairedFile, step *change.Step) error {
	if err := u.locateAfterMoves(f); err != nil {
		return err
	}
	if u.targets.folderOf(f).ID == "" {
		return transfer.ErrNoParent
	}
	if !f.expected.IsZero() {
		if err := u.checkAgain(ctx, f); err != nil {
			return err
		}
	}
	return transfer.RetryIfChanged(ctx, func(isRetry bool) error {
		if isRetry && f.remote != nil {
			if err := u.checkAfterTry(ctx, f); err != nil {
				return err
			}
		}
		return u.send(ctx, f, step)
	})
}

func (u *upWriter) locateAfterMoves(f *pairedFile) error {
	folder := u.targets.folderOf(f)
	if !f.placeAfterMoves || folder.ID == "" {
		return nil
	}
	isNew := f.remote == nil
	err := u.targets.findPlace(u.afterMoves.PlaceFor, transfer.UploadFolder{Folder: folder.Folder}, f)
	if err == nil && isNew && f.remote != nil {
		return conflictf("the server has a file of this name that the listing lacked; the next run compares the two")
	}
	return err
}

// checkAfterTry records the bytes of an abandoned try if the server shows them. The next run would take them for somebody's edit.
func (u *upWriter) checkAfterTry(ctx context.Context, f *pairedFile) error {
	content, err := u.server.content(ctx, f.remote.File)
	if err != nil {
		return err
	}
	f.known = u.record.Get(f.known.Path)
	untouched, isCorrected, err := f.isUntouched(u.remote, knownCopy(content))
	if isCorrected && !f.waitsForPath() {
		return u.record.Put(f.known)
	}
	if err == nil && !untouched && !f.expected.IsZero() {
		return conflictf("the server's file changed during this run")
	}
	return err
}

func (u *upWriter) send(ctx context.Context, f *pairedFile, step *change.Step) error {
	folder := u.targets.folderOf(f)
	file, err := openStamped(u.local.absolute(f.path))
	if err != nil {
		return err
	}
	defer file.Close()
	if err := u.announce(ctx, f, file); err != nil {
		return err
	}
	upload := transfer.DescribeUpload(f.uploadName(), f.path, f.target)
	upload.FolderID = folder.ID
	upload.Size = file.stamp.Size
	upload.Check = transfer.CheckUnchanged(file.File, file.stamp)
	// The record gets the bytes that were really sent, whatever happens to the file meanwhile.
	var sent *record.Digest
	upload.Open = func() io.Reader {
		sent = record.NewDigest()
		return io.TeeReader(file.bytes(ctx), io.MultiWriter(sent, u.meter))
	}
	stored, err := u.server.uploader.Send(ctx, upload, f.target)
	step.ID = cmp.Or(stored.ID, step.ID)
	if err != nil {
		return err
	}
	if file.hasChanged() {
		u.server.kb.Note(u.local.shown(f.path) + " changed just after it was sent; the next run sends it again")
	}
	u.written.set(stored.ID, true)
	f.remote = &entry.Entry{Folder: *folder.Folder, File: u.asListed(ctx, stored, upload)}
	e := f.inStep(u.remote, sent.Content(), file.provingStamp())
	e.Awaited = u.options.Wait > 0 || f.known.Awaited
	return u.record.Put(e)
}

// announce notes in the record what is about to be sent.
func (u *upWriter) announce(ctx context.Context, f *pairedFile, file stampedFile) (err error) {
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
func (u *upWriter) asListed(ctx context.Context, stored api.File, upload api.Upload) *api.File {
	stored.Title = upload.Title
	stored.ByteSize = cmp.Or(stored.ByteSize, &upload.Size)
	if stored.UpdatedAt == "" {
		// Without a time the next run compares the bytes, so a failure here loses nothing.
		if listed, _ := u.server.kb.Client().FileByID(ctx, stored.ID); listed != nil {
			stored.UpdatedAt = listed.UpdatedAt
		}
	}
	return &stored
}
