package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/kb/entry"
)

// takesOneName is for a command that reads one target, whose name may be typed as several words.
func takesOneName(least int) cobra.PositionalArgs {
	startsAnother := func(word string) bool { return strings.HasPrefix(word, "/") }
	return func(cmd *cobra.Command, args []string) error {
		if len(args) > 1 && !slices.ContainsFunc(args[1:], startsAnother) {
			return nil
		}
		return takes(least, 1)(cmd, args)
	}
}

// asOneName joins the words of a name that was typed without quotes.
func asOneName(args []string) []string {
	if len(args) < 2 {
		return args
	}
	return []string{strings.Join(args, " ")}
}

// explainOneName helps someone who meant several targets, and keeps that a usage error.
func explainOneName(cmd *cobra.Command, args []string, err error) error {
	if len(args) > 1 && is[*entry.NotFoundError](err) {
		return usagef("%s takes one target, so the words were read as one name: %s", cmd.Name(), err.Error())
	}
	return err
}
