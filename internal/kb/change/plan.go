// Package change describes what a command will change, and carries that out.
// Making a Plan changes nothing, so a dry run is a Plan that is shown and not run.
package change

import (
	"context"
	"errors"
)

// Action is what a Step does.
type Action string

// The actions, as they appear in JSON output.
const (
	Create   Action = "create"
	Delete   Action = "delete"
	Move     Action = "move"
	Rename   Action = "rename"
	Update   Action = "update"
	Upload   Action = "upload"
	Download Action = "download"
	Restore  Action = "restore"
	Reingest Action = "reingest"
	Send     Action = "send"
	Save     Action = "save"
	// Keep is a target that is already as it should be.
	Keep Action = "keep"
)

// Difference is how a file of a sync's source compares with the destination.
type Difference string

// The differences, as they appear in JSON output.
const (
	New        Difference = "new"
	Changed    Difference = "changed"
	Unchanged  Difference = "unchanged"
	Deleted    Difference = "deleted"
	Moved      Difference = "moved"
	InConflict Difference = "conflict"
)

// ConflictError means that a target was left alone, because the change would have destroyed somebody's work.
type ConflictError struct{ Why string }

func (e *ConflictError) Error() string { return "conflict: " + e.Why }

// Step is the change to one target.
type Step struct {
	Action   Action
	ID, Path string
	// Detail is the new path, the local path, or the keys that change.
	Detail string
	// Difference is set for the files of a sync.
	Difference Difference
	// Err is why the step failed, or why it cannot be tried.
	Err error

	// Do makes the change, and may fill in what is known only then, such as a new ID.
	Do func(ctx context.Context, step *Step) error
	// Waits makes the step begin only when all before it have ended.
	Waits bool
	// IsHeld is for one of a plan's last steps. A held step is neither begun nor reported.
	IsHeld func() bool
	// Await follows Do, and does not hold up the other steps.
	Await func(ctx context.Context, step *Step) error
}

// Pending reports whether the step would change something.
func (s Step) Pending() bool { return s.Do != nil && s.Err == nil }

// Conflicts reports whether the step was left out for a *ConflictError.
func (s Step) Conflicts() bool {
	_, conflicts := errors.AsType[*ConflictError](s.Err)
	return conflicts
}

// Failed reports an error other than a conflict.
func (s Step) Failed() bool { return s.Err != nil && !s.Conflicts() }

// Plan is all that a command will change. Every field but Steps is optional.
type Plan struct {
	Steps []Step
	// Serial counts the first steps, which run one at a time.
	Serial int
	// Last counts the last steps, which begin when all others have ended.
	Last int
	// Refusal is the reason that the plan may be neither run nor shown.
	Refusal error
	// ReportsProgress is set when the steps report their own progress, in bytes.
	ReportsProgress bool

	// Before runs ahead of the first change. If it fails, nothing is changed.
	Before func() error
	// After sees the steps with their outcomes, unless the run was interrupted.
	After func(done []Step) error
}

// Single makes a plan of one step outside the knowledge base, such as saving a profile.
func Single(action Action, what string, do func(context.Context) error) Plan {
	step := Step{Action: action, Path: what, Do: func(ctx context.Context, _ *Step) error { return do(ctx) }}
	return Plan{Steps: []Step{step}}
}

// Pending lists the steps that would change something.
func (p Plan) Pending() []Step {
	var pending []Step
	for _, step := range p.Steps {
		if step.Pending() {
			pending = append(pending, step)
		}
	}
	return pending
}
