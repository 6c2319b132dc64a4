package local

import (
	"context"
	"errors"
	"path/filepath"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"unique-cli/internal/api"
)

// Index is what a mirror needs of a store: to ask what it holds, and to bring it into line with a directory.
type Index struct{ store *Store }

// OpenIndex opens a store in dir whose files have their bytes in mirroredDir. It creates the store if need be.
func OpenIndex(ctx context.Context, dir, mirroredDir string, options Options) (*Store, Index, error) {
	s, err := open(ctx, dir, options, "NORMAL")
	if err != nil {
		return nil, Index{}, err
	}
	s.mirroredDir = mirroredDir
	return s, Index{store: s}, nil
}

// NeedsRebuilding reports whether err says that a store is damaged, or of a format that this release cannot read.
func NeedsRebuilding(err error) bool {
	failure, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return errors.Is(err, errOtherFormat)
	}
	const primaryCodeMask = 0xff // the higher bits of a result code only add detail
	return failure.Code()&primaryCodeMask == sqlite3.SQLITE_CORRUPT || failure.Code() == sqlite3.SQLITE_NOTADB
}

// DatabasePath is the file that holds the index.
func (x Index) DatabasePath() string { return filepath.Join(x.store.dir, databaseName) }

// Generation grows with every write, whichever process makes it.
func (x Index) Generation(ctx context.Context) (generation int64, err error) {
	err = x.store.db.QueryRowContext(context.WithoutCancel(ctx), "SELECT generation FROM state").Scan(&generation)
	return generation, err
}

// Checkpoint moves SQLite's log into the database file now, which closing would otherwise do.
func (x Index) Checkpoint(ctx context.Context) error {
	_, err := x.store.db.ExecContext(ctx, "PRAGMA wal_checkpoint(PASSIVE)")
	return err
}

// WithProcessLock runs a long job in one process at a time.
func (x Index) WithProcessLock(ctx context.Context, job func() error) error {
	return x.store.withProcessLock(ctx, job)
}

// Contents is what an index holds at one generation, by id.
type Contents struct {
	Generation int64
	Files      map[string]KnownFile
	Folders    map[string]bool
}

// KnownFile is what an index remembers of a file.
type KnownFile struct {
	// Stamp is for Index.IsCurrent.
	Stamp   string
	Overlay api.Metadata
	Problem Problem
}

// Contents lists all that the index holds.
func (x Index) Contents(ctx context.Context) (Contents, error) {
	c := Contents{Files: map[string]KnownFile{}, Folders: map[string]bool{}}
	err := x.store.view(ctx, func(t *txn) error {
		var id string
		var row KnownFile
		t.one("SELECT generation FROM state", nil, &c.Generation)
		t.each("SELECT id, stamp, problem, overlay FROM files", nil, []any{&id, &row.Stamp, &row.Problem, &row.Overlay}, func() { c.Files[id] = row })
		t.each("SELECT id FROM folders", nil, []any{&id}, func() { c.Folders[id] = true })
		return nil
	})
	return c, err
}

// DiskFolder is a folder of the mirrored directory.
type DiskFolder struct {
	ID, ParentID, Name string
	Modified           time.Time
}

// DiskFile is a file of the mirrored directory.
type DiskFile struct {
	ID, FolderID, Name string
	// Path is within the directory. Target is where the bytes are, which differs for a symbolic link.
	Path, Target string
	Size         int64
	Modified     time.Time
	// Stamp changes when the file does.
	Stamp string
	// Problem is set by Index.Apply, once it has read the file.
	Problem Problem
}

// Changes bring an index into line with its directory.
type Changes struct {
	Changed    []*DiskFile
	NewFolders []DiskFolder
	// GoneFiles and GoneFolders hold ids.
	GoneFiles, GoneFolders []string
	// Overlays holds, by a file's id, new metadata that hides the file's own.
	Overlays map[string]api.Metadata
	// TotalFiles counts the directory's files, changed or not.
	TotalFiles int
}

// IsEmpty reports that there is nothing to do.
func (c Changes) IsEmpty() bool {
	return len(c.Changed)+len(c.GoneFiles)+len(c.NewFolders)+len(c.GoneFolders)+len(c.Overlays) == 0
}

// Apply reads the changed files and makes the other changes. What it has done stays done if it is interrupted.
func (x Index) Apply(ctx context.Context, c Changes) error {
	s := x.store
	defer s.extractor.StopWorkers()
	err := s.update(ctx, func(t *txn) error {
		for _, f := range t.filesAmong(ByID, c.GoneFiles) {
			t.removeFile(f)
		}
		t.releasedBlobs = nil // in a mirror these name the user's files, which are not ours to delete
		for _, id := range c.GoneFolders {
			t.exec("DELETE FROM folders WHERE id = ?", id)
		}
		for _, f := range c.NewFolders {
			t.insertFolder(f.ID, f.ParentID, f.Name, timestamp(f.Modified))
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := s.readFiles(ctx, c.Changed); err != nil {
		return err
	}
	return s.update(ctx, func(t *txn) error {
		for id, overlay := range c.Overlays {
			t.exec("UPDATE files SET overlay = ? WHERE id = ?", string(overlay), id)
		}
		// A merged index is faster to search. Once most files have been read, merging adds little time.
		if len(c.Changed)*2 > c.TotalFiles {
			t.index().Optimize()
		}
		return nil
	})
}
