package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/indexed"
)

func (c *call) newStatus() *cobra.Command {
	flags := selectionFlags{readsOnly: true}
	cmd := &cobra.Command{
		Use:   "status [TARGET...]",
		Short: "List the files that a search cannot see, and why",
		Long: `List the files that a search cannot see, with the reason: failed, on the way,
skipped by the folder's settings, no text, or expired. It checks the named files and folders, or else the current folder.

At the prompt, the files become the targets %1, %2 and so on.`,
		Example: `  unique-cli status /Legal
  unique-cli status -m year=2025 --json`,
		Annotations: annotate(completes(aTarget), mainFlags("metadata where in output")),
		RunE:        func(cmd *cobra.Command, args []string) error { return c.status(cmd.Context(), &flags, args) },
	}
	flags.addRepeatableTo(cmd)
	return cmd
}

func (c *call) status(ctx context.Context, flags *selectionFlags, args []string) error {
	printer := output.NewStatuses(c.out, c.numbersResults())
	var unseen []string
	var unread []kb.Miss
	read, err := c.scanFiles(ctx, flags, args, indexed.Scan{
		Named: func(result indexed.Grepped) bool { return result.Err != nil || result.Reason != "" },
		Each: func(result indexed.Grepped) bool {
			switch {
			case result.Err != nil:
				unread = append(unread, kb.Miss{Target: result.File.Path(), Err: result.Err})
			case result.Reason != "":
				printer.Add(result.Status)
				unseen = append(unseen, result.File.ID())
			}
			return c.out.Flush() == nil
		},
	})
	if err != nil && read.files == 0 && len(unseen) == 0 {
		return err
	}
	printer.Close()
	read.kb.Remember(unseen)
	if err := cmp.Or(ctx.Err(), err, c.out.Flush()); err != nil {
		return err
	}
	checked := read.files - len(unread)
	if len(unseen) > 0 {
		c.out.Notef("a search cannot see %d of the %d file(s) checked", len(unseen), checked)
	} else if checked > 0 {
		c.out.Notef("a search can see all %d file(s) checked", checked)
	}
	return c.readOutcome(read.files, read.misses, unread)
}
