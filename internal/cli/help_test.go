package cli

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
)

func TestHelpIsShortAndNamesTheRest(t *testing.T) {
	h := withSample(t)
	root := NewRoot()
	addCompletionCommand(root)
	var check func(cmd *cobra.Command)
	check = func(cmd *cobra.Command) {
		words := strings.Fields(cmd.CommandPath())[1:]
		short := h.ok(append(words, "--help")...)
		lines := strings.Split(strings.TrimSpace(short), "\n")
		assert.LessOrEqual(t, len(lines), 40, short)
		assert.NotContains(t, short, "…", "a command's description is cut")
		for _, line := range lines {
			isCommandLine := strings.HasPrefix(line, "  unique-cli ") || strings.HasPrefix(line, "\t")
			assert.True(t, len(line) <= 80 || isCommandLine, line)
		}
		if !strings.Contains(cmd.CommandPath(), "completion") {
			assert.Contains(t, short, "\nExamples:\n")
		}
		if cmd == root {
			words = []string{"all"}
		}
		assert.Contains(t, lines[len(lines)-1], "'unique-cli help "+strings.Join(words, " ")+"'")

		full := h.ok(append([]string{"help"}, words...)...)
		for _, flags := range []*pflag.FlagSet{cmd.LocalFlags(), cmd.InheritedFlags()} {
			flags.VisitAll(func(flag *pflag.Flag) {
				assert.True(t, flag.Hidden || strings.Contains(full, "--"+flag.Name+" "), "%s lacks --%s", words, flag.Name)
				if strings.Contains(flag.Usage, "(required)") {
					assert.Contains(t, short, "--"+flag.Name+" ")
				}
			})
		}
		for _, child := range cmd.Commands() {
			if !child.Hidden {
				assert.Contains(t, full, "\n  "+child.Name()+" ")
				check(child)
			}
		}
	}
	check(root)
}

func TestEveryWayToAskForHelpGivesTheShortOne(t *testing.T) {
	h := withSample(t)
	assert.Equal(t, h.ok("--help"), h.ok("help"))
	assert.Equal(t, h.ok("ls", "--help"), h.ok("ls", "-h"))
	assert.Contains(t, h.ok("-c", "meta set --help"), "'help meta set' lists every flag.")
	assert.Equal(t, h.ok("help", "all"), h.ok("-c", "help all"))
}

func TestAGuessedCommandLeadsToTheRealOne(t *testing.T) {
	h := withSample(t)
	for typed, meant := range map[string]string{"undo": "meta undo", "config": "profile save", "help where": "filter"} {
		_, stderr := h.exits(2, strings.Fields(typed)...)
		assert.Contains(t, stderr, `did you mean "`+meant+`"?`)
	}
}
