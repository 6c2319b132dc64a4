package kb

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/text/mimetype"
)

// describeUpload gives all of an upload but its folder and its bytes.
func describeUpload(name, source string, target place) api.Upload {
	upload := api.Upload{Key: name, Title: name, MimeType: mimetype.ForName(name), Replaces: !target.vacant()}
	if upload.MimeType == mimetype.Unknown {
		upload.MimeType = mimetype.ForName(source)
	}
	if target.replaced != nil {
		upload.Key = target.replaced.Key
	}
	return upload
}

func (u *uploadPlanner) sendFile(ctx context.Context, source string, upload api.Upload, target place) (string, error) {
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
	upload.Open = func() io.Reader { return io.TeeReader(io.NewSectionReader(f, 0, upload.Size), u.meter) }
	stored, err := u.send(ctx, upload, target)
	return stored.ID, err
}

// send leaves no empty entry behind after a failure, if it can be sure to have made that entry.
func (k *KB) send(ctx context.Context, upload api.Upload, target place) (api.File, error) {
	stored, err := k.client.Upload(ctx, upload)
	_, mayHaveWorked := errors.AsType[*api.UncertainError](err)
	if err == nil || stored.ID == "" || mayHaveWorked || target.replaced != nil {
		return stored, err
	}
	if !target.isNew(stored.ID) || k.dropIfEmpty(ctx, stored.ID) != nil {
		return stored, fmt.Errorf("%w; an empty entry may remain", err)
	}
	return api.File{}, err
}

// dropIfEmpty removes the entry that the first step of a failed upload made, since
// it would pass for the file. If it has bytes, someone else has uploaded them meanwhile.
func (k *KB) dropIfEmpty(ctx context.Context, id string) error {
	const patience = 5 * time.Second // this also runs after Ctrl-C
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	file, err := k.client.FileByID(ctx, id)
	if err != nil || file == nil {
		return err
	}
	if file.Size() > 0 || k.mayHaveBytes(ctx, file) {
		return errors.New("the entry is not known to be empty")
	}
	return k.client.DeleteFile(ctx, id)
}

// mayHaveBytes asks for the file itself, because a listing may give no size for a file that has one.
func (k *KB) mayHaveBytes(ctx context.Context, file *api.File) bool {
	var received int64
	err := k.client.Download(ctx, file, func(body io.Reader) (err error) {
		received, err = io.Copy(io.Discard, io.LimitReader(body, 1))
		return err
	})
	return received > 0 || (err != nil && !api.NotFound(err))
}

var errIngestionEnded = errors.New("stored, but its ingestion ended")

func (k *KB) awaitIngestion(ctx context.Context, id string, patience time.Duration) error {
	deadline := time.Now().Add(patience)
	for pause := 200 * time.Millisecond; ; pause = min(pause*3/2, 5*time.Second) {
		indexed, err := k.client.IndexedText(ctx, id)
		switch {
		case err != nil:
			return fmt.Errorf("stored, but its ingestion cannot be followed: %w", err)
		case indexed.State == "FINISHED":
			return nil
		case strings.HasPrefix(indexed.State, "FAILED"):
			return fmt.Errorf("%w in %s", errIngestionEnded, indexed.State)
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
