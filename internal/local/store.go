// Package local is the store of the embedded knowledge base: folders, files and messages
// in SQLite, with full-text search. Its records have the JSON form of the platform's replies.
package local

import (
	"context"
	"crypto/rand"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
	_ "modernc.org/sqlite" // the driver

	"unique-cli/internal/disk"
	"unique-cli/internal/extract"
)

// formatVersion is stored as SQLite's user_version. A change to schema.sql, or
// to how text is indexed, needs a new one and a migration.
const (
	formatVersion = 2
	databaseName  = "kb.sqlite"
)

const (
	// maxConnections lets several requests read at once. SQLite has one writer in any case.
	maxConnections = 8
	// lockPollInterval is how often a process asks whether another has finished indexing.
	lockPollInterval = 20 * time.Millisecond
)

//go:embed schema.sql
var schema string

// Options connect a Store to its surroundings.
type Options struct {
	// Reading says how documents are read.
	Reading extract.Options
	// Note names a file that has no text, and why.
	Note func(text string)
	// Log gets the notes that are too many to show unasked.
	Log func(text string)
	// Progress counts the files while a directory is indexed.
	Progress func(done, total int)
}

// Store is a knowledge base in one directory. Several processes may share it.
type Store struct {
	dir       string
	db        *sql.DB
	options   Options
	extractor *extract.Extractor
	writing   sync.Mutex
	listings  listings
	// receiver shows other processes that this one runs. It is nil until the first upload, and writing guards it.
	receiver     *flock.Flock
	receiverName string
	// analysers are reused, so that the stems which each has cached serve the next file too.
	analysers sync.Pool
	// mirroredDir is the directory that this store indexes. It is "" in a writable store.
	mirroredDir string
}

// Open opens the durable store in dir, and creates it if need be.
func Open(ctx context.Context, dir string, options Options) (*Store, error) {
	entries, _ := os.ReadDir(dir)
	isOurs := func(e os.DirEntry) bool { return e.Name() == databaseName }
	if options.Note != nil && len(entries) > 0 && !slices.ContainsFunc(entries, isOurs) {
		// The user may have confused --data with --local, or may just keep the store among other files.
		options.Note(fmt.Sprintf("%s holds other files: they are not served; to serve them, use --local", dir))
	}
	return open(ctx, dir, options, "FULL")
}

func open(ctx context.Context, dir string, options Options, synchronous string) (*Store, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if options.Note == nil {
		options.Note = func(string) {}
	}
	if options.Log == nil {
		options.Log = func(string) {}
	}
	if options.Progress == nil {
		options.Progress = func(int, int) {}
	}
	s := &Store{dir: dir, options: options, extractor: extract.New(options.Reading), receiverName: strings.ToLower(rand.Text())}
	if err := disk.MakeDir(dir); err != nil {
		return nil, err
	}
	// SQLite would create it readable by all.
	f, err := os.OpenFile(filepath.Join(dir, databaseName), os.O_CREATE|os.O_EXCL, 0o600)
	if err == nil {
		_ = f.Close()
	}
	address := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(dir, databaseName)), "/"),
		RawQuery: "_txlock=immediate&_pragma=busy_timeout(60000)&_pragma=synchronous(" + synchronous + ")",
	}
	if s.db, err = sql.Open("sqlite", address.String()); err != nil {
		return nil, err
	}
	s.db.SetMaxOpenConns(maxConnections)
	s.db.SetMaxIdleConns(maxConnections)
	if err := s.prepare(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("the store in %s cannot be opened: %w", dir, err), s.db.Close())
	}
	return s, nil
}

// withProcessLock runs a long job in one process at a time.
func (s *Store) withProcessLock(ctx context.Context, job func() error) error {
	lock := flock.New(filepath.Join(s.dir, "lock"))
	if _, err := lock.TryLockContext(ctx, lockPollInterval); err != nil {
		return err
	}
	defer lock.Close()
	return job()
}

// ReadOnly reports whether the store only indexes a directory. The caller must then refuse every change.
func (s *Store) ReadOnly() bool { return s.mirroredDir != "" }

// Note passes a text to Options.Note.
func (s *Store) Note(text string) { s.options.Note(text) }

// Log passes a text to Options.Log.
func (s *Store) Log(text string) { s.options.Log(text) }

// ReportThrough hands every later note, log line and progress to report, as a function that writes it.
// Nothing else may use the store during this call.
func (s *Store) ReportThrough(report func(write func())) {
	direct := s.options
	s.options.Note = func(text string) { report(func() { direct.Note(text) }) }
	s.options.Log = func(text string) { report(func() { direct.Log(text) }) }
	s.options.Progress = func(done, total int) { report(func() { direct.Progress(done, total) }) }
}

// Close ends the PDF workers and closes the database.
func (s *Store) Close() error {
	s.extractor.StopWorkers()
	s.stopReceiving()
	return s.db.Close()
}
