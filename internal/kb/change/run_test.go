package change

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
)

// diary holds what a run did, in its order.
type diary struct {
	mu     sync.Mutex
	events []string
}

func (d *diary) add(event string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.events = append(d.events, event)
}

func (d *diary) String() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return strings.Join(d.events, " ")
}

// step makes a step whose name says how it ends.
func (d *diary) step(name string) Step {
	step := Step{Path: name, Do: func(context.Context, *Step) error {
		d.add(name)
		switch name {
		case "fails":
			return errors.New("refused")
		case "conflicts":
			return fmt.Errorf("at the last moment: %w", &ConflictError{Why: "edited"})
		case "unreachable":
			return &api.ConnectionError{Err: errors.New("no route")}
		}
		if status, err := strconv.Atoi(name); err == nil {
			return &api.Error{Status: status}
		}
		return nil
	}}
	switch name {
	case "kept":
		step.Do = nil
	case "barred":
		step.Err = errors.New("cannot be tried")
	case "fails-later":
		step.Await = func(context.Context, *Step) error { return errors.New("not ingested") }
	}
	return step
}

// plan runs its steps one at a time, so that the diary has one order.
func (d *diary) plan(names string) Plan {
	plan := Plan{
		Before: func() error {
			d.add("before")
			return nil
		},
		After: func([]Step) error {
			d.add("after")
			return nil
		},
	}
	for name := range strings.FieldsSeq(names) {
		plan.Steps = append(plan.Steps, d.step(name))
	}
	plan.Serial = len(plan.Steps)
	return plan
}

// run gives the reported steps, with ! after a failure and ? after a conflict.
func run(ctx context.Context, plan Plan, dryRun bool) (string, error) {
	var reported diary
	err := Runner{DryRun: dryRun, Report: func(step Step) {
		switch {
		case step.Failed():
			reported.add(step.Path + "!")
		case step.Conflicts():
			reported.add(step.Path + "?")
		default:
			reported.add(step.Path)
		}
	}}.Run(ctx, plan)
	return reported.String(), err
}

func TestWhatAPlanDoesAndReports(t *testing.T) {
	for name, c := range map[string]struct {
		steps          string
		last           int
		dryRun         bool
		done, reported string
	}{
		"all goes well":              {"a b", 0, false, "before a b after", "a b"},
		"a dry run":                  {"a barred delete", 1, true, "", "a barred! delete"},
		"nothing to change":          {"kept barred", 0, false, "after", "kept barred!"},
		"a failure stops no other":   {"fails b", 0, false, "before fails b after", "fails! b"},
		"a barred step is not tried": {"barred b", 0, false, "before b after", "barred! b"},
		"the last steps":             {"a delete delete", 2, false, "before a delete delete after", "a delete delete"},
		"a failure holds the last":   {"fails b delete", 1, false, "before fails b after", "fails! b"},
		"so does a barred step":      {"barred delete", 1, false, "before after", "barred!"},
		"so does a late failure":     {"fails-later delete", 1, false, "before fails-later after", "fails-later!"},
		"a conflict does not":        {"conflicts delete", 1, false, "before conflicts delete after", "conflicts? delete"},
		"nor does another last step": {"a fails delete", 2, false, "before a fails delete after", "a fails! delete"},
	} {
		t.Run(name, func(t *testing.T) {
			var d diary
			plan := d.plan(c.steps)
			plan.Last = c.last
			for i := len(plan.Steps) - c.last; i < len(plan.Steps); i++ {
				plan.Steps[i].IsHeld = func() bool { return slices.ContainsFunc(plan.Steps[:len(plan.Steps)-c.last], Step.Failed) }
			}
			reported, err := run(t.Context(), plan, c.dryRun)
			require.NoError(t, err)
			assert.Equal(t, c.done, d.String())
			assert.Equal(t, c.reported, reported)
		})
	}
}

func TestWhatFailsAWholePlan(t *testing.T) {
	cause := errors.New("the cause")
	for name, c := range map[string]struct {
		spoil  func(*Plan)
		dryRun bool
		done   string
	}{
		"a refusal":              {func(p *Plan) { p.Refusal = cause }, false, ""},
		"a refusal of a dry run": {func(p *Plan) { p.Refusal = cause }, true, ""},
		"a failure before":       {func(p *Plan) { p.Before = func() error { return cause } }, false, ""},
		"a failure after":        {func(p *Plan) { p.After = func([]Step) error { return cause } }, false, "before a"},
	} {
		t.Run(name, func(t *testing.T) {
			var d diary
			plan := d.plan("a")
			c.spoil(&plan)
			_, err := run(t.Context(), plan, c.dryRun)
			require.ErrorIs(t, err, cause)
			assert.Equal(t, c.done, d.String())
		})
	}
}

func TestWhichStepsBeginWhileTheFirstIsUnderWay(t *testing.T) {
	for name, c := range map[string]struct {
		serial, last int
		isAwaiting   bool
		begun        string
	}{
		"any other":                  {0, 0, false, "b"},
		"none after a serial step":   {1, 0, false, ""},
		"no last step":               {0, 1, false, ""},
		"no last step during a wait": {0, 1, true, ""},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var d diary
				release := make(chan struct{})
				hold := func(context.Context, *Step) error {
					<-release
					return nil
				}
				first := Step{Path: "a", Do: hold}
				if c.isAwaiting {
					first = Step{Path: "a", Await: hold}
				}
				go func() {
					synctest.Wait()
					assert.Equal(t, c.begun, d.String())
					close(release)
				}()
				reported, err := run(t.Context(), Plan{Steps: []Step{first, d.step("b")}, Serial: c.serial, Last: c.last}, false)
				require.NoError(t, err)
				assert.Equal(t, "a b", reported, "reports keep the order of the plan")
			})
		})
	}
}

func TestAnInterruptedRunStartsNoMoreAndSaysWhatIsUncertain(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var d diary
	plan := d.plan("a b c")
	plan.Steps[1].Do = func(context.Context, *Step) error {
		interrupt()
		return errors.New("connection closed")
	}
	reported, err := run(ctx, plan, false)
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, "before a", d.String())
	assert.Equal(t, "a b!", reported)
	assert.ErrorContains(t, plan.Steps[1].Err, "may have been carried out")
}

func TestARunGivesUpOnlyAfterARoundOfFailuresThatHitEveryRequest(t *testing.T) {
	almostARound := strings.Repeat("unreachable ", stepsAtOnce-1)
	round := func(names string) string { return strings.Repeat(names+" ", stepsAtOnce) }
	for steps, isReached := range map[string]bool{
		almostARound:                       true,
		almostARound + "unreachable":       false,
		almostARound + "a " + almostARound: true,
		round("fails"):                     true,
		round("403"):                       true,
		round("500"):                       true,
		round("401 a"):                     true,
		round("401"):                       false,
		round("503 kept barred fails"):     false,
	} {
		var d diary
		plan := d.plan(steps + " end")
		_, err := run(t.Context(), plan, false)
		_, stopped := errors.AsType[*StoppedError](err)
		assert.Equal(t, !isReached, stopped, steps)
		assert.Equal(t, isReached, slices.Contains(d.events, "end"), steps)
		assert.Equal(t, !isReached, plan.Steps[len(plan.Steps)-1].Failed(), steps)
		assert.Contains(t, d.events, "after")
	}
}
