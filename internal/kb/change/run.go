package change

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"unique-cli/internal/progress"
)

// stepsAtOnce is about what the vendor found the platform to handle best.
const stepsAtOnce = 8

// Runner carries out plans, or with DryRun only reports their steps.
type Runner struct {
	DryRun bool
	// Report gets each step when it has ended, in the order of the plan.
	Report func(Step)
	// Progress may be nil.
	Progress func(progress.Update)
}

// Run runs a plan. A step that fails does not stop the others, and is only
// reported. The error is about the plan as a whole; after an outage it is a *StoppedError.
func (r Runner) Run(ctx context.Context, plan Plan) (err error) {
	if plan.Refusal != nil {
		return plan.Refusal
	}
	if r.DryRun || len(plan.Pending()) == 0 {
		for _, step := range plan.Steps {
			r.Report(step)
		}
	} else {
		err = r.carryOut(ctx, plan)
	}
	_, stopped := errors.AsType[*StoppedError](err)
	if r.DryRun || plan.After == nil || (err != nil && !stopped) {
		return err
	}
	return cmp.Or(plan.After(plan.Steps), err)
}

func (r Runner) carryOut(ctx context.Context, plan Plan) error {
	if plan.Before != nil {
		if err := plan.Before(); err != nil {
			return err
		}
	}
	started := make(chan func() Step, len(plan.Steps))
	var outage Outage
	var notBegun []Step
	go func() {
		defer close(started)
		notBegun = startSteps(ctx, plan, &outage, started)
	}()
	var done int64
	for waitForStep := range started {
		r.Report(waitForStep())
		done++
		if r.Progress != nil && !plan.ReportsProgress {
			r.Progress(progress.Update{Doing: "Changing", Done: done, Total: int64(len(plan.Steps))})
		}
	}
	if ctx.Err() != nil || len(notBegun) == 0 {
		return ctx.Err()
	}
	for i, step := range notBegun {
		if step.Pending() {
			notBegun[i].Err = outage.Cause() // so that After does not take it for done
		}
	}
	isDone := func(step Step) bool { return step.Err == nil && step.IsHeld == nil }
	return &StoppedError{Cause: outage.Cause(), PartlyDone: slices.ContainsFunc(plan.Steps, isDone)}
}

// startSteps sends, for each step that it starts, a function that waits for the step's end.
// It gives the rest of the plan's steps if it stops early.
func startSteps(ctx context.Context, plan Plan, outage *Outage, started chan<- func() Step) []Step {
	slots := make(chan struct{}, stepsAtOnce)
	var unfinished sync.WaitGroup
	for i := range plan.Steps {
		if plan.Steps[i].Waits || i == len(plan.Steps)-plan.Last {
			unfinished.Wait()
		}
		if isHeld := plan.Steps[i].IsHeld; isHeld != nil && isHeld() {
			continue
		}
		slots <- struct{}{}
		if ctx.Err() != nil || outage.Cause() != nil {
			return plan.Steps[i:]
		}
		step := &plan.Steps[i]
		var running sync.WaitGroup
		running.Go(func() {
			if step.Pending() {
				step.Err = step.Do(ctx, step)
				outage.Note(step.Err)
			}
			<-slots
			step.finish(ctx)
		})
		unfinished.Go(running.Wait)
		started <- func() Step {
			running.Wait()
			return *step
		}
		if i < plan.Serial {
			running.Wait()
		}
	}
	return nil
}

func (s *Step) finish(ctx context.Context) {
	if s.Err == nil && s.Await != nil {
		s.Err = s.Await(ctx, s)
	}
	if s.Err != nil && ctx.Err() != nil {
		s.Err = fmt.Errorf("interrupted, and may have been carried out: %w", ctx.Err())
	}
}
