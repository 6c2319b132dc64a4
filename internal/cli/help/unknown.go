package help

import (
	"fmt"

	"github.com/spf13/cobra"

	"unique-cli/internal/fuzzy"
)

// Subcommands names the commands below one, but not the hidden ones.
func Subcommands(cmd *cobra.Command) (names []string) {
	for _, child := range cmd.Commands() {
		if !child.Hidden {
			names = append(names, child.Name())
		}
	}
	return names
}

// NoSubcommand is the check of the arguments for a command that only holds others. It suggests the one that was meant.
func NoSubcommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	nearest := fuzzy.Nearest(args[0], Subcommands(cmd))
	if suggestions := cmd.SuggestionsFor(args[0]); len(suggestions) > 0 && (nearest == "" || len(suggestions) == 1) {
		nearest = suggestions[0]
	}
	if meant, isKnown := commandsByOtherNames()[args[0]]; isKnown && !cmd.HasParent() {
		nearest = meant
	}
	if nearest != "" {
		return fmt.Errorf("unknown command %.60q: did you mean %q?", args[0], nearest)
	}
	return fmt.Errorf("unknown command %.60q", args[0])
}

// BlameUnknownCommand reports the slip in "serch x -f /A" as the command's. Cobra reads the flags first, and would blame -f.
func BlameUnknownCommand(cmd *cobra.Command, flagError error) error {
	if cmd.HasSubCommands() {
		if err := cmd.ValidateArgs(cmd.Flags().Args()); err != nil {
			return err
		}
	}
	return flagError
}

// commandsByOtherNames is SuggestFor for subcommands, which Cobra suggests only below their parent.
func commandsByOtherNames() map[string]string {
	return map[string]string{"undo": "meta undo", "config": "profile save", "login": "profile save", "connect": "profile save"}
}
