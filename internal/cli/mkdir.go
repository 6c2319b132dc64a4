package cli

import (
	"github.com/spf13/cobra"

	"unique-cli/internal/kb"
)

func (c *call) newMkdir() *cobra.Command {
	cmd := &cobra.Command{
		Use:         "mkdir PATH...",
		Short:       "Create folders, with their parents",
		Example:     "  unique-cli mkdir /Finance/2026/Drafts",
		Args:        takes(1, -1),
		Annotations: annotate(completes(aFolder)),
		RunE: func(cmd *cobra.Command, args []string) error {
			paths, err := c.expandStdin(cmd.Context(), args)
			if err != nil {
				return err
			}
			k, err := c.open(cmd.Context())
			if err != nil {
				return err
			}
			return c.apply(cmd.Context(), k, k.PlanMkdir(cmd.Context(), paths))
		},
	}
	cmd.Flags().BoolP("parents", "p", false, "accepted out of habit; parents are always created")
	return cmd
}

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
			k, folders, misses, err := c.targets(cmd.Context(), args, kb.Folders)
			if err != nil {
				return err
			}
			return c.apply(cmd.Context(), k, k.PlanRmdir(cmd.Context(), folders, recursive).WithMisses(kb.Delete, misses))
		},
	}
	cmd.Flags().BoolVarP(&recursive, "recursive", "r", false, "also delete the files and folders inside")
	cmd.Flags().BoolP("yes", "y", false, "accepted as on the other changes; rmdir never asks")
	return cmd
}
