package cli

import (
	"cmp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
)

// visitFlags calls visit for every flag of every command.
func visitFlags(cmd *cobra.Command, visit func(cmd *cobra.Command, flag *pflag.Flag)) {
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) { visit(cmd, flag) })
	for _, child := range cmd.Commands() {
		visitFlags(child, visit)
	}
}

func TestAFlagMeansTheSameEverywhere(t *testing.T) {
	// These follow a tool that people already know: grep, ls, tree, du, mkdir, or the official CLI. find sorts as ls does.
	borrowed := map[string]string{"grep": "cl", "ls": "lr", "find": "r", "tree": "dLs", "du": "ds", "mkdir": "p", "cite": "mp"}
	nameOfLetter := map[string]string{}
	formOfName := map[string]string{}
	visitFlags(NewRoot(), func(cmd *cobra.Command, flag *pflag.Flag) {
		where := cmd.CommandPath() + " --" + flag.Name
		if letter := flag.Shorthand; letter != "" && !strings.Contains(borrowed[cmd.Name()], letter) {
			nameOfLetter[letter] = cmp.Or(nameOfLetter[letter], flag.Name)
			assert.Equal(t, nameOfLetter[letter], flag.Name, "-%s of %s", letter, where)
		}
		// read has the official CLI's --page, and a search has the API's. ls takes -a out of habit.
		if where != "unique-cli read --page" && where != "unique-cli ls --all" {
			form := "-" + flag.Shorthand + " " + flag.Value.Type()
			formOfName[flag.Name] = cmp.Or(formOfName[flag.Name], form)
			assert.Equal(t, formOfName[flag.Name], form, where)
		}
	})
	assert.Equal(t, "folder", nameOfLetter["f"])
}
