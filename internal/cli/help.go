package cli

import (
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/text/layout"

	"github.com/spf13/cobra"
)

// addHelp makes --help short, and leaves Cobra's full help to the help command.
func (c *call) addHelp(root *cobra.Command) {
	fullHelp := root.HelpFunc()
	root.SetHelpFunc(func(cmd *cobra.Command, _ []string) { _, _ = fmt.Fprintln(cmd.OutOrStdout(), c.shortHelp(cmd)) })
	root.SetHelpCommand(&cobra.Command{
		Use:         "help [COMMAND | all]",
		Short:       "Show every flag of a command, or list all commands",
		Example:     "  unique-cli help search\n  unique-cli help all",
		Annotations: annotate(paged(), completes(aCommand)),
		RunE:        func(_ *cobra.Command, args []string) error { return c.help(root, args, fullHelp) },
	})
	root.SetHelpCommandGroupID("prompt")
	root.InitDefaultHelpCmd()
}

func (c *call) help(root *cobra.Command, args []string, fullHelp func(*cobra.Command, []string)) error {
	switch {
	case len(args) == 0 && c.outer != nil:
		c.out.Block(overview(root))
		return nil
	case len(args) == 0:
		c.out.Block(c.shortHelp(root))
		return nil
	case slices.Equal(args, []string{"all"}):
		args = nil
	}
	topic, rest, _ := root.Find(args)
	if err := noSubcommand(topic, rest); err != nil {
		return usageError{err: err}
	}
	topic.InitDefaultHelpFlag()
	topic.SetOut(c.out)
	fullHelp(topic, nil)
	return nil
}

// overview is the prompt's help. It fits one screen, since it describes only
// the commands that a new user needs first, and names the others.
func overview(root *cobra.Command) string {
	first := []string{"search", "find", "grep", "browse", "ls", "cd", "tree", "read", "open"}
	lines := append([]string{"Search and browse:"}, describeCommands(root, first)...)
	for _, group := range root.Groups() {
		var names []string
		for _, cmd := range root.Commands() {
			if cmd.GroupID == group.ID && !cmd.Hidden && !slices.Contains(first, cmd.Name()) {
				names = append(names, cmd.Name())
			}
		}
		switch {
		case len(names) == 0:
		case group.ID == "browse":
			lines = append(append(lines, listNames("  and", names)...), "")
		default:
			lines = append(lines, listNames(group.Title, names)...)
		}
	}
	lines = append(lines, "",
		"Try 'search budget', then 'read %1' for the first hit. Tab completes names.",
		"'COMMAND --help' explains one command, and 'help all' describes them all.")
	return strings.Join(lines, "\n")
}

func listNames(title string, names []string) []string {
	return layout.WrapMessage(title+" "+strings.Join(names, ", "), helpWidth, 2)
}

// commandName is how to ask for a command's help from where the user is.
func (c *call) commandName(cmd *cobra.Command) string {
	if c.outer != nil {
		return "help" + wordsOf(cmd)
	}
	return cmd.CommandPath() + " --help"
}
