package cli

import (
	"context"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
)

func newMv(d *deps) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mv FILE... NEW",
		Short: "Rename a file, or move files into a folder",
		Long: `Move files into NEW if it is a folder. Otherwise NEW is the file's new path, and a
bare name renames the file where it is. It never replaces another file.`,
		Example: `  unique-cli mv /HR/onboarding-guide.md welcome.md
  unique-cli mv '/Reports/annual-*' /Reports/Board/`,
		SuggestFor:  []string{"move", "rename"},
		Args:        takes(2, -1),
		Annotations: annotate(complete.Arguments(complete.Target)),
	}
	return moving(d, cmd, entry.Files)
}

func newMvdir(d *deps) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mvdir FOLDER... NEW",
		Short: "Rename a folder, or move folders into another",
		Long: `Move folders into NEW if it is a folder. Otherwise NEW is the folder's new path, and a
bare name renames the folder where it is.`,
		Example: `  unique-cli mvdir /Reports/Q1 "First quarter"
  unique-cli mvdir /Finance/Treasury /Reports/`,
		Args:        takes(2, -1),
		Annotations: annotate(complete.Arguments(complete.Folder)),
	}
	return moving(d, cmd, entry.Folders)
}

func moving(d *deps, cmd *cobra.Command, kind entry.Kind) *cobra.Command {
	flags := bulkFlags{noun: string(kind)}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return runMove(cmd.Context(), d.in, d.pick, d.changes, &flags, args, kind)
	}
	cmd.Flags().BoolVarP(&flags.yes, "yes", "y", false, "do not ask before moving %*")
	return cmd
}

func runMove(ctx context.Context, in *input, pick *picker, changes *changer, flags *bulkFlags, args []string, kind entry.Kind) error {
	last := len(args) - 1
	k, sources, misses, err := pick.targetsToChange(ctx, args[:last], kind)
	if err != nil {
		return err
	}
	plan, err := k.PlanMove(ctx, sources, in.parseTarget(args[last]), in.several(args[:last], len(sources)+len(misses)))
	if err != nil {
		return err
	}
	return changes.applyBulk(ctx, flags, args[:last], kb.WithMisses(plan, change.Move, misses), "move")
}
