package local

import (
	"bytes"
	"context"
	"io/fs"
	"maps"
	"net/http"
	"os"

	"unique-cli/internal/api"
	"unique-cli/internal/text/mimetype"
)

// Reingest reads a file's bytes anew. There is no queue here, so the text is in place when it returns.
func (s *Store) Reingest(ctx context.Context, id string) (f *File, err error) {
	err = s.view(ctx, func(t *txn) error {
		f, err = t.file(id)
		return err
	})
	if err != nil {
		return nil, err
	}
	if f.blob == "" {
		return nil, Refuse(http.StatusConflict, "no bytes were uploaded for %s: upload it again", f.ID)
	}
	fresh := content{blob: f.blob, mimeType: f.MimeType, size: f.ByteSize}
	if s.isAsInSample(f) {
		fresh.ingested, err = s.ingest(ctx, f, true)
	} else {
		err = s.readContent(ctx, f.Key, &fresh)
	}
	if err != nil {
		return nil, err
	}
	if fresh.transient {
		return nil, Refuse(http.StatusConflict, "%s could not be read just now, and keeps the text that it had", f.ID)
	}
	err = s.update(ctx, func(t *txn) error {
		f, err = t.file(f.ID)
		if err != nil || f.blob != fresh.blob {
			return err // an upload that came meanwhile has brought its own text
		}
		f.state = fresh.state
		f.problem = fresh.problem
		if f.MimeType != mimetype.Markdown { // a key that the user took off the sample stays off
			maps.DeleteFunc(fresh.metadata, func(key string, _ api.Value) bool { return !f.own.Get(key).Absent() })
			f.merge(fresh.metadata)
		}
		t.replaceChunks(f, fresh.indexedText)
		t.save(f)
		return nil
	})
	return f, err
}

// isAsInSample reports a document of the sample whose bytes have not been replaced. Its front matter
// became metadata and must stay out of its text. An uploaded file keeps its front matter as text.
func (s *Store) isAsInSample(f *File) bool {
	var original []byte
	_ = fs.WalkDir(demoFiles, "demo", func(name string, _ fs.DirEntry, err error) error { // embedded files can always be read
		if IDFor(api.FilePrefix, name) == f.ID {
			original, err = demoFiles.ReadFile(name)
		}
		return err
	})
	if original == nil || int64(len(original)) != f.ByteSize {
		return false
	}
	stored, err := os.ReadFile(s.blobPath(f.blob))
	return err == nil && bytes.Equal(stored, original)
}
