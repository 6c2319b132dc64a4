package cli

import (
	"context"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/resolve"
)

func (c *call) newRm() *cobra.Command {
	var flags bulkFlags
	cmd := &cobra.Command{
		Use:   "rm [FILE...]",
		Short: "Delete named or selected files",
		Long: `Delete named or selected files. There is no undo, so try --dry-run first.

A name must be exactly as ls shows it, and a pattern keeps its case. A selection is
shown and confirmed; named files are not. Here -f is the folder to select from,
not "force". Folders stay: rmdir deletes them.`,
		Example: `  unique-cli rm /HR/onboarding-guide.md
  unique-cli rm -f /Finance -m status=archived --dry-run`,
		SuggestFor:  []string{"delete", "del", "remove"},
		Annotations: annotate(complete.Arguments(complete.Target), help.MainFlags("folder metadata where in yes dry-run")),
		RunE: func(cmd *cobra.Command, args []string) error {
			plan, err := c.planRemove(cmd.Context(), &flags.selectionFlags, args)
			if err != nil {
				return err
			}
			return c.applyBulk(cmd.Context(), &flags, args, plan, "delete")
		},
	}
	flags.addTo(cmd)
	return cmd
}

func (c *call) planRemove(ctx context.Context, flags *selectionFlags, args []string) (change.Plan, error) {
	flags.resolving.Purpose = resolve.ToDelete
	selection, err := c.insteadOfTargets(ctx, flags, args)
	if err != nil {
		return change.Plan{}, err
	}
	k, targets, err := c.openWithTargets(ctx, args)
	if err != nil {
		return change.Plan{}, err
	}
	if len(args) > 0 {
		return k.PlanRemove(ctx, targets)
	}
	plan, files, err := k.PlanRemoveSelected(ctx, selection)
	if err != nil {
		return plan, explainFolderFlag(ctx, k, selection, err)
	}
	c.noteSelected(flags, selection, files)
	return plan, nil
}
