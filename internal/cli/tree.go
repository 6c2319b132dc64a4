package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/snapshot"
)

type treeOptions struct {
	viewFlags
	output.TreeOptions
}

func newTree(d *deps) *cobra.Command {
	var o treeOptions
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
			return runTree(cmd, d.src, d.pick, d.out, &o, args)
		},
	}
	o.addTo(cmd)
	cmd.Flags().IntVarP(&o.Depth, "level", "L", 0, "show `N` levels, and sum up the rest")
	cmd.Flags().BoolVarP(&o.FoldersOnly, "dirs-only", "d", false, "show folders only")
	cmd.Flags().BoolVarP(&o.Sizes, "size", "s", false, "show sizes")
	cmd.Flags().BoolVar(&o.IDs, "ids", false, "show ids")
	cmd.Flags().BoolVar(&o.ASCII, "ascii", false, "draw the lines in ASCII")
	cmd.Flags().BoolVar(&o.NoReport, "noreport", false, "leave out the totals")
	cmd.Flags().BoolVar(&o.AllFolders, "empty", false, "also show the folders without a selected file")
	return cmd
}

func runTree(cmd *cobra.Command, src *source.Opener, pick *picker, out *output.Printer, o *treeOptions, args []string) error {
	if err := atLeast(cmd, "level", o.Depth, 1); err != nil {
		return err
	}
	need := snapshot.Names
	if o.Sizes || o.IDs {
		need = snapshot.Details
	}
	if o.Depth > 0 {
		o.Levels = o.Depth + 1
	}
	o.Title = "."
	if named := slices.Concat(args, o.folders); len(named) > 0 {
		o.Title = named[0]
	}
	return pick.withView(cmd.Context(), &o.viewFlags, args, need, func(view *catalog.View) error {
		if o.Title == "." && len(o.in) > 0 && view.Top().ID != src.Session().KB.Place.Cwd.ID {
			o.Title = "/" // part of the set lies outside the current folder
		}
		return out.Tree(view, view.Tree(o.AllFolders), o.TreeOptions)
	})
}
