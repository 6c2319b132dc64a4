package dirsync

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"sync/atomic"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/progress"
)

// planFiles judges every path, many at a time, since that can mean reading or fetching its bytes.
func (s *syncer) planFiles(direction direction, mayDelete bool) (others, deletes []change.Step) {
	var files []*pairedFile
	for _, key := range slices.Sorted(maps.Keys(s.files)) {
		if !s.isLeftAlone(key) {
			files = append(files, s.files[key])
		}
	}
	var judged atomic.Int64
	differences, errs := api.Each(files, func(f *pairedFile) (change.Difference, error) {
		if s.ctx.Err() != nil {
			return "", s.ctx.Err()
		}
		s.kb.Progress(progress.Update{Doing: "Comparing", Done: judged.Add(1), Total: int64(len(files))})
		return s.judge(f, direction, mayDelete)
	})
	for i, f := range files {
		switch step := s.stepFor(f, direction, differences[i], errs[i]); {
		case step.Difference == "" && step.Err == nil:
		case step.Action == change.Delete && step.Pending():
			deletes = append(deletes, step)
		default:
			others = append(others, step)
		}
	}
	return others, deletes
}

func (s *syncer) stepFor(f *pairedFile, direction direction, difference change.Difference, err error) change.Step {
	step := change.Step{Action: change.Upload, Path: s.remotePath(f.path), Detail: "from " + s.shown(f.path), Difference: difference, Err: err}
	if f.remote != nil {
		step.ID = f.remote.ID()
		step.Path = f.remote.Path()
	}
	if s.Down {
		step.Action = change.Download
		step.Detail = s.shown(f.path)
	}
	switch difference {
	case change.Unchanged:
		step.Action = change.Keep
		step.Detail = s.shown(f.path)
	case change.Deleted:
		step.Action = change.Delete
		step.Detail = ""
		if s.Down {
			step.Path = s.shown(f.path)
		}
		step.Do = func(ctx context.Context, _ *change.Step) error {
			if err := direction.remove(ctx, f); err != nil {
				return err
			}
			return s.record.Forget(f.known.Path)
		}
	case change.New, change.Changed:
		s.meter.Total += s.sourceSize(f)
		step.Do = func(ctx context.Context, step *change.Step) error { return direction.transfer(ctx, f, step) }
	}
	if s.Wait > 0 && difference == change.Unchanged && f.known.Awaited {
		step.Do = func(context.Context, *change.Step) error { return nil } // only the waiting is left to do
	}
	if s.Wait > 0 && step.Do != nil && difference != change.Deleted {
		step.Await = func(ctx context.Context, step *change.Step) error { return s.await(ctx, f, step.ID) }
	}
	return step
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

func (s *syncer) sourceSize(f *pairedFile) int64 {
	if s.Down {
		return f.remote.File.Size()
	}
	return f.local.Stamp.Size
}
