package cli

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/text/words"
)

type lsOptions struct {
	selecting selectionFlags
	table     tableFlags
	long      bool
}

func newLs(d *deps) *cobra.Command {
	var o lsOptions
	cmd := &cobra.Command{
		Use:   "ls [TARGET]",
		Short: "List a folder's own folders and files",
		Long: `List a folder's own folders and files, or those that a pattern matches.

The selection flags narrow the files. Folders have no metadata, so they stay.
On a terminal it prints a table that fits. At the prompt, the files in that table become
the targets %1, %2 and so on. In a pipe or a script, ls leaves those as they are.`,
		Example: `  unique-cli ls /Finance
  unique-cli ls -ltr /Finance/2025
  unique-cli ls /Finance/2025 -m status=approved --json
  unique-cli ls /Legal/Contracts --sort meta.expires --columns name,meta.expires
  unique-cli ls '/Reports/Q*/*.md'`,
		SuggestFor:  []string{"dir", "list", "ll"},
		Args:        takesOneName(0),
		Annotations: annotate(paged(), complete.Arguments(complete.Target), help.MainFlags("long by-time by-size sort reverse columns metadata where output")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runLs(cmd, d.src, d.pick, d.out, &o, args)
		},
	}
	o.selecting.addTo(cmd)
	cmd.Flags().Lookup("folder").Usage = "only `FOLDER`'s own folders and files; find looks below it too (default: the current folder)"
	cmd.Flags().Lookup("no-recurse").Usage = "accepted as on other commands: ls never looks below the folder"
	o.table.addTo(cmd.Flags())
	o.table.order.addHabitsTo(cmd.Flags())
	cmd.Flags().BoolVarP(&o.long, "long", "l", false, "on a terminal, also show the ids, which a pipe always gets")
	cmd.Flags().BoolP("all", "a", false, "accepted out of habit: a name with a leading dot is always listed")
	cmd.Flags().BoolP("human-readable", "h", false, "accepted beside -l, -a, -t, -S or -r; without them it is --help")
	cmd.Flags().Bool("help", false, "help for ls") // Cobra's own would claim -h
	return cmd
}

func runLs(cmd *cobra.Command, src *source.Opener, pick *picker, out *output.Printer, o *lsOptions, args []string) error {
	if asksForHelp(cmd) {
		return cmd.Help()
	}
	if slices.Contains(args, "-") {
		return usagef("ls shows one folder: for targets on standard input, use 'stat -'")
	}
	if err := checkColumns(out, o.table.columns); err != nil {
		return err
	}
	selection, err := pick.selection(cmd.Context(), &o.selecting, asOneName(args)...)
	if err != nil {
		return err
	}
	k, err := src.Open(cmd.Context())
	if err != nil {
		return err
	}
	entries, incomplete := selection.List(cmd.Context(), k.Place)
	if !api.Usable(incomplete) {
		return explainOneName(cmd, args, incomplete)
	}
	// Under a scope, the root lists folders that may lie far below it.
	byPath := (src.Scope != nil && selection.StartsAtRoot(k.Place.Cwd)) || (selection.In != nil && len(selection.Folders) == 0) || output.SpansFolders(entries)
	err = showListing(src, out, entries, o.table, output.FileTable{ByPath: byPath, IDs: o.long, Named: o.table.named(selection.Rule)})
	if !selection.Rule.SelectsAll() && !selection.NoRecurse && slices.ContainsFunc(entries, isFolder) {
		out.Notef("ls filters only the folder's own files; find also looks in the folders below")
	}
	warnOfTypes(out, selection)
	hintAtEmpty(out, selection, !slices.ContainsFunc(entries, func(e entry.Entry) bool { return !isFolder(e) }))
	return cmp.Or(err, incomplete)
}

func isFolder(e entry.Entry) bool { return e.File == nil }

func showListing(src *source.Opener, out *output.Printer, entries []entry.Entry, flags tableFlags, table output.FileTable) error {
	onScreen := out.ShowsTables()
	if onScreen {
		words.SortByName(entries, entry.Entry.Path)
		files := slices.DeleteFunc(slices.Clone(entries), isFolder)
		entries = append(slices.DeleteFunc(entries, func(e entry.Entry) bool { return !isFolder(e) }), files...)
	}
	hint := sortRows(flags.order, entries, entryRow)
	defer noteHint(out, hint)
	if !onScreen && flags.columns.chosen == nil {
		return out.Listing(entries, table.ByPath)
	}
	// Only numbers that are shown change: a script may go on to delete by those of an earlier find.
	if onScreen && out.Numbered {
		rememberFiles(src, entries)
	}
	if onScreen && len(entries) == 0 {
		out.Notef("no folders and no files")
	}
	return showRows(src, out, entryRows(entries), flags.columns, table)
}

// asksForHelp tells "ls -h", which is help as on every command, from "ls -lh".
func asksForHelp(cmd *cobra.Command) bool {
	given := cmd.Flags().Changed
	return given("human-readable") && !slices.ContainsFunc([]string{"long", "all", "by-time", "by-size", "reverse", "sort"}, given)
}
