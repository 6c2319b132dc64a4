package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/kb"
	"unique-cli/internal/output"
)

// apply is the one way that a command changes anything, so none can forget --dry-run.
func (c *call) apply(ctx context.Context, k *kb.KB, plan kb.Plan) error {
	if err := k.Allowed(plan); err != nil {
		return err
	}
	changes := output.NewChanges(c.out, c.dryRun)
	var failures []kb.Miss
	done, unchanged := 0, 0
	err := k.Apply(ctx, plan, c.dryRun, func(change kb.Change) {
		changes.Add(change)
		switch {
		case change.Err != nil:
			failures = append(failures, kb.Miss{Target: change.Path, Err: change.Err})
		case change.Action == kb.Keep:
			unchanged++
		default:
			done++
		}
	})
	changes.Close()
	outcome := c.outcome(done+unchanged, failures)
	if len(plan.Changes) != 1 && (err == nil || ctx.Err() != nil) {
		verb := "done"
		if c.dryRun {
			verb = "planned"
		}
		totals := fmt.Sprintf("%d %s, %d unchanged, %d failed", done, verb, unchanged, len(failures))
		if left := len(plan.Changes) - done - unchanged - len(failures); left > 0 {
			totals += fmt.Sprintf(", %d not begun", left)
		}
		c.out.Notef("%s", totals)
	}
	if err != nil {
		return err
	}
	return outcome
}

// applyLocal changes something of our own, such as a profile or the cache.
func (c *call) applyLocal(ctx context.Context, action kb.Action, what string, do func(context.Context) error) error {
	return c.apply(ctx, kb.New(nil, kb.Options{}), kb.PlanLocal(action, what, do))
}

// bulkFlags are those of the commands that work on targets or on a selection.
type bulkFlags struct {
	selectionFlags
	yes bool
}

func (b *bulkFlags) addTo(cmd *cobra.Command) {
	b.selectionFlags.addTo(cmd)
	cmd.Flags().BoolVarP(&b.yes, "yes", "y", false, "do not ask before changing a selection")
}

// files resolves targets, or else lists the whole selection from live data.
func (c *call) files(ctx context.Context, flags *selectionFlags, targets []string) (*kb.KB, []kb.Entry, []kb.Miss, error) {
	selection, err := flags.parse()
	switch {
	case err != nil:
		return nil, nil, nil, err
	case len(targets) == 0 && !flags.given():
		return nil, nil, nil, usagef("name the files, or select them with -f, -m, -w or --filter")
	case len(targets) > 0 && flags.given():
		return nil, nil, nil, usagef("name the files or select them, not both (-f is the folder to select from, not \"force\")")
	case len(targets) > 0:
		return c.targets(ctx, targets, kb.Files)
	}
	k, err := c.open(ctx)
	if err != nil {
		return nil, nil, nil, err
	}
	files, err := k.Select(ctx, selection)
	if is[*kb.NotFoundError](err) && selection.Folder != "" {
		if file, errFile := k.Entry(ctx, selection.Folder, kb.Files); errFile == nil {
			err = usagef("-f is the folder to select from, not \"force\", and %s is a file: name it without -f", file.Path())
		}
	}
	if err == nil && len(files) == 0 {
		c.out.Notef("no file is selected")
		c.hintAtTypes(flags, selection.Rule)
	}
	return k, files, nil, err
}

// applyBulk asks first if the files were selected and not named.
func (c *call) applyBulk(ctx context.Context, k *kb.KB, flags *bulkFlags, plan kb.Plan, verb string) error {
	if err := k.Allowed(plan); err != nil {
		return err
	}
	if flags.given() && !c.dryRun && plan.Pending() > 0 {
		c.showSample(plan, verb)
		if err := c.confirm(ctx, flags.yes); err != nil {
			return err
		}
	}
	return c.apply(ctx, k, plan)
}

func (c *call) showSample(plan kb.Plan, verb string) {
	const sampleSize = 5
	pending := slices.DeleteFunc(slices.Clone(plan.Changes), func(change kb.Change) bool { return !change.Pending() })
	c.out.Notef("This will %s %d file(s):", verb, len(pending))
	for _, change := range pending[:min(len(pending), sampleSize)] {
		c.out.Notef("  %s", output.Describe(change))
	}
	if len(pending) > sampleSize {
		c.out.Notef("  and %d more", len(pending)-sampleSize)
	}
}

func (c *call) confirm(ctx context.Context, yes bool) (err error) {
	const question = "Go ahead? [y/N] "
	var answer string
	switch {
	case yes:
		return nil
	case c.prompt != nil:
		answer, err = c.prompt.Ask(ctx, question)
	case isTerminal(c.streams.In):
		fmt.Fprint(c.streams.Err, question)
		answer, err = bufio.NewReader(interruptibleReader{ctx, c.streams.In}).ReadString('\n')
	default:
		return usagef("nothing was changed: there is no terminal to ask on, so add --yes, or --dry-run to see it all")
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	answer = strings.ToLower(strings.TrimSpace(answer))
	if answer != "y" && answer != "yes" {
		return errors.New("nothing was changed")
	}
	return nil
}
