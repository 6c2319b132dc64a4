package dirsync

import (
	"context"
	"slices"
	"sync"

	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/progress"
	"unique-cli/internal/text/words"
)

// writer changes the destination.
type writer interface {
	// begin gives the plan to fill, and what to call its transfers. Unless it is a dry run, it clears up after a killed run.
	begin() (plan change.Plan, doing string)
	createFolder(ctx context.Context, s step, row *change.Step) error
	moveFolder(ctx context.Context, s step) error
	// moveFile takes a file from where its move has it now to a path.
	moveFile(ctx context.Context, f *pairedFile, to string) error
	transfer(ctx context.Context, f *pairedFile, row *change.Step) error
	remove(ctx context.Context, f *pairedFile) error
	// removeFolder fails for one that is not empty.
	removeFolder(ctx context.Context, key string) error
}

// workspace is what the runner shares with its writer.
type workspace struct {
	options Options
	server  *server
	record  *record.Record
	local   *localSide
	remote  *remoteSide
	targets uploadTargets
	pending *pendingMoves
	meter   *progress.Meter
}

// runner carries out a decision, and records each step's result.
type runner struct {
	workspace
	writer  writer
	decided decision
	// done holds the keys that a transfer or a delete has dealt with.
	done syncedSet
	// failed is what did not arrive. It is found when the first delete is due.
	failed func() missingFiles
	// heldDeletes counts the deletes that were left out for that.
	heldDeletes int
}

func newRunner(d direction, srv *server, rec *record.Record, options Options, decided decision) *runner {
	w := workspace{
		options: options, server: srv, record: rec, local: decided.local, remote: decided.remote, targets: decided.targets,
		pending: &pendingMoves{syncedSet{keys: decided.pendingMoves}}, meter: &progress.Meter{Total: decided.bytes, Report: srv.kb.Progress},
	}
	r := &runner{workspace: w, writer: d.writer(w), decided: decided, done: syncedSet{keys: pathSet{}}}
	r.failed = sync.OnceValue(func() missingFiles {
		return decided.guard.missing(func(transfer step) bool { return !r.done.has(transfer.file.key()) })
	})
	return r
}

// plan gives each step its work, for a change.Runner to schedule.
func (r *runner) plan() Plan {
	plan := Plan{Shortfalls: r.decided.shortfalls, Deletes: r.decided.deletes, Synced: r.decided.synced, record: r.record}
	plan.Plan, r.meter.Doing = r.writer.begin()
	plan.ReportsProgress = true
	plan.Serial = r.decided.folderSteps
	plan.Last = r.decided.lastSteps
	plan.After = r.finish
	plan.Steps = make([]change.Step, len(r.decided.steps))
	for i := range r.decided.steps {
		plan.Steps[i] = r.bind(&r.decided.steps[i])
	}
	return plan
}

func (r *runner) bind(s *step) change.Step {
	row := s.Step
	if s.kind == asGiven || s.Err != nil {
		return row
	}
	row.Do = func(ctx context.Context, row *change.Step) error { return r.do(ctx, *s, row) }
	switch {
	case s.kind == deleteFile:
		row.IsHeld = func() bool { return r.holdsDelete(s.file) }
	case s.kind == deleteFolder:
		row.IsHeld = func() bool {
			return slices.ContainsFunc(s.emptiedBy, func(f *pairedFile) bool { return !r.done.has(f.key()) })
		}
	case r.options.Wait > 0 && (s.kind == transferFile || s.kind == awaitFile):
		row.Await = func(ctx context.Context, row *change.Step) error { return r.await(ctx, s.file, row.ID) }
	}
	return row
}

func (r *runner) do(ctx context.Context, s step, row *change.Step) error {
	switch s.kind {
	case createFolder:
		if err := r.pending.checkParents(words.Composed(s.dir)); err != nil {
			return err
		}
		return r.writer.createFolder(ctx, s, row)
	case moveFolder:
		return r.moveFolder(ctx, s)
	case moveAlong:
		return r.pending.checkParents(s.file.key())
	case moveFile:
		return r.moveFile(ctx, s.file)
	case transferFile:
		return r.changeFile(s.file, func() error { return r.writer.transfer(ctx, s.file, row) })
	case awaitFile:
		return r.queueAgain(ctx, row)
	case deleteFile:
		if err := r.changeFile(s.file, func() error { return r.writer.remove(ctx, s.file) }); err != nil {
			return err
		}
		return r.record.Forget(s.file.key())
	case deleteFolder:
		if err := r.writer.removeFolder(ctx, s.dir); err != nil {
			return err
		}
		return r.record.Forget(s.dir + "/")
	}
	return nil
}

// changeFile transfers or deletes a file, unless a move that it depends on has failed.
func (r *runner) changeFile(f *pairedFile, work func() error) error {
	key := f.key()
	if err := r.pending.checkFile(f); err != nil {
		return err
	}
	err := work()
	r.done.set(key, err == nil)
	return err
}

func (r *runner) holdsDelete(f *pairedFile) bool {
	mustStay := r.failed().mayReplace(f)
	if mustStay {
		r.heldDeletes++
	}
	return mustStay
}

func (r *runner) finish([]change.Step) error {
	if r.heldDeletes > 0 {
		r.server.kb.Note(notDeleted(r.heldDeletes, notArrived).Error())
	}
	if r.decided.firstRun.sourceIsEmpty() {
		return nil
	}
	if err := r.record.Apply(r.decided.firstRun.closingEdits(r.record)); err != nil {
		return err
	}
	return r.record.MarkRun()
}

// syncedSet is a pathSet for several goroutines.
type syncedSet struct {
	mu   sync.Mutex
	keys pathSet
}

func (s *syncedSet) set(key string, isIn bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.keys[key] = isIn
}

func (s *syncedSet) has(key string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.keys[key]
}
