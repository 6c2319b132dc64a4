// Package dirsync keeps a directory and a folder in step. It compares both with the record
// of the last run, and gives a plan that transfers only what has changed.
package dirsync

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/progress"
)

// Options adjust NewPlan.
type Options struct {
	// RecordDir keeps the record of each pair that has been synced.
	RecordDir string
	// Down makes the folder the source, and the directory the destination.
	Down bool
	// Force overwrites the files that are in conflict. It never deletes one.
	Delete, Force, Hidden bool
	// DryRun leaves the record as it is.
	DryRun     bool
	IgnoreSize bool
	Exclude    localfiles.Exclusions
	// Wait is how long to wait for each file's ingestion; 0 does not wait.
	Wait time.Duration
}

// Plan is a plan whose last steps are the deletes. Other runs of its pair are kept out until Close.
type Plan struct {
	change.Plan
	// Shortfalls say why the destination will not match the source, even if every step works.
	Shortfalls []error
	record     *record.Record
}

// Close saves the record.
func (p Plan) Close() error { return p.record.Close() }

// syncer plans one run. Its paths start below the pair, have forward slashes, and are
// spelled as on the disk. Its maps are by composed path, so that the Unicode form is no difference.
type syncer struct {
	ctx      context.Context
	kb       *kb.KB
	uploader *transfer.Uploader
	Options
	selection kb.Selection
	// dir is the directory as the user typed it, and top the folder.
	dir string
	top kb.Folder
	// missing names the folders that have yet to be created below top, to make the destination.
	missing []string
	pair    record.Pair
	record  *record.Record
	meter   *progress.Meter

	local  localSide
	remote remoteSide
	files  map[string]*pairedFile
	moves  moves
	// leftAlone holds the paths that this run does not touch, with all below them.
	leftAlone map[string]bool
	// hidden and excluded count what is left out of the source.
	hidden, excluded int
	// goneFromSource counts the files that only --delete, or a run without faults, would remove.
	goneFromSource atomic.Int64
}

// direction is what differs between sending and fetching.
type direction interface {
	// prepare gives the steps that make folders, and names the places where none can be.
	prepare() ([]change.Step, error)
	// locate checks that the destination can take a file. It may find a file there that the listing lacked.
	locate(f *pairedFile) error
	// locateAgain is for what locate could not know before the moves were made.
	locateAgain(f *pairedFile) error
	transfer(ctx context.Context, f *pairedFile, step *change.Step) error
	remove(ctx context.Context, f *pairedFile) error

	// mayMoveFolder reports that all which a folder holds may go along, and that its new path is free.
	mayMoveFolder(m *folderMove) bool
	// dropUnmovable takes out the renames that the destination cannot follow.
	dropUnmovable(r *renames) error
	// moveFile takes a file from where its move has it now to a path.
	moveFile(ctx context.Context, f *pairedFile, to string) error
}

// NewPlan makes a directory and the selection's folder hold the same files. It already
// notes in the record which files are equal, so that a run after a kill need not compare them again.
func NewPlan(ctx context.Context, k *kb.KB, dir string, sel kb.Selection, options Options) (Plan, error) {
	if err := sel.In.Short(); err != nil {
		return Plan{}, kb.NothingDone(err)
	}
	s := &syncer{
		ctx: ctx, kb: k, uploader: transfer.NewUploader(ctx, k), Options: options, selection: sel, dir: dir,
		files: map[string]*pairedFile{}, leftAlone: map[string]bool{}, moves: newMoves(),
	}
	if err := s.openPair(); err != nil {
		return Plan{}, err
	}
	plan, err := s.plan()
	if err != nil {
		return Plan{}, errors.Join(err, s.record.Close())
	}
	return plan, nil
}

func (s *syncer) plan() (Plan, error) {
	var errLocal error
	var scan sync.WaitGroup
	scan.Go(func() { errLocal = s.scanDirectory() })
	view, incomplete := s.listFolder()
	scan.Wait()
	if !api.Usable(incomplete) || errLocal != nil {
		return Plan{}, cmp.Or(errLocal, incomplete)
	}
	unreadable := s.addLocalFiles()
	s.addRemoteFiles(view, incomplete == nil)

	s.meter = &progress.Meter{Doing: "Downloading", Report: s.kb.Progress}
	plan := Plan{record: s.record}
	var direction direction = &downward{s}
	if !s.Down {
		s.meter.Doing = "Uploading"
		plan.Plan = s.kb.NewPlan()
		direction = newUpward(s)
	}
	plan.ReportsProgress = true
	if incomplete != nil {
		plan.Shortfalls = append(plan.Shortfalls, incomplete)
	} else if err := s.tidyRecord(); err != nil {
		return Plan{}, err
	} else if err := s.followRenames(direction); err != nil {
		return Plan{}, err
	}
	folders, err := direction.prepare()
	if err != nil {
		return Plan{}, err
	}
	noDeleting := s.reasonNotToDelete(incomplete, slices.Concat(unreadable, folders))
	transfers, deletes := s.planFiles(direction, s.Delete && noDeleting == "")
	if len(transfers) > 0 {
		transfers[0].Waits = true // for the moves
	}
	plan.Steps = slices.Concat(folders, s.moveSteps(direction), unreadable, transfers)
	if slices.ContainsFunc(plan.Steps, change.Step.Failed) {
		noDeleting = cmp.Or(noDeleting, "another file failed")
		s.goneFromSource.Add(int64(len(deletes)))
		deletes = nil
	}
	plan.Steps = append(plan.Steps, deletes...)
	plan.Serial = len(folders)
	plan.Last = len(deletes)
	plan.After = func(done []change.Step) error { return s.finish(done, len(deletes)) }

	if gone := s.goneFromSource.Load(); gone > 0 && s.Delete {
		plan.Shortfalls = append(plan.Shortfalls, fmt.Errorf("%d file(s) are not deleted, because %s", gone, noDeleting))
	}
	s.noteWhatIsLeftOut()
	return plan, s.ctx.Err()
}

// reasonNotToDelete says why a file's absence from the source proves nothing in this run. It is "" if it does.
func (s *syncer) reasonNotToDelete(incomplete error, steps []change.Step) string {
	switch {
	case incomplete != nil:
		return "the listing is incomplete"
	case slices.ContainsFunc(steps, change.Step.Failed):
		return "not all of the source and the destination could be read"
	case s.sourceIsEmpty():
		return "the source is empty; is the drive mounted?"
	}
	return ""
}

func (s *syncer) sourceIsEmpty() bool {
	if s.Down {
		return s.remote.fileCount == 0
	}
	return s.local.fileCount == 0
}

func (s *syncer) noteWhatIsLeftOut() {
	s.noteSkipped()
	if s.sourceIsEmpty() {
		s.kb.Note("the source holds no file")
	} else if gone := s.goneFromSource.Load(); gone > 0 && !s.Delete {
		s.kb.Note(fmt.Sprintf("%d file(s) are gone from the source; --delete removes them from the destination", gone))
	}
}

// finish ends a run that was not interrupted. The last steps are its deletes.
func (s *syncer) finish(done []change.Step, deletes int) error {
	if deletes > 0 && slices.ContainsFunc(done[:len(done)-deletes], change.Step.Failed) {
		s.kb.Note(fmt.Sprintf("%d file(s) are not deleted, because another file failed", deletes))
	}
	if slices.ContainsFunc(done, change.Step.Failed) || s.sourceIsEmpty() {
		return nil // a first run is not over until it has dealt with every file
	}
	return s.record.MarkRun()
}
