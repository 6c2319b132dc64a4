package cli

import (
	"strings"

	"github.com/spf13/cobra"
)

func (c *call) newHelp() *cobra.Command {
	return &cobra.Command{
		Use:         "help [COMMAND]",
		Short:       "Show how to use a command",
		Example:     "  unique-cli help search",
		Annotations: annotate(paged(), completes(aCommand)),
		RunE: func(cmd *cobra.Command, args []string) error {
			topic, rest, _ := cmd.Root().Find(args)
			if err := noSubcommand(topic, rest); err != nil {
				return usageError{err: err}
			}
			topic.InitDefaultHelpFlag()
			topic.SetOut(c.out)
			return topic.Help()
		},
	}
}

// commandName is how to ask for a command's help from where the user is.
func (c *call) commandName(cmd *cobra.Command) string {
	if c.outer != nil {
		return "help" + strings.TrimPrefix(cmd.CommandPath(), "unique-cli")
	}
	return cmd.CommandPath() + " --help"
}
