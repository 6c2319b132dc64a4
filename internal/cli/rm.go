package cli

import (
	"context"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/resolve"
)

func newRm(d *deps) *cobra.Command {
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
			return runRm(cmd.Context(), d.pick, d.changes, d.out, &flags, args)
		},
	}
	flags.addTo(cmd)
	return cmd
}

func runRm(ctx context.Context, pick *picker, changes *changer, out *output.Printer, flags *bulkFlags, args []string) error {
	plan, err := planRemove(ctx, pick, out, &flags.selectionFlags, args)
	if err != nil {
		return err
	}
	return changes.applyBulk(ctx, flags, args, plan, "delete")
}

func planRemove(ctx context.Context, pick *picker, out *output.Printer, flags *selectionFlags, args []string) (change.Plan, error) {
	flags.resolving.Purpose = resolve.ToDelete
	selection, err := pick.insteadOfTargets(ctx, flags, args)
	if err != nil {
		return change.Plan{}, err
	}
	k, targets, err := pick.openWithTargets(ctx, args)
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
	noteSelected(out, flags, selection, files)
	return plan, nil
}
