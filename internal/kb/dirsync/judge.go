package dirsync

import (
	"context"
	"sync/atomic"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/progress"
)

// judge compares the two sides of each path, and says what it needs.
type judge struct {
	*state
	rules rules
}

// planFiles judges every path, many at a time, since that can mean reading or fetching its bytes.
func (j judge) planFiles(ctx context.Context) (others, deletes []step) {
	files := j.sortedFiles()
	var judged atomic.Int64
	differences, errs := api.Each(files, func(f *pairedFile) (change.Difference, error) {
		if ctx.Err() != nil {
			return "", ctx.Err()
		}
		j.report.progress(progress.Update{Doing: "Comparing", Done: judged.Add(1), Total: int64(len(files))})
		return j.compare(f)
	})
	for i, f := range files {
		switch step := j.stepFor(f, differences[i], errs[i]); {
		case step.Difference == "" && step.Err == nil:
		case step.Action == change.Keep && step.Err == nil && f.origin != "": // its row is that of the move
		case step.Action == change.Delete && step.Err == nil:
			deletes = append(deletes, step)
		default:
			others = append(others, step)
		}
	}
	return others, deletes
}

func (j judge) stepFor(f *pairedFile, difference change.Difference, err error) step {
	s := step{Step: j.rules.describe(f), file: f}
	s.Difference = difference
	s.Err = err
	if f.remote != nil {
		s.ID = f.remote.ID()
	}
	switch difference {
	case change.Unchanged:
		s.Action = change.Keep
		s.Detail = j.local.shown(f.path)
		if j.Wait > 0 && f.known.Awaited {
			s.kind = awaitFile
		}
	case change.Deleted:
		s.kind = deleteFile
		s.Action = change.Delete
		s.Detail = ""
	case change.New, change.Changed:
		s.kind = transferFile
	}
	return s
}

// compare says what a path needs. The difference is "" for a file that is none of this run's business.
func (j judge) compare(f *pairedFile) (change.Difference, error) {
	if !j.source.has(f) {
		return j.compareLeftover(f)
	}
	if f.conflict != nil {
		return change.Changed, f.conflict
	}
	if f.local == nil || f.remote == nil {
		if err := j.rules.locate(f); err != nil || f.local == nil || f.remote == nil {
			return change.New, err
		}
	}
	if j.rules.isPlaceholder(f) {
		return change.New, j.rules.locate(f)
	}
	local, remote := j.local.copyOf(f), j.remote.copyOf(f)
	if remote.mayHaveSize(local.size) {
		content, err := local.content()
		if err != nil {
			return "", err
		}
		same, err := remote.holds(content)
		if err != nil {
			return "", err
		}
		if same && j.rules.mayBeUnfinished(f, content) {
			f.expected = content
			return change.Changed, j.rules.locate(f)
		}
		if same {
			j.adopt(f, content)
			return change.Unchanged, nil
		}
	}
	if err := j.checkReplaceable(f); err != nil {
		return change.Changed, err
	}
	return change.Changed, j.rules.locate(f)
}

// adopt notes that both sides hold this content.
func (j judge) adopt(f *pairedFile, content record.Content) {
	entry := f.inStep(j.destination, content, f.readStamp)
	if content == f.known.Content {
		entry.Awaited = f.known.Awaited
		entry.Up.Owned = entry.Up.Owned || f.known.Up.Owned
		entry.Down.Owned = entry.Down.Owned || f.known.Down.Owned
	}
	j.remember(f, entry)
}

// checkReplaceable gives a conflict if the destination holds somebody's work.
func (j judge) checkReplaceable(f *pairedFile) error {
	if j.Force {
		return nil
	}
	// The first upload is there to replace older copies, and the server keeps each as a version.
	if j.rules.firstRunReplaces() && f.known.Content.IsZero() && isFirstRunFor(j.record, f.key()) {
		return nil
	}
	untouched, err := j.isUntouched(f)
	switch {
	case err != nil || untouched:
		return err
	case f.known.Content.IsZero():
		return conflictf("%s has other content, which no sync put there; --force overwrites it", j.destination.noun(f))
	}
	return conflictf("%s has changed since the last run; --force overwrites it", j.destination.noun(f))
}

func (j judge) isUntouched(f *pairedFile) (bool, error) {
	untouched, isCorrected, err := f.isUntouched(j.destination, j.destination.copyOf(f))
	if isCorrected {
		j.remember(f, f.known)
	}
	return untouched, err
}

// compareLeftover is about a file that only the destination has.
func (j judge) compareLeftover(f *pairedFile) (change.Difference, error) {
	history := j.destination.history(&f.known)
	if (!history.Owned && history.Arriving.IsZero()) || j.destination.isConnectors(f) {
		return "", nil
	}
	if !j.Delete || j.reasonNotToDelete(f.key()) != "" {
		f.isKept = true
		return "", nil
	}
	if f.conflict != nil {
		return change.Deleted, f.conflict
	}
	untouched, err := j.isUntouched(f)
	isEmptyEntry := untouched && f.expected.IsZero()
	switch {
	case err != nil:
		return change.Deleted, err
	case !history.Owned && !isEmptyEntry:
		return "", nil // our transfer never arrived, so the file is somebody else's
	case f.known.Doubt != "" && !j.Force:
		return change.Deleted, conflictf("%s; delete it yourself, or use --force to keep it for good", f.known.Doubt)
	case f.known.Doubt != "":
		j.record.Forget(f.key())
		return "", nil
	case untouched && !j.destination.wasReplaced(f):
		return change.Deleted, nil
	case j.Force:
		j.report.note(j.destination.pathOf(f) + " has changed since the last run: it stays, and is no longer synced")
		j.record.Forget(f.key())
		return "", nil
	}
	return change.Deleted, conflictf("it is gone from the source, but has changed here since the last run; delete it yourself, or use --force to keep it for good")
}
