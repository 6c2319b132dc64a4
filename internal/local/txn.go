package local

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"os"

	"unique-cli/internal/local/postings"
	"unique-cli/internal/text/words"
)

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
	// The callback work sees a failed query as one without rows, and may then report "not found".
	// The query's own error is the real cause, so it comes first.
	if err := cmp.Or(t.err, workErr); err != nil {
		return nil, err
	}
	if err := t.tx.Commit(); err != nil {
		return nil, err
	}
	return t.releasedBlobs, nil
}
