package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/shell"
	"unique-cli/internal/text/words"
)

// changer carries out plans. It asks first where that is due, and reports each step.
type changer struct {
	src     *source.Opener
	in      *input
	out     *output.Printer
	console *output.Console
	streams Streams
	// prompt is nil except at the prompt.
	prompt *shell.Prompt
	dryRun bool
}

// runPlan runs and prints a plan, or with --dry-run only prints it. It gives the steps that were begun.
func (ch *changer) runPlan(ctx context.Context, plan change.Plan, printer *output.Changes) (begun []change.Step, err error) {
	defer printer.Close()
	runner := change.Runner{DryRun: ch.dryRun, Progress: ch.console.Progress, Report: func(step change.Step) {
		printer.Add(step)
		begun = append(begun, step)
	}}
	err = runner.Run(ctx, plan)
	if err == nil && !ch.dryRun && ch.src.Session() != nil {
		ch.src.Session().KB.Catalog.SettleCache(ctx)
	}
	// Whatever else was done, a 401 needs someone to look at the credentials. A lone step's error is the command's own.
	refused := slices.IndexFunc(begun, func(step change.Step) bool { return api.Unauthorized(step.Err) })
	if err == nil && refused >= 0 && len(begun) > 1 {
		err = shell.Reported{Err: begun[refused].Err}
	}
	return begun, err
}

// apply runs a plan, and sums it up.
func (ch *changer) apply(ctx context.Context, plan change.Plan) error {
	if plan.Refusal != nil {
		return plan.Refusal
	}
	steps, err := ch.runPlan(ctx, plan, output.NewChanges(ch.out, ch.dryRun))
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
	outcome := outcomeOf(ch.out, done+unchanged, failures)
	if len(plan.Steps) != 1 && (err == nil || len(steps) > 0 || ctx.Err() != nil) {
		verb := "done"
		if ch.dryRun {
			verb = "planned"
		}
		totals := fmt.Sprintf("%d %s, %d unchanged, %d failed", done, verb, unchanged, len(failures))
		if left := len(plan.Steps) - done - unchanged - len(failures); left > 0 {
			totals += fmt.Sprintf(", %d not begun", left)
		}
		ch.out.Notef("%s", totals)
	}
	return cmp.Or(err, outcome)
}

// applyLocal changes something of our own, such as a profile or the cache.
func (ch *changer) applyLocal(ctx context.Context, action change.Action, what string, do func(context.Context) error) error {
	return ch.apply(ctx, change.Single(action, what, do))
}

// bulkFlags are those of the commands that work on targets or on a selection.
type bulkFlags struct {
	selectionFlags
	yes bool
	// noun is what the command changes, if that is no file.
	noun string
}

func (b *bulkFlags) addTo(cmd *cobra.Command) {
	b.selectionFlags.addTo(cmd)
	cmd.Flags().BoolVarP(&b.yes, "yes", "y", false, "do not ask before changing a selection")
}

// applyBulk asks first if the files were selected and not named.
func (ch *changer) applyBulk(ctx context.Context, flags *bulkFlags, targets []string, plan change.Plan, verb string) error {
	if plan.Refusal != nil {
		return plan.Refusal
	}
	isBulk := flags.given() || ch.in.takesAllHits(targets)
	if isBulk && !ch.dryRun && len(plan.Pending()) > 0 {
		showSample(ch.out, plan, verb, cmp.Or(flags.noun, "file"))
		if err := ch.confirm(ctx, flags.yes); err != nil {
			return err
		}
	}
	return ch.apply(ctx, plan)
}

func showSample(out *output.Printer, plan change.Plan, verb, noun string) {
	pending := plan.Pending()
	showSteps(out, fmt.Sprintf("This will %s %s:", verb, words.Count(len(pending), noun)), pending)
}

func showSteps(out *output.Printer, heading string, steps []change.Step) {
	const sampleSize = 5
	var lines []string
	for _, step := range steps {
		lines = append(lines, output.Describe(step))
	}
	out.Notef("%s", heading)
	showSome(out, lines, sampleSize)
}
