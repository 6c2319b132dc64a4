package change

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"unique-cli/internal/api"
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
// reported. The error is about the plan as a whole.
func (r Runner) Run(ctx context.Context, plan Plan) error {
	if plan.Refusal != nil {
		return plan.Refusal
	}
	if r.DryRun || len(plan.Pending()) == 0 {
		for _, step := range plan.Steps {
			r.Report(step)
		}
	} else if err := r.carryOut(ctx, plan); err != nil {
		return err
	}
	if r.DryRun || plan.After == nil {
		return nil
	}
	return plan.After(plan.Steps)
}

func (r Runner) carryOut(ctx context.Context, plan Plan) error {
	if plan.Before != nil {
		if err := plan.Before(); err != nil {
			return err
		}
	}
	started := make(chan func() Step, len(plan.Steps))
	go startSteps(ctx, plan, started)
	var done int64
	for waitForStep := range started {
		r.Report(waitForStep())
		done++
		if r.Progress != nil && !plan.ReportsProgress {
			r.Progress(progress.Update{Doing: "Changing", Done: done, Total: int64(len(plan.Steps))})
		}
	}
	return ctx.Err()
}

// startSteps sends, for each step that it starts, a function that waits for the step's end.
func startSteps(ctx context.Context, plan Plan, started chan<- func() Step) {
	defer close(started)
	var unreachableInARow atomic.Int32
	slots := make(chan struct{}, stepsAtOnce)
	var unfinished sync.WaitGroup
	for i := range plan.Steps {
		if i == len(plan.Steps)-plan.Last {
			unfinished.Wait()
		}
		if isHeld := plan.Steps[i].IsHeld; isHeld != nil && isHeld(plan.Steps[:len(plan.Steps)-plan.Last]) {
			continue
		}
		slots <- struct{}{}
		// After a whole round without a connection, the rest would only wait out their retries.
		if ctx.Err() != nil || unreachableInARow.Load() >= stepsAtOnce {
			return
		}
		step := &plan.Steps[i]
		var running sync.WaitGroup
		running.Go(func() {
			if step.Pending() {
				step.Err = step.Do(ctx, step)
			}
			if _, unreachable := errors.AsType[*api.ConnectionError](step.Err); unreachable {
				unreachableInARow.Add(1)
			} else {
				unreachableInARow.Store(0)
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
}

func (s *Step) finish(ctx context.Context) {
	if s.Err == nil && s.Await != nil {
		s.Err = s.Await(ctx, s)
	}
	if s.Err != nil && ctx.Err() != nil {
		s.Err = fmt.Errorf("interrupted, and may have been carried out: %w", ctx.Err())
	}
}
