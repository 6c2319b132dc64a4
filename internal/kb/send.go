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
)

func (u *uploadPlanner) send(ctx context.Context, source string, upload api.Upload) (string, error) {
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
	id, err := u.client.Upload(ctx, upload)
	if _, uncertain := errors.AsType[*api.UncertainError](err); err != nil && id != "" && !upload.Replaces && !uncertain {
		if u.dropIfEmpty(ctx, id) != nil {
			return id, fmt.Errorf("%w; an empty entry may remain", err)
		}
		return "", err
	}
	return id, err
}

// dropIfEmpty removes the entry that the first step of a failed upload made, since
// it would pass for the file. If it has bytes, someone else has uploaded them meanwhile.
func (k *KB) dropIfEmpty(ctx context.Context, id string) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	file, err := k.client.FileByID(ctx, id)
	if err != nil || file == nil || file.Size() > 0 {
		return err
	}
	return k.client.DeleteFile(ctx, id)
}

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
