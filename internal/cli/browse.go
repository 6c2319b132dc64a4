package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/browse"
	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/kb/transfer"
)

func newBrowse(d *deps) *cobra.Command {
	flags := selectionFlags{readsOnly: true}
	cmd := &cobra.Command{
		Use:   "browse [FOLDER | FILE]",
		Short: "Explore folders and files on the full screen",
		Long: `Explore on the full screen, with a list on the left and a preview on the right.
/ finds a name, s searches the text, m narrows by metadata, and ? shows all keys.
It changes nothing in the knowledge base. A file opens in the reader.
With --in or a filter it shows just those files, and searches only them.

In a pipe, Space marks files and Enter prints their paths. At the prompt, q leaves you in the
folder that you were looking at, and the marked files become the targets %1, %2 and so on.`,
		Example: `  unique-cli browse /Legal
  unique-cli browse -m year=2025
  unique-cli browse | unique-cli download - .`,
		SuggestFor:  []string{"explore", "ncdu", "tui"},
		Args:        takesOneName(0),
		Annotations: annotate(complete.Arguments(complete.Target), help.MainFlags("metadata where in")),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				args = asOneName(args)
			}
			return runBrowse(cmd.Context(), d.src, d.pick, d.screen, d.out, d.dryRun, &flags, args)
		},
	}
	flags.addTo(cmd)
	return cmd
}

func runBrowse(ctx context.Context, src *source.Opener, pick *picker, screen *screen, out *output.Printer, dryRun bool, flags *selectionFlags, args []string) error {
	terminal, release := screen.fullScreen(slices.Contains(flags.in, "-"))
	if release == nil {
		return usagef("browse needs a terminal; use ls, tree or find instead")
	}
	defer release()
	sel, err := pick.selection(ctx, flags, args...)
	if err != nil {
		return err
	}
	start := target.Here()
	if len(sel.Folders) > 0 {
		start = sel.Folders[0]
	} else if sel.In != nil {
		start = target.Root() // a set may lie anywhere
	}
	var only *selection.Selection
	if sel.In != nil || sel.NoRecurse || !sel.Rule.SelectsAll() {
		only = &sel
	}
	k, err := src.Open(ctx)
	if err != nil {
		return err
	}
	unindexed := src.Unindexed(true)
	defer unindexed.Close()
	outcome, err := browse.Run(ctx, terminal, browse.Options{
		Unindexed: unindexed,
		KB:        k, Start: start, Only: only, Freshness: catalog.Freshness{MaxAge: src.DefaultMaxAge(), Behind: out.Terminal},
		Picks:        !out.Terminal || out.Format != output.Text,
		Colour:       screen.hasColour,
		RepeatsNotes: screen.isVerbose,
		Download: func(ctx context.Context, files []entry.Entry) (string, error) {
			return downloadHere(ctx, dryRun, k, files)
		},
		Open: func(ctx context.Context, file entry.Entry) (string, error) {
			if _, err := showInViewer(ctx, src, dryRun, k, file); err != nil {
				return "", err
			}
			return openedNote(dryRun, file), nil
		},
	})
	if outcome.Folder != nil && outcome.Folder.ID != k.Place.Cwd.ID {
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
		k.Place.Results.Set(results.OfFiles(ids))
	}
	return printPicked(out, outcome)
}

// printPicked gives the id in place of a path that names two files, since the next command must get the one that was picked.
func printPicked(out *output.Printer, outcome browse.Outcome) error {
	if out.Format != output.Text && out.Format != output.Paths {
		return out.PathList(slices.Values(outcome.Picked))
	}
	for _, file := range outcome.Picked {
		if outcome.Namesakes[file.ID()] {
			out.Item(file.ID())
		} else {
			out.Item(file.Path())
		}
	}
	return nil
}

// downloadHere saves files in the working directory. Unlike download it replaces none, since one key is quickly pressed.
func downloadHere(ctx context.Context, dryRun bool, k *kb.KB, files []entry.Entry) (report string, err error) {
	plan, err := transfer.PlanDownload(ctx, k, files, ".", true, transfer.DownloadOptions{})
	if err != nil {
		return "", err
	}
	for i, step := range plan.Steps {
		if _, err := os.Lstat(step.Detail); err == nil {
			plan.Steps[i].Err = fmt.Errorf("a local file exists already, and is not replaced: %s", step.Detail)
		}
	}
	var saved []string
	var failure error
	err = change.Runner{DryRun: dryRun, Report: func(step change.Step) {
		failure = cmp.Or(failure, step.Err)
		if step.Err == nil {
			saved = append(saved, step.Detail)
		}
	}}.Run(ctx, plan)
	verb := "Downloaded"
	if dryRun {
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
