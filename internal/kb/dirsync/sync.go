// Package dirsync keeps a directory and a folder in step. It compares both with the record
// of the last run, and gives a plan that transfers only what has changed.
package dirsync

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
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
	// Prune deletes the emptied folders that a run has made.
	Prune     bool
	MaxDelete Limit
	// Quiet leaves out the notes that tell of no trouble.
	Quiet bool
	// MountPoints holds the paths at which something is mounted.
	MountPoints map[string]bool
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
	// Deletes counts the files among the last steps, and Synced all files of the pair in the destination.
	Deletes, Synced int
	record          *record.Record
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
	selection selection.Selection
	// dir is the directory as the user typed it, and top the folder.
	dir string
	top entry.Folder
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
	// doubted says, for a directory, why the absence of its files proves nothing.
	doubted map[string]string
	outage  change.Outage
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
	// removeFolder fails for one that is not empty.
	removeFolder(ctx context.Context, key string) error

	// mayMoveFolder reports that all which a folder holds may go along, and that its new path is free.
	mayMoveFolder(m *folderMove) bool
	// dropUnmovable takes out the renames that the destination cannot follow.
	dropUnmovable(r *renames) error
	// moveFile takes a file from where its move has it now to a path.
	moveFile(ctx context.Context, f *pairedFile, to string) error
}

// NewPlan makes a directory and the selection's folder hold the same files. It already
// notes in the record which files are equal, so that a run after a kill need not compare them again.
func NewPlan(ctx context.Context, k *kb.KB, dir string, sel selection.Selection, options Options) (Plan, error) {
	if err := sel.In.Short(); err != nil {
		return Plan{}, catalog.NothingDone(err)
	}
	s := &syncer{
		ctx: ctx, kb: k, uploader: transfer.NewUploader(ctx, k), Options: options, selection: sel, dir: dir,
		files: map[string]*pairedFile{}, leftAlone: map[string]bool{}, doubted: map[string]string{}, moves: newMoves(),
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

	isFirstRun := s.isFirstRun()
	if err := s.readyRecord(); err != nil {
		return Plan{}, err
	}

	s.meter = &progress.Meter{Doing: "Downloading", Report: s.kb.Progress}
	plan := Plan{record: s.record, Synced: s.countSynced()}
	var direction direction = &downward{s}
	if !s.Down {
		s.meter.Doing = "Uploading"
		plan.Plan = s.kb.NewPlan()
		direction = newUpward(s)
	}
	plan.ReportsProgress = true
	if incomplete != nil {
		plan.Shortfalls = append(plan.Shortfalls, incomplete)
	}
	transfers, err := s.addSteps(&plan, direction, unreadable)
	if err != nil {
		return Plan{}, err
	}
	if isFirstRun {
		s.noteFirstRun(transfers)
	}
	s.noteSkipped()
	return plan, s.ctx.Err()
}

// readyRecord brings up to date what the record says about folders and mounts.
func (s *syncer) readyRecord() error {
	if err := s.findDoubts(); err != nil || !s.remote.isWhole {
		return err
	}
	if err := s.findEmptyFolders(); err != nil {
		return err
	}
	return s.tidyRecord()
}

// addSteps makes and moves the folders first, then moves the files, then transfers, and deletes last.
func (s *syncer) addSteps(plan *Plan, direction direction, unreadable []change.Step) (transfers []fileStep, err error) {
	if err := s.followRenames(direction); err != nil {
		return nil, err
	}
	folders, err := direction.prepare()
	if err != nil {
		return nil, err
	}
	transfers, deletes := s.planFiles(direction)
	if cause := s.outage.Cause(); cause != nil {
		return nil, &change.StoppedError{Cause: cause}
	}
	if len(transfers) > 0 {
		transfers[0].Waits = true // for the moves
	}
	plan.Serial = len(folders)
	plan.Steps = slices.Concat(folders, s.moveSteps(direction), unreadable, stepsOf(transfers))
	noteHeld := s.addDeletes(plan, direction, transfers, deletes)
	plan.After = func([]change.Step) error {
		noteHeld()
		return s.endFirstRun()
	}
	return transfers, nil
}

// inform gives a note that tells of no trouble.
func (s *syncer) inform(note string) {
	if !s.Quiet {
		s.kb.Note(note)
	}
}
