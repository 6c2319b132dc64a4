package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"
)

func (c *call) newHelp() *cobra.Command {
	return &cobra.Command{
		Use:         "help [COMMAND]",
		Short:       "Show how to use a command",
		Example:     "  unique-cli help search",
		Annotations: annotate(paged(), completes(aCommand)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 && c.outer != nil {
				c.out.Block(overview(cmd.Root()))
				return nil
			}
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

// overviewWidth leaves the last column of a small terminal free, where some would wrap.
const overviewWidth = 79

// overview is the prompt's help. It fits one screen, since it describes only
// the commands that a new user needs first, and names the others.
func overview(root *cobra.Command) string {
	first := []string{"search", "find", "grep", "browse", "ls", "cd", "tree", "read", "open"}
	lines := []string{"Search and browse:"}
	for _, name := range first {
		if cmd, _, _ := root.Find([]string{name}); cmd != root {
			lines = append(lines, ansi.Truncate(fmt.Sprintf("  %-7s %s", name, cmd.Short), overviewWidth, "…"))
		}
	}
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
			lines = append(append(lines, wrapNames("  and", names)...), "")
		default:
			lines = append(lines, wrapNames(group.Title, names)...)
		}
	}
	lines = append(lines, "",
		"Try 'search budget', then 'read %1' for the first hit. Tab completes names.",
		"'help COMMAND' explains one command, and '--help' describes them all.")
	return strings.Join(lines, "\n")
}

// wrapNames lists names after a title, on as many lines as they need.
func wrapNames(title string, names []string) []string {
	var lines []string
	line := title
	for word := range strings.FieldsSeq(strings.Join(names, ", ")) {
		if len(line)+1+len(word) > overviewWidth {
			lines = append(lines, line)
			line = " "
		}
		line += " " + word
	}
	return append(lines, line)
}

// commandName is how to ask for a command's help from where the user is.
func (c *call) commandName(cmd *cobra.Command) string {
	if c.outer != nil {
		return "help" + strings.TrimPrefix(cmd.CommandPath(), "unique-cli")
	}
	return cmd.CommandPath() + " --help"
}
