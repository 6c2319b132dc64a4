package cli

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/metadata"
	"unique-cli/internal/kb/snapshot"
)

func newMeta(d *deps) *cobra.Command {
	return parent("meta", "Show and change metadata",
		newMetaKeys(d), newMetaValues(d), newMetaGet(d), newMetaSet(d), newMetaUnset(d), newMetaUndo(d))
}

func newMetaKeys(d *deps) *cobra.Command {
	flags := viewFlags{Freshness: catalog.Freshness{Levels: 1}}
	cmd := &cobra.Command{
		Use:         "keys",
		Short:       "List the metadata keys that you can filter on",
		Long:        "List the metadata keys of the selected files, with their types and how many files have them.",
		Example:     "  unique-cli meta keys -f /Legal",
		Args:        takes(0, 0),
		Annotations: annotate(paged(), help.MainFlags("folder metadata where in refresh output")),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runMetaKeys(cmd.Context(), d.pick, d.out, &flags)
		},
	}
	flags.addTo(cmd)
	return cmd
}

func runMetaKeys(ctx context.Context, pick *picker, out *output.Printer, flags *viewFlags) error {
	return pick.withView(ctx, flags, nil, snapshot.Metadata, func(view *catalog.View) error {
		keys := metadata.CountKeys(view.Entries())
		return output.Table(out, keys, []string{"key", "types", "count", "stamped"}, func(k metadata.KeyCount) []string {
			cells := []string{k.Key, strings.Join(k.Types, ", "), out.Count(k.Count, "file")}
			if k.Stamped {
				cells = append(cells, "stamped by the platform")
			}
			return cells
		})
	})
}

func newMetaValues(d *deps) *cobra.Command {
	flags := viewFlags{Freshness: catalog.Freshness{Levels: 1}}
	cmd := &cobra.Command{
		Use:         "values KEY",
		Short:       "List a key's values",
		Long:        "List a key's values among the selected files, with their types and counts, the most common first.",
		Example:     "  unique-cli meta values status",
		Args:        takes(1, 1),
		Annotations: annotate(paged(), complete.Arguments(complete.Key), help.MainFlags("folder metadata where in refresh output")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runMetaValues(cmd.Context(), d.pick, d.out, &flags, args)
		},
	}
	flags.addTo(cmd)
	return cmd
}

func runMetaValues(ctx context.Context, pick *picker, out *output.Printer, flags *viewFlags, args []string) error {
	return pick.withView(ctx, flags, nil, snapshot.Metadata, func(view *catalog.View) error {
		values := metadata.CountValues(view.Entries(), args[0])
		if len(values) == 0 && args[0] == "type" {
			out.Notef("no selected file has a value for \"type\"; for the types of the files, run: meta values mimeType")
		} else if len(values) == 0 {
			out.Notef("no selected file has a value for %q; 'meta keys' lists the keys", args[0])
		}
		return output.Table(out, values, []string{"value", "type", "count"}, func(v metadata.ValueCount) []string {
			return []string{cmp.Or(v.Value.Text(), `""`), v.Type, out.Count(v.Count, "file")}
		})
	})
}

func newMetaGet(d *deps) *cobra.Command {
	flags := selectionFlags{readsOnly: true}
	cmd := &cobra.Command{
		Use:   "get [FILE...]",
		Short: "Show the metadata of named or selected files",
		Long: `Show the metadata of named or selected files, from live data. stat also shows the stamped keys.

With -o csv it writes a sheet that 'meta set --from' reads back.`,
		Example: `  unique-cli meta get /Finance/2025/budget-2025.md
  unique-cli meta get -f /Legal -o csv`,
		Annotations: annotate(paged(), complete.Arguments(complete.Target), help.MainFlags("folder metadata where in output")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runMetaGet(cmd.Context(), d.pick, d.out, &flags, args)
		},
	}
	flags.addTo(cmd)
	return cmd
}

func runMetaGet(ctx context.Context, pick *picker, out *output.Printer, flags *selectionFlags, args []string) error {
	_, files, misses, err := pick.files(ctx, flags, args)
	if err != nil {
		return err
	}
	if len(files) > 0 || len(misses) == 0 {
		err = out.Metadata(files)
	}
	return cmp.Or(err, outcomeOf(out, len(files), misses))
}
