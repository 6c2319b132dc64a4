package cli

import (
	"github.com/spf13/cobra"

	"unique-cli/internal/kb/change"
)

func newDemo(d *deps) *cobra.Command {
	return parent("demo", "Look after the built-in sample", &cobra.Command{
		Use:     "reset",
		Short:   "Drop every change that was made to the sample",
		Example: "  unique-cli demo reset",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return d.changes.applyLocal(cmd.Context(), change.Restore, "the sample", d.src.ResetDemo)
		},
	})
}
