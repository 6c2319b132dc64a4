package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/shell"
	"unique-cli/internal/text/words"
)

// runPlan runs and prints a plan, or with --dry-run only prints it. It gives the steps that were begun.
func (c *call) runPlan(ctx context.Context, plan change.Plan, printer *output.Changes) (begun []change.Step, err error) {
	defer printer.Close()
	runner := change.Runner{DryRun: c.dryRun, Progress: c.console.Progress, Report: func(step change.Step) {
		printer.Add(step)
		begun = append(begun, step)
	}}
	err = runner.Run(ctx, plan)
	if err == nil && !c.dryRun && c.source.Session() != nil {
		c.source.Session().KB.Catalog.SettleCache(ctx)
	}
	// Whatever else was done, a 401 needs someone to look at the credentials. A lone step's error is the command's own.
	refused := slices.IndexFunc(begun, func(step change.Step) bool { return api.Unauthorized(step.Err) })
	if err == nil && refused >= 0 && len(begun) > 1 {
		err = shell.Reported{Err: begun[refused].Err}
	}
	return begun, err
}

// apply runs a plan, and sums it up.
func (c *call) apply(ctx context.Context, plan change.Plan) error {
	if plan.Refusal != nil {
		return plan.Refusal
	}
	steps, err := c.runPlan(ctx, plan, output.NewChanges(c.out, c.dryRun))
	var failures []entry.Miss
	var done, unchanged int
	for _, step := range steps {
		switch {
		case step.Err != nil:
			failures = append(failures, entry.Miss{Target: step.Path, Err: step.Err})
		case step.Action == change.Keep:
			unchanged++
		default:
			done++
		}
	}
	outcome := c.outcome(done+unchanged, failures)
	if len(plan.Steps) != 1 && (err == nil || len(steps) > 0 || ctx.Err() != nil) {
		verb := "done"
		if c.dryRun {
			verb = "planned"
		}
		totals := fmt.Sprintf("%d %s, %d unchanged, %d failed", done, verb, unchanged, len(failures))
		if left := len(plan.Steps) - done - unchanged - len(failures); left > 0 {
			totals += fmt.Sprintf(", %d not begun", left)
		}
		c.out.Notef("%s", totals)
	}
	return cmp.Or(err, outcome)
}

// applyLocal changes something of our own, such as a profile or the cache.
func (c *call) applyLocal(ctx context.Context, action change.Action, what string, do func(context.Context) error) error {
	return c.apply(ctx, change.Single(action, what, do))
}

// bulkFlags are those of the commands that work on targets or on a selection.
type bulkFlags struct {
	selectionFlags
	yes bool
	// noun is what the command changes, if that is no file.
	noun string
}

// takesAllHits reports a %* among targets. Nobody has read that list line by line, so it counts as a selection.
func (c *call) takesAllHits(args []string) bool {
	return slices.ContainsFunc(c.parseTargets(args), target.Target.IsAllResults)
}

func (b *bulkFlags) addTo(cmd *cobra.Command) {
	b.selectionFlags.addTo(cmd)
	cmd.Flags().BoolVarP(&b.yes, "yes", "y", false, "do not ask before changing a selection")
}

// applyBulk asks first if the files were selected and not named.
func (c *call) applyBulk(ctx context.Context, flags *bulkFlags, targets []string, plan change.Plan, verb string) error {
	if plan.Refusal != nil {
		return plan.Refusal
	}
	isBulk := flags.given() || c.takesAllHits(targets)
	if isBulk && !c.dryRun && len(plan.Pending()) > 0 {
		c.showSample(plan, verb, cmp.Or(flags.noun, "file"))
		if err := c.confirm(ctx, flags.yes); err != nil {
			return err
		}
	}
	return c.apply(ctx, plan)
}

func (c *call) showSample(plan change.Plan, verb, noun string) {
	pending := plan.Pending()
	c.showSteps(fmt.Sprintf("This will %s %s:", verb, words.Count(len(pending), noun)), pending)
}

func (c *call) showSteps(heading string, steps []change.Step) {
	const sampleSize = 5
	var lines []string
	for _, step := range steps {
		lines = append(lines, output.Describe(step))
	}
	c.out.Notef("%s", heading)
	c.showSome(lines, sampleSize)
}
