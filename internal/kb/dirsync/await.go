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

// addWaiting makes a step wait for its file's ingestion, under --wait.
func (s *syncer) addWaiting(f *pairedFile, step *change.Step) {
	if s.Wait > 0 && step.Difference == change.Unchanged && f.known.Awaited {
		step.Do = s.queueAgain
	}
	if s.Wait > 0 && step.Do != nil && step.Difference != change.Deleted {
		step.Await = func(ctx context.Context, step *change.Step) error { return s.await(ctx, f, step.ID) }
	}
}

// queueAgain gives a file one more try in each run, if its ingestion failed for a reason that may have passed.
func (s *syncer) queueAgain(ctx context.Context, step *change.Step) error {
	indexed, err := s.kb.Client().IndexedText(ctx, step.ID)
	if err != nil || !indexed.MayWorkNextTime() {
		return err
	}
	s.kb.Note(fmt.Sprintf("%s: its ingestion ended in %s, so it is queued again", step.Path, indexed.State))
	return s.kb.Client().Reingest(ctx, step.ID)
}

// await leaves the file marked until it is indexed, so that each run asks about it, and about no other.
func (s *syncer) await(ctx context.Context, f *pairedFile, id string) error {
	if err := transfer.AwaitIngestion(ctx, s.kb, id, s.Wait); err != nil {
		return &NotIndexedError{err}
	}
	entry := s.record.Get(f.known.Path)
	entry.Awaited = false
	return s.record.Put(entry)
}
