package dirsync

import (
	"cmp"
	"context"
	"slices"

	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
)

// input is all that the planner knows. It reaches the disk and the server only to read,
// through each side's read function and through lookups.
type input struct {
	Options
	// record collects the planner's edits, in memory.
	record  *record.Draft
	local   *localSide
	remote  *remoteSide
	lookups lookups
	report  reporter
}

// decision is the plan as data. Its steps assume that the draft's edits have been saved.
type decision struct {
	// steps make and move the folders first, then move the files, then transfer, and delete last.
	steps []step
	// folderSteps counts the first steps, lastSteps the deletes of files and folders, and deletes those of files.
	folderSteps, lastSteps, deletes int
	// synced counts the destination's files that belong to the pair.
	synced int
	// bytes is the size of all transfers.
	bytes      int64
	shortfalls []error

	// local and remote are the two sides as they will be after the moves.
	local     *localSide
	remote    *remoteSide
	leftAlone pathSet
	// pendingMoves holds the keys that a file has yet to leave, and with a slash those that a folder has yet to reach.
	pendingMoves pathSet
	// targets is for uploads only.
	targets  uploadTargets
	guard    deleteGuard
	firstRun firstRun
}

// stepKind says what the runner does for a step.
type stepKind int

const (
	// asGiven leaves the step as it is: a row of the report, or the creation of the pair's own folder.
	asGiven stepKind = iota
	createFolder
	moveFolder
	// moveAlong reports a file that goes along with its folder.
	moveAlong
	moveFile
	transferFile
	// awaitFile is for an unchanged file that is not yet known to be indexed.
	awaitFile
	deleteFile
	deleteFolder
)

// step is a row of the report, with what the runner needs to carry it out.
type step struct {
	change.Step
	kind stepKind
	file *pairedFile
	// dir is the path of a folder to create or delete, and folderMove is set for one to move.
	dir        string
	folderMove *folderMove
	// emptiedBy lists the files that must be deleted before the folder is.
	emptiedBy []*pairedFile
}

// rules are the decisions that differ between sending and fetching.
type rules interface {
	// describe gives the row for a file's transfer.
	describe(f *pairedFile) change.Step
	// planFolders gives the steps that make and move folders, and where uploads go.
	planFolders() ([]step, uploadTargets, error)
	// locate checks that the destination can take a file. It may find a file there that the listing lacked.
	locate(f *pairedFile) error
	// isPlaceholder reports a file that the first request of a transfer has made, in a run that got no further.
	isPlaceholder(f *pairedFile) bool
	// mayBeUnfinished reports a file that has this content, but whose transfer no run has seen to end.
	mayBeUnfinished(f *pairedFile, content record.Content) bool
	// firstRunReplaces reports that a first run overwrites the files that differ.
	firstRunReplaces() bool
	// markMissing adds what identifies these source files, and those that the run leaves out.
	markMissing(m missingFiles, files []*pairedFile, deletedSizes map[int64]bool)

	// findRenames also pairs the files that went along with these directories, whatever they hold now.
	findRenames(directories []*folderMove) *renames
	// costOfCopying ends the note that says that a rename is not followed.
	costOfCopying() string
	// mayMoveFolder reports that all which a folder holds may go along, and that its new path is free.
	mayMoveFolder(ctx context.Context, m *folderMove) bool
	// dropUnmovable takes out the renames that the destination cannot follow.
	dropUnmovable(ctx context.Context, r *renames) error
}

// decide plans a run. It writes nothing: its edits of the record stay in the draft.
func decide(ctx context.Context, d direction, in input) (decision, error) {
	s := newState(d, in)
	isFirst := isFirstRun(s.record)
	findDoubts(s)
	if s.remote.isWhole() {
		tidyRecord(s)
	}
	planned := newMoves()
	rules := d.rules(s, planned, in.lookups)
	decided := decision{
		synced: countSynced(s), local: s.local, remote: s.remote, leftAlone: s.leftAlone, pendingMoves: planned.pending,
		firstRun: firstRun{state: s, replaces: rules.firstRunReplaces()},
	}
	mover := mover{state: s, rules: rules, moves: planned}
	if err := mover.followRenames(ctx); err != nil {
		return decision{}, err
	}
	folders, targets, err := rules.planFolders()
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return decision{}, err
	}
	transfers, deletes := judge{state: s, rules: rules}.planFiles(ctx)
	if cause := s.remote.outage.Cause(); cause != nil {
		return decision{}, &change.StoppedError{Cause: cause}
	}
	if len(transfers) > 0 {
		transfers[0].Waits = true // for the moves
	}
	decided.steps = slices.Concat(folders, mover.steps(), unreadableSteps(s, rules), transfers)
	decided.folderSteps = len(folders)
	decided.targets = targets
	decided.bytes = sizeOf(transfers, s.source)
	if !s.remote.isWhole() {
		decided.shortfalls = append(decided.shortfalls, s.remote.incomplete)
	}
	decided.addDeletes(s, deleteGuard{rules: rules, source: s.source, transfers: transfers, deletes: deletes})
	if isFirst {
		decided.firstRun.explain(transfers)
	}
	return decided, nil
}

func unreadableSteps(s *state, rules rules) (failed []step) {
	for _, item := range s.local.unreadable {
		action := rules.describe(&pairedFile{path: item.Path}).Action
		failed = append(failed, step{Step: change.Step{Action: action, Path: s.local.shown(item.Path), Err: item.Err}})
	}
	return failed
}

func sizeOf(transfers []step, source side) (bytes int64) {
	for _, step := range transfers {
		if step.kind == transferFile {
			bytes += source.size(step.file)
		}
	}
	return bytes
}
