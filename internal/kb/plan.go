package kb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"unique-cli/internal/api"
)

const changesAtOnce = 8

// Action is what a Change does.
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
	Send     Action = "send"
	Save     Action = "save"
	// Keep is a target that is already as it should be.
	Keep Action = "keep"
)

// Change is one step of a Plan.
type Change struct {
	Action   Action
	ID, Path string
	// Detail is the new path, the local path, or the keys that change.
	Detail string
	// Err is why the step failed, or why it cannot be tried.
	Err error

	run func(ctx context.Context, c *Change) error
	// await follows run, and does not hold up the other steps.
	await func(ctx context.Context, c *Change) error
}

// Plan is all that a command will change. Making one changes nothing, so a dry
// run is a Plan that is shown and not run.
type Plan struct {
	Changes []Change
	// serial counts the first steps, which run one at a time.
	serial int
	// effect says what a run outdates.
	effect effect
	before func() error
	after  func(done []Change) error
	// meter counts the bytes of a transfer.
	meter *meter
}

type effect int

const (
	changesFiles effect = iota
	movesFiles
	changesChat
	changesLocalDisk
)

func single(change Change) Plan { return Plan{Changes: []Change{change}} }

// PlanLocal makes a plan of one step that changes nothing in the knowledge base.
func PlanLocal(action Action, what string, do func(context.Context) error) Plan {
	plan := single(Change{Action: action, Path: what, run: func(ctx context.Context, _ *Change) error { return do(ctx) }})
	plan.effect = changesLocalDisk
	return plan
}

// WithMisses adds a failed step for each target that could not be resolved.
func (p Plan) WithMisses(action Action, misses []Miss) Plan {
	for _, miss := range misses {
		p.Changes = append(p.Changes, Change{Action: action, Path: miss.Target, Err: miss.Err})
	}
	return p
}

// Pending counts the steps that would change something.
func (p Plan) Pending() (count int) {
	for _, c := range p.Changes {
		if c.Pending() {
			count++
		}
	}
	return count
}

// Pending reports whether the step would change something.
func (c Change) Pending() bool { return c.run != nil && c.Err == nil }

// Allowed fails if this knowledge base takes no such plan.
func (k *KB) Allowed(p Plan) error {
	if p.effect == changesLocalDisk {
		return nil
	}
	return k.options.ReadOnly
}

// Apply runs a plan, and reports each step in order as it ends. A step that
// fails does not stop the others. The error is about the plan as a whole.
func (k *KB) Apply(ctx context.Context, p Plan, dryRun bool, report func(Change)) error {
	if err := k.Allowed(p); err != nil {
		return err
	}
	if dryRun || p.Pending() == 0 {
		for _, change := range p.Changes {
			report(change)
		}
		if dryRun || p.after == nil {
			return nil
		}
		return p.after(p.Changes)
	}
	if p.before != nil {
		if err := p.before(); err != nil {
			return err
		}
	}
	// Before, in case we are killed; after, for a crawl that began meanwhile.
	k.outdate(p.effect)
	defer k.outdate(p.effect)
	k.runAll(ctx, p, report)
	if ctx.Err() != nil || p.after == nil {
		return ctx.Err()
	}
	return p.after(p.Changes)
}

func (k *KB) outdate(e effect) {
	var err error
	if e == movesFiles {
		err = k.options.Cache.MarkMove()
	}
	if e == movesFiles || e == changesFiles {
		err = cmp.Or(err, k.options.Cache.MarkStale())
	}
	if err != nil {
		k.options.Note("the cached snapshot could not be marked as old, so use --refresh: " + err.Error())
	}
}

func (k *KB) runAll(ctx context.Context, p Plan, report func(Change)) {
	started := make(chan func() Change, len(p.Changes))
	go func() {
		defer close(started)
		var unreachable atomic.Int32
		slots := make(chan struct{}, changesAtOnce)
		for i := range p.Changes {
			// After a whole round without a connection, the rest would only wait out their retries.
			slots <- struct{}{}
			if ctx.Err() != nil || unreachable.Load() >= changesAtOnce {
				return
			}
			change := &p.Changes[i]
			var step sync.WaitGroup
			step.Go(func() {
				change.carryOut(ctx, func() {
					if _, broken := errors.AsType[*api.ConnectionError](change.Err); broken {
						unreachable.Add(1)
					} else {
						unreachable.Store(0)
					}
					<-slots
				})
			})
			started <- func() Change {
				step.Wait()
				return *change
			}
			if i < p.serial {
				step.Wait()
			}
		}
	}()
	var done int64
	for result := range started {
		report(result())
		done++
		if p.meter == nil {
			k.options.Progress(Progress{Doing: "Changing", Done: done, Total: int64(len(p.Changes))})
		}
	}
}

func (c *Change) carryOut(ctx context.Context, release func()) {
	if c.Pending() {
		c.Err = c.run(ctx, c)
	}
	release()
	if c.Err == nil && c.await != nil {
		c.Err = c.await(ctx, c)
	}
	if c.Err != nil && ctx.Err() != nil {
		c.Err = fmt.Errorf("interrupted, and may have been carried out: %w", ctx.Err())
	}
}

// meter adds up the bytes of parallel transfers.
type meter struct {
	doing  string
	total  int64
	done   atomic.Int64
	report func(Progress)
}

func (m *meter) Write(p []byte) (int, error) {
	m.report(Progress{Doing: m.doing, Done: min(m.done.Add(int64(len(p))), m.total), Total: m.total, InBytes: true})
	return len(p), nil
}
