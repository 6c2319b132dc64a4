package cli

import (
	"context"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/source"
)

func newMkdir(d *deps) *cobra.Command {
	cmd := &cobra.Command{
		Use:         "mkdir PATH...",
		Short:       "Create folders, with their parents",
		Example:     "  unique-cli mkdir /Finance/2026/Drafts",
		Args:        takes(1, -1),
		Annotations: annotate(complete.Arguments(complete.Folder)),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runMkdir(cmd.Context(), d.src, d.in, d.changes, args)
		},
	}
	cmd.Flags().BoolP("parents", "p", false, "accepted out of habit; parents are always created")
	return cmd
}

func runMkdir(ctx context.Context, src *source.Opener, in *input, changes *changer, args []string) error {
	paths, err := in.readTargets(ctx, args)
	if err != nil {
		return err
	}
	k, err := src.Open(ctx)
	if err != nil {
		return err
	}
	return changes.apply(ctx, k.PlanMkdir(ctx, paths))
}
