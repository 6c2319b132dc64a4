package cli

import (
	"github.com/spf13/cobra"
)

func (c *call) newRmdir() *cobra.Command {
	var recursive bool
	cmd := &cobra.Command{
		Use:   "rmdir FOLDER...",
		Short: "Delete folders",
		Long:  "Delete empty folders, or with -r folders and all that they hold. It does not ask, and there is no undo.",
		Example: `  unique-cli rmdir /Finance/2026/Drafts
  unique-cli rmdir -r /Finance/2023 --dry-run`,
		Args:        takes(1, -1),
		Annotations: annotate(completes(aFolder)),
		RunE: func(cmd *cobra.Command, args []string) error {
			k, targets, err := c.openWithTargets(cmd.Context(), args)
			if err != nil {
				return err
			}
			plan, err := k.PlanRmdir(cmd.Context(), targets, recursive)
			if err != nil {
				return err
			}
			return c.apply(cmd.Context(), plan)
		},
	}
	cmd.Flags().BoolVarP(&recursive, "recursive", "r", false, "also delete the files and folders inside")
	cmd.Flags().BoolP("yes", "y", false, "accepted as on the other changes; rmdir never asks")
	return cmd
}
