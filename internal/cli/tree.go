package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/snapshot"
)

func (c *call) newTree() *cobra.Command {
	var flags viewFlags
	var o output.TreeOptions
	cmd := &cobra.Command{
		Use:   "tree [FOLDER]",
		Short: "Draw the folders and files as a tree",
		Long:  "Draw the selected files in their folders, as tree --dirsfirst does. It answers from the cached snapshot.",
		Example: `  unique-cli tree /Finance
  unique-cli tree -L 1 --size
  unique-cli tree -m status=draft`,
		Args:        takes(0, 1),
		Annotations: annotate(paged(), complete.Arguments(complete.Folder), help.MainFlags("level dirs-only size metadata where in refresh")),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := atLeast(cmd, "level", o.Depth, 1); err != nil {
				return err
			}
			need := snapshot.Names
			if o.Sizes || o.IDs {
				need = snapshot.Details
			}
			if o.Depth > 0 {
				flags.Levels = o.Depth + 1
			}
			o.Title = "."
			if named := slices.Concat(args, flags.folders); len(named) > 0 {
				o.Title = named[0]
			}
			return c.withView(cmd.Context(), &flags, args, need, func(view *catalog.View) error {
				if o.Title == "." && len(flags.in) > 0 && view.Top().ID != c.source.Session().KB.Place.Cwd.ID {
					o.Title = "/" // part of the set lies outside the current folder
				}
				return c.out.Tree(view, view.Tree(flags.AllFolders), o)
			})
		},
	}
	flags.addTo(cmd)
	cmd.Flags().IntVarP(&o.Depth, "level", "L", 0, "show `N` levels, and sum up the rest")
	cmd.Flags().BoolVarP(&o.FoldersOnly, "dirs-only", "d", false, "show folders only")
	cmd.Flags().BoolVarP(&o.Sizes, "size", "s", false, "show sizes")
	cmd.Flags().BoolVar(&o.IDs, "ids", false, "show ids")
	cmd.Flags().BoolVar(&o.ASCII, "ascii", false, "draw the lines in ASCII")
	cmd.Flags().BoolVar(&o.NoReport, "noreport", false, "leave out the totals")
	cmd.Flags().BoolVar(&flags.AllFolders, "empty", false, "also show the folders without a selected file")
	return cmd
}
