package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/entry"
)

func newStat(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:   "stat TARGET...",
		Short: "Show the details and metadata of files and folders",
		Example: `  unique-cli stat /Finance/2025/budget-2025.md
  unique-cli find -m status=draft -o ids | unique-cli stat - --json`,
		SuggestFor:  []string{"info"},
		Args:        takes(1, -1),
		Annotations: annotate(paged(), complete.Arguments(complete.Target)),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runStat(cmd.Context(), d.pick, d.out, args)
		},
	}
}

func runStat(ctx context.Context, pick *picker, out *output.Printer, args []string) error {
	_, entries, misses, err := pick.targets(ctx, args, entry.Either)
	if err != nil {
		return err
	}
	if len(entries) > 0 || len(misses) == 0 {
		err = out.Details(entries)
	}
	return cmp.Or(err, outcomeOf(out, len(entries), misses))
}
