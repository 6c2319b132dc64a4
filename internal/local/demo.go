package local

import (
	"bytes"
	"context"
	"embed"
	"errors"
	"io/fs"
	"path"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/text/mimetype"
)

// demoFiles are the documents of a made-up company.
//
//go:embed demo
var demoFiles embed.FS

// The sample has fixed times, so that it is the same on every machine.
const (
	demoFoldersCreatedAt = "2023-01-09T08:00:00.000Z"
	// demoTimeOfDay is added to the date in a document's front matter.
	demoTimeOfDay = 9 * time.Hour
)

// Demo opens the sample knowledge base in dir, and fills it the first time.
func Demo(ctx context.Context, dir string, options Options) (*Store, error) {
	s, err := Open(ctx, dir, options)
	if err != nil {
		return nil, err
	}
	var seeded bool
	err = s.view(ctx, func(t *txn) error {
		t.one("SELECT seeded FROM state", nil, &seeded)
		return nil
	})
	if err == nil && !seeded {
		err = s.update(ctx, func(t *txn) error {
			t.one("SELECT seeded FROM state", nil, &seeded)
			if seeded {
				return nil // another process was faster
			}
			return s.seed(ctx, t)
		})
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// ResetDemo drops every change to the sample.
func (s *Store) ResetDemo(ctx context.Context) error {
	return s.update(ctx, func(t *txn) error {
		for _, f := range t.files("true") {
			t.removeFile(f)
		}
		t.exec("DELETE FROM folders; DELETE FROM messages")
		return s.seed(ctx, t)
	})
}

func (s *Store) seed(ctx context.Context, t *txn) error {
	t.exec("UPDATE state SET seeded = 1")
	folderID := func(dir string) string {
		if dir == "demo" {
			return ""
		}
		return IDFor(api.FolderPrefix, dir)
	}
	return fs.WalkDir(demoFiles, "demo", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "demo" {
			return err
		}
		if entry.IsDir() {
			t.insertFolder(folderID(name), folderID(path.Dir(name)), entry.Name(), demoFoldersCreatedAt)
			return nil
		}
		data, err := demoFiles.ReadFile(name)
		if err != nil {
			return err
		}
		c := content{mimeType: mimetype.ForName(name)}
		if c.blob, c.size, err = s.writeBlob(bytes.NewReader(data)); err != nil {
			return err
		}
		if c.ingested, err = s.ingest(ctx, &File{blob: c.blob, MimeType: c.mimeType, ByteSize: c.size}, true); err != nil {
			return err
		}
		written, err := time.Parse(time.DateOnly, c.metadata["date"].Text())
		if err != nil {
			return err
		}
		at := timestamp(written.Add(demoTimeOfDay))
		f := &File{
			ID: IDFor(api.FilePrefix, name), OwnerID: folderID(path.Dir(name)), Key: entry.Name(),
			own: AsMetadata(c.metadata), CreatedAt: at, UpdatedAt: at,
		}
		t.save(f) // this gives the file the number that its chunks need
		t.replaceContent(f, c, false, "")
		t.save(f)
		return nil
	})
}
