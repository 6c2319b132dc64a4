package cli

import (
	"context"
	"errors"
	"os"

	"unique-cli/internal/kb/change"

	"github.com/spf13/cobra"
)

func (c *call) newDemo() *cobra.Command {
	return parent("demo", "Look after the built-in sample", &cobra.Command{
		Use:     "reset",
		Short:   "Drop every change that was made to the sample",
		Example: "  unique-cli demo reset",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return c.applyLocal(cmd.Context(), change.Restore, "the sample", func(ctx context.Context) error {
				store, err := c.openDemo(ctx)
				if err != nil {
					return err
				}
				defer store.Close()
				if err := store.ResetDemo(ctx); err != nil {
					return err
				}
				return errors.Join(os.RemoveAll(demoJournalDir()), os.RemoveAll(demoSyncDir()))
			})
		},
	})
}
