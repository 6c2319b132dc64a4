package cli

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
)

func (c *call) newLs() *cobra.Command {
	var flags selectionFlags
	var order listingOrder
	cmd := &cobra.Command{
		Use:   "ls [TARGET]",
		Short: "List a folder's own folders and files",
		Long: `List a folder's own folders and files, or those that a pattern matches.

The selection flags narrow the files. Folders have no metadata, so they stay.
With -t or -S, what has no time or no size comes last.`,
		Example: `  unique-cli ls /Finance
  unique-cli ls -ltr /Finance/2025
  unique-cli ls /Finance/2025 -m status=approved --json
  unique-cli ls '/Reports/Q*/*.md'`,
		SuggestFor:  []string{"dir", "list", "ll"},
		Args:        takesOneName(0),
		Annotations: annotate(paged(), completes(aTarget)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if asksForHelp(cmd) {
				return cmd.Help()
			}
			if slices.Contains(args, "-") {
				return usagef("ls shows one folder: for targets on standard input, use 'stat -'")
			}
			selection, err := c.selection(cmd.Context(), &flags, asOneName(args)...)
			if err != nil {
				return err
			}
			k, err := c.open(cmd.Context())
			if err != nil {
				return err
			}
			entries, incomplete := k.List(cmd.Context(), selection)
			if !api.Usable(incomplete) {
				return explainOneName(cmd, args, incomplete)
			}
			order.sort(entries)
			// Under a scope, the root lists folders that may lie far below it.
			err = c.out.Listing(entries, (c.scope != nil && k.IsRoot(selection)) || (selection.In != nil && len(selection.Folders) == 0))
			c.warnOfTypes(selection)
			return cmp.Or(err, incomplete)
		},
	}
	flags.addTo(cmd)
	order.addTo(cmd.Flags())
	cmd.Flags().BoolP("long", "l", false, "accepted out of habit: the listing is always long")
	cmd.Flags().BoolP("all", "a", false, "accepted out of habit: a name with a leading dot is always listed")
	cmd.Flags().BoolP("human-readable", "h", false, "accepted beside -l, -a, -t, -S or -r; without them it is --help")
	cmd.Flags().Bool("help", false, "help for ls") // Cobra's own would claim -h
	return cmd
}

// asksForHelp tells "ls -h", which is help as on every command, from "ls -lh".
func asksForHelp(cmd *cobra.Command) bool {
	given := cmd.Flags().Changed
	return given("human-readable") && !slices.ContainsFunc([]string{"long", "all", "by-time", "by-size", "reverse"}, given)
}
