package cli

import (
	"context"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
)

func newReingest(d *deps) *cobra.Command {
	var flags bulkFlags
	cmd := &cobra.Command{
		Use:   "reingest [FILE...]",
		Short: "Queue named or selected files to be indexed again",
		Long: `Queue named or selected files to be read and indexed again. It does not wait:
status shows how far they are. A selection is shown and confirmed; named files are not.

--local is read-only and refuses this. It reads a file anew whenever the file changes.`,
		Example: `  unique-cli reingest /Legal/Contracts/nda-template.md
  unique-cli reingest -f /Legal --dry-run
  unique-cli status -f /Legal -o ids | unique-cli reingest -`,
		SuggestFor:  []string{"reindex"},
		Annotations: annotate(complete.Arguments(complete.Target), help.MainFlags("folder metadata where in yes dry-run")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runReingest(cmd.Context(), d.pick, d.changes, &flags, args)
		},
	}
	flags.addTo(cmd)
	return cmd
}

func runReingest(ctx context.Context, pick *picker, changes *changer, flags *bulkFlags, args []string) error {
	k, files, misses, err := pick.files(ctx, &flags.selectionFlags, args)
	if err != nil {
		return err
	}
	plan := kb.WithMisses(k.PlanReingest(files), change.Reingest, misses)
	return changes.applyBulk(ctx, flags, args, plan, "reingest")
}
