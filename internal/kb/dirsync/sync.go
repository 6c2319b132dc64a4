// Package dirsync keeps a directory and a folder in step. A run gathers what both hold, decides
// on steps and record edits without writing anything, and hands those to one runner.
package dirsync

import (
	"cmp"
	"context"
	"errors"
	"time"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/kb/selection"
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

// NewPlan makes a directory and the selection's folder hold the same files. It already
// notes in the record which files are equal, so that a run after a kill need not compare them again.
func NewPlan(ctx context.Context, k *kb.KB, dir string, sel selection.Selection, options Options) (Plan, error) {
	if err := sel.In.Short(); err != nil {
		return Plan{}, catalog.NothingDone(err)
	}
	srv := newServer(ctx, k)
	d := directionOf(options)
	p, err := openPair(ctx, srv, d, dir, sel.Folders[0], options)
	if err != nil {
		return Plan{}, err
	}
	report := reporter{note: k.Note, progress: k.Progress, quiet: options.Quiet}
	plan, err := planPair(ctx, d, gatherer{server: srv, pair: p, selection: sel, options: options, report: report})
	if err != nil {
		return Plan{}, errors.Join(err, p.record.Close())
	}
	return plan, nil
}

func planPair(ctx context.Context, d direction, g gatherer) (Plan, error) {
	local, remote, err := d.gather(ctx, g)
	if err != nil {
		return Plan{}, err
	}
	draft := g.pair.record.Draft()
	stopSaving := g.pair.record.Follow(draft)
	decided, err := decide(ctx, d, input{Options: g.options, record: draft, local: local, remote: remote, lookups: g.server, report: g.report})
	if err := cmp.Or(stopSaving(), err); err != nil {
		return Plan{}, err
	}
	g.noteSkipped(ctx, d, decided)
	return newRunner(d, g.server, g.pair.record, g.options, decided).plan(), ctx.Err()
}

// reporter tells the user what is going on. It may be used from several goroutines.
type reporter struct {
	note     func(string)
	progress func(progress.Update)
	quiet    bool
}

// inform gives a note that tells of no trouble.
func (r reporter) inform(note string) {
	if !r.quiet {
		r.note(note)
	}
}
