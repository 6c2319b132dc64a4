package cli

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
)

func (c *call) newLs() *cobra.Command {
	var flags selectionFlags
	cmd := &cobra.Command{
		Use:   "ls [TARGET]",
		Short: "List a folder's own folders and files",
		Long: `List a folder's own folders and files, or those that a pattern matches.

The selection flags narrow the files. Folders have no metadata, so they stay.`,
		Example: `  unique-cli ls /Finance
  unique-cli ls /Finance/2025 -m status=approved --json
  unique-cli ls '/Reports/Q*/*.md'`,
		SuggestFor:  []string{"dir", "list", "ll"},
		Args:        takes(0, 1),
		Annotations: annotate(paged(), completes(aTarget)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if slices.Contains(args, "-") {
				return usagef("ls shows one folder: for targets on standard input, use 'stat -'")
			}
			selection, err := flags.parse(args...)
			if err != nil {
				return err
			}
			k, err := c.open(cmd.Context())
			if err != nil {
				return err
			}
			entries, incomplete := k.List(cmd.Context(), selection)
			if !api.Usable(incomplete) {
				return incomplete
			}
			err = c.out.Listing(entries)
			c.warnOfTypes(selection)
			return cmp.Or(err, incomplete)
		},
	}
	flags.addTo(cmd)
	return cmd
}
