package cli

import (
	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/snapshot"
)

// allLevels is the depth that sets no limit.
const allLevels = -1

func (c *call) newDu() *cobra.Command {
	var flags viewFlags
	var depth int
	var summarize bool
	cmd := &cobra.Command{
		Use:   "du [FOLDER]",
		Short: "Show the size and number of files in each folder",
		Long:  "Show the size and number of the selected files in and below each folder, with the total last.",
		Example: `  unique-cli du -d 1
  unique-cli du /Legal -w 'created >= 2025-01-01' -s`,
		Args:        takes(0, 1),
		Annotations: annotate(paged(), complete.Arguments(complete.Folder), help.MainFlags("max-depth summarize metadata where in refresh output")),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := atLeast(cmd, "max-depth", depth, 0); err != nil {
				return err
			}
			if summarize {
				depth = 0
			} else if !cmd.Flags().Changed("max-depth") {
				depth = allLevels
			}
			flags.Levels = depth + 1
			return c.withView(cmd.Context(), &flags, args, snapshot.Details, func(view *catalog.View) error {
				return c.out.Usage(view, view.Tree(false), depth)
			})
		},
	}
	flags.addTo(cmd)
	cmd.Flags().IntVarP(&depth, "max-depth", "d", 0, "list folders down to `N` levels (default: all)")
	cmd.Flags().BoolVarP(&summarize, "summarize", "s", false, "show the total only")
	return cmd
}
