package cli

import (
	"github.com/spf13/cobra"

	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
)

func (c *call) newMv() *cobra.Command {
	return &cobra.Command{
		Use:   "mv FILE... NEW",
		Short: "Rename a file, or move files into a folder",
		Long: `Move files into NEW if it is a folder. Otherwise NEW is the file's new path, and a
bare name renames the file where it is. It never replaces another file.`,
		Example: `  unique-cli mv /HR/onboarding-guide.md welcome.md
  unique-cli mv '/Reports/annual-*' /Reports/Board/`,
		SuggestFor:  []string{"move", "rename"},
		Args:        takes(2, -1),
		Annotations: annotate(completes(aTarget)),
		RunE:        func(cmd *cobra.Command, args []string) error { return c.move(cmd, args, kb.Files) },
	}
}

func (c *call) newMvdir() *cobra.Command {
	return &cobra.Command{
		Use:   "mvdir FOLDER... NEW",
		Short: "Rename a folder, or move folders into another",
		Long: `Move folders into NEW if it is a folder. Otherwise NEW is the folder's new path, and a
bare name renames the folder where it is.`,
		Example: `  unique-cli mvdir /Reports/Q1 "First quarter"
  unique-cli mvdir /Finance/Treasury /Reports/`,
		Args:        takes(2, -1),
		Annotations: annotate(completes(aFolder)),
		RunE:        func(cmd *cobra.Command, args []string) error { return c.move(cmd, args, kb.Folders) },
	}
}

func (c *call) move(cmd *cobra.Command, args []string, kind kb.Kind) error {
	ctx := cmd.Context()
	last := len(args) - 1
	k, sources, misses, err := c.targetsToChange(ctx, args[:last], kind)
	if err != nil {
		return err
	}
	plan, err := k.PlanMove(ctx, sources, args[last], several(args[:last], len(sources)+len(misses)))
	if err != nil {
		return err
	}
	return c.apply(ctx, kb.WithMisses(plan, change.Move, misses))
}

// several reports whether the destination must be a folder. Standard input counts
// as several even with one line, so that a pipeline does the same however much it finds.
func several(args []string, resolved int) bool {
	return resolved > 1 || len(args) > 1 || args[0] == "-"
}
