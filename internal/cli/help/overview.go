package help

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/text/layout"
)

// Overview is the prompt's help. It fits one screen, since it describes only
// the commands that a new user needs first, and names the others.
func Overview(root *cobra.Command) string {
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
