package local

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"unique-cli/internal/disk"
)

// MirrorDir is where the index of a directory lives, below cacheDir.
func MirrorDir(cacheDir, dir string) (index, resolved string, err error) {
	if resolved, err = filepath.Abs(dir); err == nil {
		resolved, err = filepath.EvalSymlinks(resolved)
	}
	if err != nil {
		return "", "", fmt.Errorf("--local: %w", err)
	}
	if info, err := os.Stat(resolved); err != nil || !info.IsDir() {
		return "", "", fmt.Errorf("--local: %s is not a directory", dir)
	}
	return filepath.Join(cacheDir, "local", disk.Name(resolved)), resolved, nil
}

// Mirror opens a read-only knowledge base of a directory, with its index below
// cacheDir, and brings it up to date. It never writes to the directory.
func Mirror(ctx context.Context, dir, cacheDir string, options Options) (*Store, error) {
	index, dir, err := MirrorDir(cacheDir, dir)
	if err != nil {
		return nil, err
	}
	try := func() (*Store, error) {
		s, err := open(ctx, index, options, "NORMAL")
		if err != nil {
			return nil, err
		}
		s.mirroredDir = dir
		if err := s.Refresh(ctx); err != nil {
			return nil, errors.Join(err, s.Close())
		}
		return s, nil
	}
	s, err := try()
	if (isDamaged(err) || errors.Is(err, errOtherFormat)) && os.RemoveAll(index) == nil {
		return try()
	}
	return s, err
}

func isDamaged(err error) bool {
	failure, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return false
	}
	const primaryCodeMask = 0xff // the higher bits of a result code only add detail
	return failure.Code()&primaryCodeMask == sqlite3.SQLITE_CORRUPT || failure.Code() == sqlite3.SQLITE_NOTADB
}

// Refresh reads the files of a mirrored directory that have changed. What it has
// done stays done if it is interrupted. For any other store it does nothing.
func (s *Store) Refresh(ctx context.Context) error {
	if s.mirroredDir == "" {
		return nil
	}
	if _, err := os.Stat(filepath.Join(s.dir, databaseName)); err != nil {
		return refuse(http.StatusConflict, "the index of the --local directory was deleted while in use: start again, and it is rebuilt")
	}
	found, err := s.refresh(ctx)
	if err != nil {
		return err
	}
	s.unreadableFolders.Store(&found.unreadableFolders)
	s.reportProblems(found.troubled, found.notes)
	return nil
}

func (s *Store) refresh(ctx context.Context) (findings, error) {
	top, err := s.walk(ctx)
	if err != nil {
		return findings{}, err
	}
	digest, err := s.digest(ctx, top)
	if err != nil {
		return findings{}, err
	}
	if earlier, ok := s.recall(digest); ok {
		return earlier, nil
	}
	found := newScan(top)
	d, err := s.compare(ctx, found)
	if err != nil {
		return findings{}, err
	}
	if d.isEmpty() {
		s.remember(ctx, top, digest, d)
		return d.findings, nil
	}
	err = s.withProcessLock(ctx, func() error {
		// Another process may have done the work while we waited, and from a later look at the directory.
		if generation, err := s.generation(ctx); err != nil || generation != d.generation {
			if top, err = s.walk(ctx); err != nil {
				return err
			}
			found = newScan(top)
			if d, err = s.compare(ctx, found); err != nil || d.isEmpty() {
				return err
			}
		}
		defer s.extractor.StopWorkers()
		return s.catchUp(ctx, d)
	})
	if err != nil {
		return findings{}, err
	}
	s.settle(ctx, top, found)
	for _, f := range d.changed {
		if f.problem != "" {
			d.troubled = append(d.troubled, troubled{f.path, f.problem})
		}
	}
	return d.findings, nil
}

// Unreadable gives the paths of the folders that the last refresh could not look into.
func (s *Store) Unreadable() []string {
	if paths := s.unreadableFolders.Load(); paths != nil {
		return *paths
	}
	return nil
}

func (s *Store) catchUp(ctx context.Context, d difference) error {
	err := s.update(ctx, func(t *txn) error {
		for _, f := range t.filesAmong("id", d.goneFiles) {
			t.removeFile(f)
		}
		t.releasedBlobs = nil // in a mirror these name the user's files, which are not ours to delete
		for _, id := range d.goneFolders {
			t.exec("DELETE FROM folders WHERE id = ?", id)
		}
		for _, f := range d.newFolders {
			t.insertFolder(f.ID, string(f.ParentID), f.Name, f.CreatedAt)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := s.index(ctx, d.changed); err != nil {
		return err
	}
	return s.update(ctx, func(t *txn) error {
		for id, overlay := range d.overlays {
			t.exec("UPDATE files SET overlay = ? WHERE id = ?", overlay, id)
		}
		// A merged index is faster to search. Once most files have been read, merging adds little time.
		if len(d.changed)*2 > len(d.files) {
			t.index().Optimize()
		}
		return nil
	})
}
