package cli

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb/entry"
)

type versionsOptions struct {
	skip int
	take int
}

func newVersions(d *deps) *cobra.Command {
	var o versionsOptions
	cmd := &cobra.Command{
		Use:         "versions FILE",
		Short:       "List a file's earlier versions",
		Long:        "List a file's earlier versions. cat and download take a VERSION_ID, and restore-version brings one back.",
		Example:     "  unique-cli versions /Finance/2025/budget-2025.md --take 5",
		Args:        takes(1, 1),
		Annotations: annotate(paged(), complete.Arguments(complete.Target)),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runVersions(cmd, d.pick, d.out, &o, args)
		},
	}
	cmd.Flags().IntVar(&o.skip, "skip", 0, "leave out the first `N`")
	cmd.Flags().IntVar(&o.take, "take", 0, "at most `N` (default: all)")
	return cmd
}

func runVersions(cmd *cobra.Command, pick *picker, out *output.Printer, o *versionsOptions, args []string) error {
	if err := cmp.Or(atLeast(cmd, "skip", o.skip, 0), atLeast(cmd, "take", o.take, 1)); err != nil {
		return err
	}
	k, files, misses, err := pick.targets(cmd.Context(), args, entry.Files)
	if err = cmp.Or(err, outcomeOf(out, 0, misses)); err != nil {
		return err
	}
	if len(files) != 1 {
		return usagef("versions takes one file, and %s gives %d", args[0], len(files))
	}
	versions, more, incomplete := k.Client().Versions(cmd.Context(), files[0].ID(), o.skip, o.take)
	if !api.Usable(incomplete) {
		return incomplete
	}
	err = out.Versions(versions)
	if len(versions) > 0 && out.Terminal {
		out.Notef("to see one without restoring it: cat VERSION_ID, or download FILE --old-version VERSION")
	}
	if more {
		out.Notef("there may be more: go on with --skip %d", o.skip+len(versions))
	}
	return cmp.Or(err, incomplete)
}

func newRestoreVersion(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:     "restore-version VERSION_ID",
		Short:   "Make an earlier version of a file the current one",
		Long:    "Make an earlier version of a file the current one. 'versions FILE' lists the ids.",
		Example: "  unique-cli restore-version cver_abc123",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 1 {
				return errors.New("restore-version takes only a VERSION_ID, which 'versions FILE' lists")
			}
			return takes(1, 1)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return runRestoreVersion(cmd.Context(), d.src, d.changes, args)
		},
	}
}

func runRestoreVersion(ctx context.Context, src *source.Opener, changes *changer, args []string) error {
	k, err := src.Open(ctx)
	if err != nil {
		return err
	}
	return changes.apply(ctx, k.PlanRestore(ctx, args[0]))
}
