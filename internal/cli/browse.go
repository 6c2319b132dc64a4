package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/browse"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/transfer"
)

func (c *call) newBrowse() *cobra.Command {
	return &cobra.Command{
		Use:   "browse [FOLDER]",
		Short: "Explore folders and files on the full screen",
		Long: `Explore on the full screen, with a list on the left and a preview on the right.
/ finds a name, s searches the text, m narrows by metadata, and ? shows all keys.
It changes nothing in the knowledge base.

In a pipe, Space marks files and Enter prints their paths. At the prompt, q leaves you in the
folder that you were looking at, and the marked files become the targets %1, %2 and so on.`,
		Example: `  unique-cli browse /Legal
  unique-cli browse | unique-cli download - .`,
		SuggestFor:  []string{"explore", "ncdu", "tui"},
		Args:        takesOneName(0),
		Annotations: annotate(completes(aFolder)),
		RunE: func(cmd *cobra.Command, args []string) error {
			start := "."
			if len(args) > 0 {
				start = asOneName(args)[0]
			}
			return c.browse(cmd.Context(), start)
		},
	}
}

func (c *call) browse(ctx context.Context, start string) error {
	screen, release := c.fullScreen()
	if screen == nil {
		return usagef("browse needs a terminal; use ls, tree or find instead")
	}
	defer release()
	k, err := c.open(ctx)
	if err != nil {
		return err
	}
	outcome, err := browse.Run(ctx, browse.Terminal{Keys: c.streams.In, Screen: screen, Console: c.console}, browse.Options{
		KB: k, Start: start, Freshness: kb.Freshness{MaxAge: defaultMaxAge},
		Picks:        !c.out.Terminal || c.out.Format != output.Text,
		Colour:       bool(output.NewPalette(c.color, true)),
		RepeatsNotes: c.logging,
		Download:     func(ctx context.Context, files []kb.Entry) (string, error) { return c.downloadHere(ctx, k, files) },
		Open: func(ctx context.Context, file kb.Entry) (string, error) {
			if _, err := c.showInViewer(ctx, k, file); err != nil {
				return "", err
			}
			return c.openedNote(file), nil
		},
	})
	if outcome.Folder != nil && outcome.Folder.ID != k.Cwd().ID {
		k.Enter(*outcome.Folder)
	}
	if err != nil {
		return err
	}
	if len(outcome.Marked) > 0 {
		ids := make([]string, len(outcome.Marked))
		for i, file := range outcome.Marked {
			ids[i] = file.ID()
		}
		k.Remember(ids)
	}
	return c.printPicked(outcome)
}

// printPicked gives the id in place of a path that names two files, since the next command must get the one that was picked.
func (c *call) printPicked(outcome browse.Outcome) error {
	if c.out.Format != output.Text && c.out.Format != output.Paths {
		return c.out.PathList(slices.Values(outcome.Picked))
	}
	for _, file := range outcome.Picked {
		if outcome.Namesakes[file.ID()] {
			c.out.Item(file.ID())
		} else {
			c.out.Item(file.Path())
		}
	}
	return nil
}

// fullScreen gives the terminal to draw on, or nil if nobody is there to press keys.
func (c *call) fullScreen() (screen io.Writer, release func()) {
	if !isTerminal(c.streams.In) || output.DumbTerminal() {
		return nil, nil
	}
	for _, stream := range []io.Writer{c.streams.Out, c.streams.Err} {
		if isTerminal(stream) {
			return stream, func() {}
		}
	}
	terminal, err := browse.OpenTerminal()
	if err != nil {
		return nil, nil
	}
	return terminal, func() { _ = terminal.Close() }
}

// downloadHere saves files in the working directory. Unlike download it replaces none, since one key is quickly pressed.
func (c *call) downloadHere(ctx context.Context, k *kb.KB, files []kb.Entry) (report string, err error) {
	plan, err := transfer.PlanDownload(ctx, k, files, ".", true, transfer.DownloadOptions{})
	if err != nil {
		return "", err
	}
	for i, step := range plan.Steps {
		if _, err := os.Lstat(step.Detail); err == nil {
			plan.Steps[i].Err = fmt.Errorf("%s exists already, and is not replaced", step.Detail)
		}
	}
	var saved []string
	var failure error
	err = change.Runner{DryRun: c.dryRun, Report: func(step change.Step) {
		failure = cmp.Or(failure, step.Err)
		if step.Err == nil {
			saved = append(saved, step.Detail)
		}
	}}.Run(ctx, plan)
	verb := "Downloaded"
	if c.dryRun {
		verb = "Would download"
	}
	here, _ := os.Getwd() // it is only shown
	switch {
	case len(files) > 1:
		report = fmt.Sprintf("%s %d of %d files to %s.", verb, len(saved), len(files), here)
	case len(saved) == 1:
		report = fmt.Sprintf("%s %s to %s.", verb, saved[0], here)
	}
	return report, cmp.Or(err, failure)
}
