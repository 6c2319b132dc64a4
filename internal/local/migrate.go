package local

import (
	"context"
	"errors"
	"fmt"

	"unique-cli/internal/local/postings"
)

var errOtherFormat = errors.New("it needs a newer unique-cli")

// prepare creates the tables, or brings those of an earlier release up to date.
func (s *Store) prepare(ctx context.Context) error {
	if version, err := s.version(ctx); err != nil || version == formatVersion {
		return err
	}
	return s.withProcessLock(ctx, func() error {
		// Another process may have done the work while we waited.
		switch version, err := s.version(ctx); {
		case err != nil || version == formatVersion:
			return err
		case version == 1:
			return s.update(ctx, func(t *txn) error { return s.migrateFrom1(ctx, t) })
		}
		_, err := s.db.ExecContext(ctx, fmt.Sprintf("PRAGMA journal_mode = WAL; BEGIN; %s %s PRAGMA user_version = %d; COMMIT", schema, postings.Schema, formatVersion))
		return err
	})
}

// version is 0 for a new store.
func (s *Store) version(ctx context.Context) (version int, err error) {
	err = s.db.QueryRowContext(ctx, "PRAGMA user_version").Scan(&version)
	if version < 0 || version > formatVersion {
		err = fmt.Errorf("its format version is %d: %w", version, errOtherFormat)
	}
	return version, err
}

// migrateFrom1 builds the search index anew from the stored text, and touches nothing else. It is
// one transaction, with the version in it, so a kill leaves the store as version 1 or whole as version 2.
func (s *Store) migrateFrom1(ctx context.Context, t *txn) error {
	t.exec("DROP TABLE chunk_words; DROP TABLE name_words;" + postings.Schema)
	files := t.files("true")
	for done, f := range files {
		s.options.Progress(done, len(files))
		if ctx.Err() != nil {
			return ctx.Err()
		}
		var passages []passage
		for _, c := range t.chunks(f) {
			passages = append(passages, passage{text: c.Text})
		}
		t.index().Put(f.number, postings.Text, analysed(&t.analyser, passages).terms)
		t.indexName(f)
	}
	t.index().Optimize()
	t.exec("PRAGMA user_version = 2")
	return nil
}
