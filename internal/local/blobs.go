package local

import (
	"crypto/rand"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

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

func (s *Store) download(w http.ResponseWriter, r *http.Request) error {
	var f *file
	err := s.view(r.Context(), func(t *txn) (err error) {
		if f, err = t.file(r.PathValue("id")); err == nil && f.blob == "" {
			err = refuse(http.StatusNotFound, "no bytes were uploaded for %s", f.ID)
		}
		return err
	})
	var blob *os.File
	if err == nil {
		blob, err = s.openBlob(f.blob)
	}
	if err != nil {
		return err
	}
	defer blob.Close()
	w.Header().Set("Content-Type", f.MimeType)
	w.Header().Set("Content-Disposition", "attachment")
	catcher := &errorCatcher{ResponseWriter: w}
	http.ServeContent(catcher, r, "", time.Time{}, blob)
	if catcher.status != 0 {
		return refuse(catcher.status, "%s", http.StatusText(catcher.status))
	}
	return nil
}
