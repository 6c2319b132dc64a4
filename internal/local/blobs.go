package local

import (
	"context"
	"crypto/rand"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"unique-cli/internal/disk"
)

func (s *Store) blobPath(name string) string { return filepath.Join(s.dir, "blobs", name) }

func (s *Store) openBlob(name string) (*os.File, error) {
	if s.mirroredDir != "" {
		return os.OpenInRoot(s.mirroredDir, name)
	}
	return os.Open(s.blobPath(name))
}

// writeBlob is on disk when it returns, so a row may then refer to it.
func (s *Store) writeBlob(content io.Reader) (name string, size int64, err error) {
	name = strings.ToLower(rand.Text())
	err = disk.Write(s.blobPath(name), func(w io.Writer) (err error) {
		size, err = io.Copy(w, content)
		return err
	})
	return name, size, err
}

// spareReferencedBlobs takes the blobs that a row still needs out of releasedBlobs.
func (t *txn) spareReferencedBlobs() {
	t.releasedBlobs = slices.DeleteFunc(t.releasedBlobs, func(blob string) bool {
		return blob == "" || len(t.column(`SELECT blob FROM files WHERE blob = ?1
			UNION SELECT blob FROM versions WHERE blob = ?1 UNION SELECT blob FROM uploads WHERE blob = ?1`, blob)) > 0
	})
}

// OpenFile opens the bytes of a file. The caller closes them.
func (s *Store) OpenFile(ctx context.Context, id string) (blob *os.File, mimeType string, err error) {
	var f *File
	err = s.view(ctx, func(t *txn) error {
		f, err = t.file(id)
		return err
	})
	if err != nil {
		return nil, "", err
	}
	if f.blob == "" {
		return nil, "", Refuse(http.StatusNotFound, "no bytes were uploaded for %s", f.ID)
	}
	blob, err = s.openBlob(f.blob)
	return blob, f.MimeType, err
}
