package dirsync

import (
	"context"
	"maps"
	"slices"
	"sync/atomic"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/progress"
)

// fileStep is a step with the file that it is about.
type fileStep struct {
	file *pairedFile
	change.Step
}

func stepsOf(planned []fileStep) []change.Step {
	steps := make([]change.Step, len(planned))
	for i, step := range planned {
		steps[i] = step.Step
	}
	return steps
}

// planFiles judges every path, many at a time, since that can mean reading or fetching its bytes.
func (s *syncer) planFiles(direction direction) (others, deletes []fileStep) {
	files := s.sortedFiles()
	var judged atomic.Int64
	differences, errs := api.Each(files, func(f *pairedFile) (change.Difference, error) {
		if s.ctx.Err() != nil {
			return "", s.ctx.Err()
		}
		s.kb.Progress(progress.Update{Doing: "Comparing", Done: judged.Add(1), Total: int64(len(files))})
		return s.judge(f, direction)
	})
	for i, f := range files {
		switch step := s.stepFor(f, direction, differences[i], errs[i]); {
		case step.Difference == "" && step.Err == nil:
		case step.Action == change.Keep && step.Err == nil && f.origin != "": // its row is that of the move
		case step.Action == change.Delete && step.Pending():
			deletes = append(deletes, fileStep{f, step})
		default:
			others = append(others, fileStep{f, step})
		}
	}
	return others, deletes
}

// sortedFiles lists the files that this run deals with.
func (s *syncer) sortedFiles() (files []*pairedFile) {
	for _, key := range slices.Sorted(maps.Keys(s.files)) {
		if !s.isLeftAlone(key) {
			files = append(files, s.files[key])
		}
	}
	return files
}

func (s *syncer) stepFor(f *pairedFile, direction direction, difference change.Difference, err error) change.Step {
	step := change.Step{Action: change.Upload, Path: s.remotePath(f.path), Detail: "from " + s.shown(f.path), Difference: difference, Err: err}
	if f.remote != nil {
		step.ID = f.remote.ID()
	}
	if f.remote != nil && (s.Down || f.origin == "") {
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
			if err := s.moves.checkMade(f); err != nil {
				return err
			}
			if err := direction.remove(ctx, f); err != nil {
				return err
			}
			f.isDeleted = true
			return s.record.Forget(f.key())
		}
	case change.New, change.Changed:
		s.meter.Total += s.sourceSize(f)
		step.Do = func(ctx context.Context, step *change.Step) error {
			if err := s.moves.checkMade(f); err != nil {
				return err
			}
			if err := direction.locateAgain(f); err != nil {
				return err
			}
			err := direction.transfer(ctx, f, step)
			f.hasArrived = err == nil
			return err
		}
	}
	s.addWaiting(f, &step)
	return step
}

func (s *syncer) sourceSize(f *pairedFile) int64 {
	if s.Down {
		return f.remote.File.Size()
	}
	return f.local.Stamp.Size
}
