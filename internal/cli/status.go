package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/text/words"
)

func newStatus(d *deps) *cobra.Command {
	flags := selectionFlags{readsOnly: true}
	cmd := &cobra.Command{
		Use:   "status [TARGET...]",
		Short: "List the files that a search cannot see in full, and why",
		Long: `List the files that a search cannot see, with the reason: failed, on the way,
skipped by the folder's settings, no text, or expired. It also lists those that were read only in part,
or in a guessed encoding: a search sees them, but may miss some of their text.

It checks the named files and folders, or else the current folder.
At the prompt, the files become the targets %1, %2 and so on.`,
		Example: `  unique-cli status /Legal
  unique-cli status -m year=2025 --json`,
		Annotations: annotate(complete.Arguments(complete.Target), help.MainFlags("metadata where in output")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runStatus(cmd.Context(), d.pick, d.out, &flags, args)
		},
	}
	flags.addRepeatableTo(cmd)
	return cmd
}

func runStatus(ctx context.Context, pick *picker, out *output.Printer, flags *selectionFlags, args []string) error {
	printer := output.NewStatuses(out, out.Numbered)
	var listed []string
	var unread []entry.Miss
	flawed := 0
	read, err := pick.scanFiles(ctx, flags, args, indexed.Scan{
		Named: func(result indexed.Grepped) bool { return result.Err != nil || result.Reason != "" },
		Each: func(result indexed.Grepped) bool {
			switch {
			case result.Err != nil:
				unread = append(unread, entry.Miss{Target: result.File.Path(), Err: result.Err})
			case result.Reason != "":
				printer.Add(result.Status)
				listed = append(listed, result.File.ID())
				if result.Reason == indexed.PartlyRead || result.Reason == indexed.Guessed {
					flawed++
				}
			}
			return out.Flush() == nil
		},
	})
	if err != nil && read.files == 0 && len(listed) == 0 {
		return err
	}
	printer.Close()
	read.kb.Place.Results.Set(results.OfFiles(listed))
	if err := cmp.Or(ctx.Err(), err, out.Flush()); err != nil {
		read.kb.Place.Results.MarkCut()
		return err
	}
	checked := read.files - len(unread)
	if checked > 0 {
		out.Notef("%s checked: a search %s", words.Count(checked, "file"), whatASearchMisses(len(listed)-flawed, flawed))
	}
	return readOutcome(out, read.files, read.misses, unread)
}

func whatASearchMisses(whole, flawed int) string {
	var clauses []string
	if whole > 0 {
		clauses = append(clauses, fmt.Sprintf("cannot see %d", whole))
	}
	if flawed > 0 {
		clauses = append(clauses, fmt.Sprintf("may miss some of the text of %d", flawed))
	}
	return cmp.Or(strings.Join(clauses, ", and "), "can see all")
}
