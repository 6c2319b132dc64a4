// Package local is the embedded knowledge base: a SQLite store with full-text
// search, behind an http.Handler that speaks the Unique API.
package local

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"
	"math/big"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	_ "modernc.org/sqlite" // the driver

	"unique-cli/internal/disk"
	"unique-cli/internal/extract"
	"unique-cli/internal/local/postings"
	"unique-cli/internal/text/words"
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
	// The platform's ids end in 24 digits and lower-case letters.
	idLength = 24
	idBase   = 36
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
	// Model answers the routes that need a language model.
	Model ModelOptions
}

// Store is a knowledge base in one directory. Several processes may share it.
type Store struct {
	dir       string
	db        *sql.DB
	options   Options
	extractor *extract.Extractor
	writing   sync.Mutex
	listings  listings
	// analysers keeps their caches of stems from one file to the next.
	analysers sync.Pool
	// mirroredDir is the directory that this store indexes. It is "" in a writable store.
	mirroredDir string
	// unreadableFolders holds the paths that the last refresh could not look into.
	unreadableFolders atomic.Pointer[[]string]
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
	s := &Store{dir: dir, options: options, extractor: extract.New(options.Reading)}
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

// Close ends the PDF workers and closes the database.
func (s *Store) Close() error {
	s.extractor.StopWorkers()
	return s.db.Close()
}

// txn is a transaction that remembers its first error, so that a run of
// statements needs one check. It never commits after an error.
type txn struct {
	ctx context.Context
	tx  *sql.Tx
	err error
	// releasedBlobs may have lost their last reference. Those that have are deleted after the commit.
	releasedBlobs []string
	// writer is nil until the search index is changed.
	writer   *postings.Writer
	analyser words.Analyser
}

func (t *txn) index() *postings.Writer {
	if t.writer == nil {
		t.writer = postings.NewWriter(t.ctx, t.tx)
	}
	return t.writer
}

func (t *txn) exec(statement string, args ...any) {
	if t.err == nil {
		_, t.err = t.tx.ExecContext(t.ctx, statement, args...)
	}
}

// each scans every row of a query into dest, and then calls visit.
func (t *txn) each(query string, args, dest []any, visit func()) {
	if t.err != nil {
		return
	}
	rows, err := t.tx.QueryContext(t.ctx, query, args...)
	t.err = err
	if err != nil {
		return
	}
	defer rows.Close()
	for t.err == nil && rows.Next() {
		t.err = rows.Scan(dest...)
		if t.err == nil {
			visit()
		}
	}
	t.err = errors.Join(t.err, rows.Err())
}

// one scans a query's only row, and reports whether there was one.
func (t *txn) one(query string, args []any, dest ...any) (found bool) {
	t.each(query, args, dest, func() { found = true })
	return found
}

// column gives the one text column of a query.
func (t *txn) column(query string, args ...any) (values []string) {
	var value string
	t.each(query, args, []any{&value}, func() { values = append(values, value) })
	return values
}

func (s *Store) view(ctx context.Context, read func(*txn) error) error {
	_, err := s.transact(ctx, &sql.TxOptions{ReadOnly: true}, read)
	return err
}

// update returns only when the change is on disk.
func (s *Store) update(ctx context.Context, write func(*txn) error) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	unused, err := s.transact(ctx, nil, func(t *txn) error {
		t.exec("UPDATE state SET generation = generation + 1")
		err := write(t)
		t.spareReferencedBlobs()
		return err
	})
	for _, blob := range unused {
		_ = os.Remove(s.blobPath(blob)) // a blob that stays behind only takes up room
	}
	return err
}

func (s *Store) transact(ctx context.Context, options *sql.TxOptions, work func(*txn) error) (unused []string, err error) {
	// Without a context to watch, the driver starts no goroutine for each statement.
	t := &txn{ctx: context.WithoutCancel(ctx)}
	if t.tx, err = s.db.BeginTx(t.ctx, options); err != nil {
		return nil, err
	}
	defer func() { _ = t.tx.Rollback() }() // it does nothing after a commit
	workErr := work(t)
	if t.writer != nil && t.err == nil && workErr == nil {
		t.err = t.writer.Close()
	}
	// To work, a failed query looks like "not found". So the query's own error comes first.
	if err := cmp.Or(t.err, workErr); err != nil {
		return nil, err
	}
	if err := t.tx.Commit(); err != nil {
		return nil, err
	}
	return t.releasedBlobs, nil
}

// newID makes an id like the platform's.
func newID(prefix string) string { return idFor(prefix, rand.Text()) }

// idFor gives the same id for the same name on every run.
func idFor(prefix, name string) string {
	sum := sha256.Sum256([]byte(name))
	digits := new(big.Int).SetBytes(sum[:]).Text(idBase)
	return prefix + digits[len(digits)-idLength:]
}

func timestamp(at time.Time) string { return at.UTC().Format("2006-01-02T15:04:05.000Z") }

func now() string { return timestamp(time.Now()) }
