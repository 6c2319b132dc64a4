package cli

import (
	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
)

func (c *call) newMkdir() *cobra.Command {
	cmd := &cobra.Command{
		Use:         "mkdir PATH...",
		Short:       "Create folders, with their parents",
		Example:     "  unique-cli mkdir /Finance/2026/Drafts",
		Args:        takes(1, -1),
		Annotations: annotate(complete.Arguments(complete.Folder)),
		RunE: func(cmd *cobra.Command, args []string) error {
			paths, err := c.readTargets(cmd.Context(), args)
			if err != nil {
				return err
			}
			k, err := c.source.Open(cmd.Context())
			if err != nil {
				return err
			}
			return c.apply(cmd.Context(), k.PlanMkdir(cmd.Context(), paths))
		},
	}
	cmd.Flags().BoolP("parents", "p", false, "accepted out of habit; parents are always created")
	return cmd
}
