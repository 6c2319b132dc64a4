package cli

import (
	"github.com/spf13/cobra"

	"unique-cli/internal/change"
	"unique-cli/internal/kb"
)

func (c *call) newRm() *cobra.Command {
	var flags bulkFlags
	cmd := &cobra.Command{
		Use:   "rm [FILE...]",
		Short: "Delete named or selected files",
		Long: `Delete named or selected files. There is no undo, so try --dry-run first.

A selection is shown and confirmed; named files are not. Here -f is the folder
to select from, not "force". Folders stay: rmdir deletes them.`,
		Example: `  unique-cli rm /HR/onboarding-guide.md
  unique-cli rm -f /Finance -m status=archived --dry-run`,
		SuggestFor:  []string{"delete", "del", "remove"},
		Annotations: annotate(completes(aTarget)),
		RunE: func(cmd *cobra.Command, args []string) error {
			k, files, misses, err := c.files(cmd.Context(), &flags.selectionFlags, args)
			if err != nil {
				return err
			}
			return c.applyBulk(cmd.Context(), &flags, kb.WithMisses(k.PlanRemove(files), change.Delete, misses), "delete")
		},
	}
	flags.addTo(cmd)
	return cmd
}
