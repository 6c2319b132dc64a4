package cli

import (
	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/snapshot"
)

// allLevels is the depth that sets no limit.
const allLevels = -1

type duOptions struct {
	viewFlags
	depth     int
	summarize bool
}

func newDu(d *deps) *cobra.Command {
	var o duOptions
	cmd := &cobra.Command{
		Use:   "du [FOLDER]",
		Short: "Show the size and number of files in each folder",
		Long:  "Show the size and number of the selected files in and below each folder, with the total last.",
		Example: `  unique-cli du -d 1
  unique-cli du /Legal -w 'created >= 2025-01-01' -s`,
		Args:        takes(0, 1),
		Annotations: annotate(paged(), complete.Arguments(complete.Folder), help.MainFlags("max-depth summarize metadata where in refresh output")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runDu(cmd, d.pick, d.out, &o, args)
		},
	}
	o.addTo(cmd)
	cmd.Flags().IntVarP(&o.depth, "max-depth", "d", 0, "list folders down to `N` levels (default: all)")
	cmd.Flags().BoolVarP(&o.summarize, "summarize", "s", false, "show the total only")
	return cmd
}

func runDu(cmd *cobra.Command, pick *picker, out *output.Printer, o *duOptions, args []string) error {
	if err := atLeast(cmd, "max-depth", o.depth, 0); err != nil {
		return err
	}
	if o.summarize {
		o.depth = 0
	} else if !cmd.Flags().Changed("max-depth") {
		o.depth = allLevels
	}
	o.Levels = o.depth + 1
	return pick.withView(cmd.Context(), &o.viewFlags, args, snapshot.Details, func(view *catalog.View) error {
		return out.Usage(view, view.Tree(false), o.depth)
	})
}
