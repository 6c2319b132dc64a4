package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/text/mimetype"
)

// DescribeUpload gives all of an upload but its folder and its bytes.
func DescribeUpload(name, source string, target Place) api.Upload {
	upload := api.Upload{Key: cmp.Or(target.key, name), Title: name, Metadata: target.Metadata, MimeType: mimetype.ForName(name), Replaces: !target.vacant()}
	if upload.MimeType == mimetype.Unknown {
		upload.MimeType = mimetype.ForName(source)
	}
	if target.Replaced != nil {
		upload.Key = target.Replaced.Key
	}
	return upload
}

func (u *uploadPlanner) sendFile(ctx context.Context, source string, upload api.Upload, target Place) (string, error) {
	f, err := os.Open(source)
	if err != nil {
		return "", err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return "", err
	}
	upload.Size = info.Size()
	upload.Check = CheckUnchanged(f, localfiles.StampOf(info))
	upload.Open = func() io.Reader { return io.TeeReader(io.NewSectionReader(f, 0, upload.Size), u.meter) }
	stored, err := u.Send(ctx, upload, target)
	return stored.ID, err
}

// Send leaves no empty entry behind after a failure, if it can be sure to have made that entry.
func (u *Uploader) Send(ctx context.Context, upload api.Upload, target Place) (api.File, error) {
	stored, err := u.kb.Client().Upload(ctx, upload)
	_, mayHaveWorked := errors.AsType[*api.UncertainError](err)
	if err == nil || stored.ID == "" || mayHaveWorked || target.Replaced != nil {
		return stored, err
	}
	if !target.isNew(stored.ID) || u.dropIfEmpty(ctx, stored.ID) != nil {
		return stored, fmt.Errorf("%w; an empty entry may remain", err)
	}
	return api.File{}, err
}

// dropIfEmpty removes the entry that the first step of a failed upload made, since
// it would pass for the file. If it has bytes, someone else has uploaded them meanwhile.
func (u *Uploader) dropIfEmpty(ctx context.Context, id string) error {
	const patience = 5 * time.Second // this also runs after Ctrl-C
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	file, err := u.kb.Client().FileByID(ctx, id)
	if err != nil || file == nil {
		return err
	}
	if file.Size() > 0 || u.mayHaveBytes(ctx, file) {
		return errors.New("the entry is not known to be empty")
	}
	return u.kb.Client().DeleteFile(ctx, id)
}

// mayHaveBytes asks for the file itself, because a listing may give no size for a file that has one.
func (u *Uploader) mayHaveBytes(ctx context.Context, file *api.File) bool {
	var received int64
	err := u.kb.Client().Download(ctx, file, func(body io.Reader) (err error) {
		received, err = io.Copy(io.Discard, io.LimitReader(body, 1))
		return err
	})
	return received > 0 || (err != nil && !api.NotFound(err))
}

// AwaitIngestion waits until the platform has read a file.
func AwaitIngestion(ctx context.Context, k *kb.KB, id string, patience time.Duration) error {
	deadline := time.Now().Add(patience)
	for pause := 200 * time.Millisecond; ; pause = min(pause*3/2, 5*time.Second) {
		indexed, err := k.Client().IndexedText(ctx, id)
		switch {
		case err != nil:
			return fmt.Errorf("stored, but its ingestion cannot be followed: %w", err)
		case indexed.IsSkipped(nil):
			k.Note(fmt.Sprintf("%s is skipped, because its folder's settings say: %s", cmp.Or(indexed.Title, indexed.Key, id), indexed.Config.Meaning()))
			return nil
		case indexed.IsDone():
			return nil
		case strings.HasPrefix(indexed.State, api.StateFailed):
			return fmt.Errorf("stored, but its ingestion ended in %s", indexed.State)
		case time.Now().After(deadline):
			return fmt.Errorf("stored, but not ingested after %s", patience)
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
