package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/kb/transfer"
)

type downloadOptions struct {
	recursive bool
	transfer.DownloadOptions
	version string
}

func newDownload(d *deps) *cobra.Command {
	var o downloadOptions
	cmd := &cobra.Command{
		Use:   "download TARGET... [LOCAL]",
		Short: "Download files or folders",
		Long: `Download files, or with -r folders. LOCAL works as in cp: a directory or a new name.
A local file of that name is replaced. LOCAL defaults to the current directory, and - is standard output, as with cat.

A TARGET can also be a version's id, as 'versions FILE' lists it. That tells neither a name nor
a size, so it is saved under the id. FILE --old-version 2 knows both, and saves "NAME (version 2).EXT".

Each file is checked and then renamed into place, so a failure leaves the old one alone.
A download fails if it is cut short, if a web page arrives in its place, or if it does not
have its listed size. --ignore-size turns off only the last check.`,
		Example: `  unique-cli download /Finance/2025/budget-2025.md
  unique-cli download -r /Legal ./backup
  unique-cli download /Clients/fee-schedule.md - | wc -c`,
		SuggestFor:  []string{"get"},
		Args:        takes(1, -1),
		Annotations: annotate(complete.Arguments(complete.Target, complete.LocalPath), help.MainFlags("recursive times old-version dry-run")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runDownload(cmd, d.in, d.pick, d.changes, d.out, d.dryRun, &o, args)
		},
	}
	cmd.Flags().BoolVarP(&o.recursive, "recursive", "r", false, "download folders and all that they hold")
	cmd.Flags().BoolVar(&o.Times, "times", false, "give each file the server's modification time")
	addVersionFlag(cmd, &o.version)
	addIgnoreSize(cmd, &o.IgnoreSize)
	return cmd
}

func runDownload(cmd *cobra.Command, in *input, pick *picker, changes *changer, out *output.Printer, dryRun bool, o *downloadOptions, args []string) error {
	ctx := cmd.Context()
	dest := "."
	// A last word such as %2 is one more file to download.
	if last := len(args) - 1; last > 0 && !target.LooksLikeResults(args[last]) {
		dest = localfiles.ExpandHome(args[last])
		args = args[:last]
	}
	k, sources, misses, err := pick.targetsToFetch(cmd, args, entry.Either, o.version)
	if err != nil {
		return err
	}
	sources = slices.DeleteFunc(sources, func(source entry.Entry) bool {
		refused := source.File == nil && (!o.recursive || dest == "-")
		if refused {
			misses = append(misses, entry.Miss{Target: source.Path(), Err: errors.New("it is a folder: use -r and a directory")})
		}
		return refused
	})
	if dest == "-" {
		return streamBytes(ctx, out, dryRun, k, sources, misses, o.DownloadOptions)
	}
	plan, err := transfer.PlanDownload(ctx, k, sources, dest, in.several(args, len(sources)+len(misses)), o.DownloadOptions)
	if err != nil {
		return err
	}
	return changes.apply(ctx, kb.WithMisses(plan, change.Download, misses))
}

func addIgnoreSize(cmd *cobra.Command, ignore *bool) {
	cmd.Flags().BoolVar(ignore, "ignore-size", false, "accept a file whose size differs from the one that the server lists")
}
