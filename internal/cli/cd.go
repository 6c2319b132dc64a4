package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
)

func (c *call) newCd() *cobra.Command {
	return &cobra.Command{
		Use:   "cd [FOLDER]",
		Short: "Change the current folder",
		Long: `Change the current folder, for the rest of a prompt or a script.

Without a folder it goes to /, and with - to the folder before. A name with spaces needs no quotes.
As a single command it only checks the folder and prints its path.`,
		Example: `  unique-cli -c 'cd /Finance/2025; ls'
  unique-cli -c 'search lease; cd %1; pwd'`,
		Args:        takesOneName(0),
		Annotations: annotate(complete.Arguments(complete.Folder)),
		RunE: func(cmd *cobra.Command, args []string) error {
			k, err := c.source.Open(cmd.Context())
			if err != nil {
				return err
			}
			target := "/"
			if len(args) > 0 {
				target = asOneName(args)[0]
			}
			err = k.Cd(cmd.Context(), c.parseTarget(target))
			if c.source.Session().Store != nil {
				k.Catalog.SuggestByCrawl(cmd.Context(), err)
			}
			if err != nil || c.outer != nil {
				return explainOneName(cmd, args, err)
			}
			return c.showCwd(k)
		},
	}
}

func (c *call) newPwd() *cobra.Command {
	return &cobra.Command{
		Use:     "pwd",
		Short:   "Print the current folder",
		Example: "  unique-cli -c 'cd /Finance; pwd'",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			k, err := c.source.Open(cmd.Context())
			if err != nil {
				return err
			}
			return c.showCwd(k)
		},
	}
}

func (c *call) showCwd(k *kb.KB) error {
	return c.out.PathList(slices.Values([]entry.Entry{{Folder: k.Place.Cwd}}))
}
