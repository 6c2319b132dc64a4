package dirsync

import (
	"cmp"
	"context"
	"errors"

	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/transfer"
)

// addWaiting makes a step wait for its file's ingestion, under --wait.
func (s *syncer) addWaiting(f *pairedFile, step *change.Step) {
	if s.Wait > 0 && step.Difference == change.Unchanged && f.known.Awaited {
		step.Do = func(context.Context, *change.Step) error { return nil } // only the waiting is left to do
	}
	if s.Wait > 0 && step.Do != nil && step.Difference != change.Deleted {
		step.Await = func(ctx context.Context, step *change.Step) error { return s.await(ctx, f, step.ID) }
	}
}

// await leaves the file marked if its ingestion has not ended, so that the next run goes on waiting.
func (s *syncer) await(ctx context.Context, f *pairedFile, id string) error {
	err := transfer.AwaitIngestion(ctx, s.kb, id, s.Wait)
	if err != nil && !errors.Is(err, transfer.ErrIngestionEnded) {
		return err
	}
	entry := s.record.Get(f.known.Path)
	entry.Awaited = false
	return cmp.Or(err, s.record.Put(entry))
}
