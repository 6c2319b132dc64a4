package dirsync

import (
	"context"
	"fmt"

	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/transfer"
)

// NotIndexedError is for a file that is stored, but is not known to be indexed.
type NotIndexedError struct{ error }

func (e *NotIndexedError) Unwrap() error { return e.error }

// queueAgain gives a file one more try in each run, if its ingestion failed for a reason that may have passed.
func (r *runner) queueAgain(ctx context.Context, step *change.Step) error {
	indexed, err := r.server.kb.Client().IndexedText(ctx, step.ID)
	if err != nil || !indexed.MayWorkNextTime() {
		return err
	}
	r.server.kb.Note(fmt.Sprintf("%s: its ingestion ended in %s, so it is queued again", step.Path, indexed.State))
	return r.server.kb.Client().Reingest(ctx, step.ID)
}

// await leaves the file marked until it is indexed, so that each run asks about it, and about no other.
func (r *runner) await(ctx context.Context, f *pairedFile, id string) error {
	if err := transfer.AwaitIngestion(ctx, r.server.kb, id, r.options.Wait); err != nil {
		return &NotIndexedError{err}
	}
	entry := r.record.Get(f.known.Path)
	entry.Awaited = false
	return r.record.Put(entry)
}
