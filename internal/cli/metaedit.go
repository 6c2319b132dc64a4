package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/metadata"
	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/text/sheet"
)

type metaSetOptions struct {
	bulkFlags
	from string
}

func newMetaSet(d *deps) *cobra.Command {
	var o metaSetOptions
	cmd := &cobra.Command{
		Use:   "set KEY=VALUE... [FILE...]",
		Short: "Set keys on named or selected files",
		Long: `Set metadata keys to text on named or selected files. Other keys stay as they are,
and 'meta undo' takes the change back. A file whose name holds = goes after --.

--from reads a CSV file with a path or id column and a column for each key.
It checks every row before it writes. An empty cell changes nothing.`,
		Example: `  unique-cli meta set reviewed=2025-09-01 /Finance/2025/budget-2025.md
  unique-cli meta set status=archived -m year=2023 --dry-run
  unique-cli meta set --from owners.csv`,
		Annotations: annotate(complete.Arguments(complete.Pair, complete.Target), help.MainFlags("folder metadata where in from yes dry-run")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runMetaSet(cmd, d.src, d.pick, d.changes, d.out, &o, args)
		},
	}
	o.addTo(cmd)
	cmd.Flags().StringVar(&o.from, "from", "", "take the files and values from a CSV `FILE`")
	return cmd
}

func runMetaSet(cmd *cobra.Command, src *source.Opener, pick *picker, changes *changer, out *output.Printer, o *metaSetOptions, args []string) error {
	if o.from != "" {
		if len(args) > 0 || o.given() {
			return usagef("--from names both the files and the values: give no others")
		}
		return setFromSheet(cmd.Context(), src, changes, out, localfiles.ExpandHome(o.from))
	}
	pairs, targets := partition(cmd, args, func(arg string) bool {
		return strings.Contains(arg, "=") && !strings.HasPrefix(arg, "/") && !strings.HasPrefix(arg, "./")
	})
	values, err := parsePairs(pairs)
	if err != nil {
		return err
	}
	if len(values) == 0 {
		return usagef("give at least one KEY=VALUE, or --from FILE")
	}
	return editMetadata(cmd.Context(), src, pick, changes, &o.bulkFlags, targets, values)
}

func newMetaUnset(d *deps) *cobra.Command {
	var flags bulkFlags
	cmd := &cobra.Command{
		Use:   "unset KEY... [FILE...]",
		Short: "Remove keys from named or selected files",
		Long: `Remove metadata keys from named or selected files. 'meta undo' takes the change back.

An argument is a file if it is a path, an id, a pattern, a hit, or a name with a
known extension. Any other file goes after --, and then all before it are keys.`,
		Example: `  unique-cli meta unset status /Finance/2025/budget-2025.md
  unique-cli meta unset tags -f /HR --yes`,
		Args:        takes(1, -1),
		Annotations: annotate(complete.Arguments(complete.Key, complete.Target), help.MainFlags("folder metadata where in yes dry-run")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runMetaUnset(cmd, d.src, d.pick, d.changes, &flags, args)
		},
	}
	flags.addTo(cmd)
	return cmd
}

func runMetaUnset(cmd *cobra.Command, src *source.Opener, pick *picker, changes *changer, flags *bulkFlags, args []string) error {
	keys, targets := partition(cmd, args, func(arg string) bool { return !looksLikeFile(arg) })
	values := map[string]api.Value{}
	for _, key := range keys {
		if err := metadata.CheckKey(key); err != nil {
			return usageError{err: err}
		}
		values[key] = ""
		if strings.Contains(key, "=") {
			return usagef("unset takes keys without values: to select by a value, use -m %s", key)
		}
	}
	if len(values) == 0 {
		return usagef("give at least one KEY")
	}
	return editMetadata(cmd.Context(), src, pick, changes, flags, targets, values)
}

func newMetaUndo(d *deps) *cobra.Command {
	var yes bool
	cmd := &cobra.Command{
		Use:   "undo",
		Short: "Take back the last metadata change",
		Long: `Take back the last 'meta set' or 'meta unset' made on this machine, even one that was killed halfway.
A value that someone has changed since is left alone and named. Run it again for the change before.`,
		Example: "  unique-cli meta undo --dry-run",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runMetaUndo(cmd.Context(), d.src, d.changes)
		},
	}
	cmd.Flags().BoolVarP(&yes, "yes", "y", false, "accepted as on the other changes; undo never asks")
	return cmd
}

func runMetaUndo(ctx context.Context, src *source.Opener, changes *changer) error {
	k, err := src.Open(ctx)
	if err != nil {
		return err
	}
	plan, err := metadata.PlanUndo(ctx, k, src.JournalDirs())
	if err != nil {
		return err
	}
	return changes.apply(ctx, plan)
}

// partition splits arguments into those about metadata and the targets. A -- decides, if there is one.
func partition(cmd *cobra.Command, args []string, isMetadata func(string) bool) (keys, targets []string) {
	if dash := cmd.ArgsLenAtDash(); dash >= 0 {
		return args[:dash], args[dash:]
	}
	for _, arg := range args {
		if isMetadata(arg) {
			keys = append(keys, arg)
		} else {
			targets = append(targets, arg)
		}
	}
	return keys, targets
}

func looksLikeFile(arg string) bool {
	return arg == "-" || strings.ContainsAny(arg, "/*?") || strings.HasPrefix(arg, api.FilePrefix) || strings.HasPrefix(arg, "%") ||
		mimetype.ForName(arg) != mimetype.Unknown
}

func parsePairs(pairs []string) (map[string]api.Value, error) {
	values := map[string]api.Value{}
	for _, pair := range pairs {
		key, value, ok := strings.Cut(pair, "=")
		if !ok {
			return nil, usagef("expected KEY=VALUE, not %.60q", pair)
		}
		if err := metadata.CheckKey(key); err != nil {
			return nil, usageError{err: err}
		}
		if values[key] != "" {
			return nil, usagef("the key %q is given twice", key)
		}
		values[key] = api.TextValue(value)
	}
	return values, nil
}

func editMetadata(ctx context.Context, src *source.Opener, pick *picker, changes *changer, flags *bulkFlags, targets []string, values map[string]api.Value) error {
	k, files, misses, err := pick.files(ctx, &flags.selectionFlags, targets)
	if err != nil {
		return err
	}
	edits := make([]metadata.Edit, len(files))
	for i, file := range files {
		edits[i] = metadata.Edit{Entry: file, Values: values}
	}
	return changes.applyBulk(ctx, flags, targets, kb.WithMisses(metadata.PlanEdits(k, src.Session().JournalDir, edits), change.Update, misses), "update")
}

func setFromSheet(ctx context.Context, src *source.Opener, changes *changer, out *output.Printer, path string) error {
	table, err := sheet.Read(path)
	if err != nil {
		return err
	}
	for _, key := range table.Keys {
		if err := metadata.CheckKey(key); err != nil {
			return usagef("%s: %w: remove its column", path, err)
		}
	}
	for _, note := range table.Notes {
		out.Notef("%s", note)
	}
	k, err := src.Open(ctx)
	if err != nil {
		return err
	}
	edits, err := metadata.SheetEdits(ctx, k, table)
	if err != nil {
		return err
	}
	return changes.apply(ctx, metadata.PlanEdits(k, src.Session().JournalDir, edits))
}
