package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
)

// addHelp makes --help short, and leaves Cobra's full help to the help command.
func (c *call) addHelp(root *cobra.Command) {
	fullHelp := root.HelpFunc()
	root.SetHelpFunc(func(cmd *cobra.Command, _ []string) {
		_, _ = fmt.Fprintln(cmd.OutOrStdout(), help.Short(cmd, c.outer != nil))
	})
	root.SetHelpCommand(&cobra.Command{
		Use:         "help [COMMAND | all]",
		Short:       "Show every flag of a command, or list all commands",
		Example:     "  unique-cli help search\n  unique-cli help all",
		Annotations: annotate(paged(), complete.Arguments(complete.Command)),
		RunE:        func(_ *cobra.Command, args []string) error { return c.showHelp(root, args, fullHelp) },
	})
	root.SetHelpCommandGroupID("prompt")
	root.InitDefaultHelpCmd()
}

func (c *call) showHelp(root *cobra.Command, args []string, fullHelp func(*cobra.Command, []string)) error {
	switch {
	case len(args) == 0 && c.outer != nil:
		c.deps.out.Block(help.Overview(root))
		return nil
	case len(args) == 0:
		c.deps.out.Block(help.Short(root, c.outer != nil))
		return nil
	case slices.Equal(args, []string{"all"}):
		args = nil
	}
	topic, rest, _ := root.Find(args)
	if err := help.NoSubcommand(topic, rest); err != nil {
		return usageError{err: err}
	}
	topic.InitDefaultHelpFlag()
	topic.SetOut(c.deps.out)
	fullHelp(topic, nil)
	return nil
}
