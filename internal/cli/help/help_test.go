package help

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func newCommand(use, short string) *cobra.Command {
	return &cobra.Command{Use: use, Short: short, Run: func(*cobra.Command, []string) {}}
}

func newTree() *cobra.Command {
	root := newCommand("unique-cli", "Work with documents")
	root.Annotations = MainCommands("search")
	root.Args = NoSubcommand
	root.SetFlagErrorFunc(BlameUnknownCommand)
	root.SetOut(io.Discard)
	root.SetErr(io.Discard)
	root.PersistentFlags().Bool("demo", false, "use the sample")

	search := newCommand("search QUERY", "Search the text")
	search.Annotations = MainFlags("exact demo")
	search.Flags().Bool("exact", false, "match whole words")
	search.Flags().Bool("rare", false, "seldom needed")

	set := newCommand("set", "Set a key")
	set.Example = "  unique-cli meta set a=1\n  unique-cli meta set b=2"
	set.Flags().Bool("force", false, "do not ask")
	internal := newCommand("internal", "Not for users")
	internal.Hidden = true
	meta := newCommand("meta", "Change metadata")
	meta.Args = NoSubcommand
	meta.AddCommand(set, internal)

	root.AddCommand(search, meta)
	return root
}

func TestShortHelpShowsWhatMostNeedAndWhereTheRestIs(t *testing.T) {
	for _, c := range []struct {
		command      string
		inShell      bool
		shown, never []string
	}{
		{"", false, []string{"Usage: unique-cli COMMAND [flags]", "search  Search the text", "'unique-cli help all'"}, []string{"Change metadata"}},
		{"search", false, []string{"Search the text.", "--exact", "--demo", "'unique-cli help search'"}, []string{"--rare", "Commands:", "Examples:"}},
		{"meta", false, []string{"set  Set a key", "meta set a=1"}, []string{"internal", "b=2", "Flags:"}},
		{"meta set", true, []string{"--force", "b=2", "'help meta set'"}, []string{"--demo", "--help"}},
	} {
		cmd, _, err := newTree().Find(strings.Fields(c.command))
		if err != nil {
			t.Fatal(err)
		}
		cmd.InitDefaultHelpFlag()
		got := Short(cmd, c.inShell)
		for _, text := range c.shown {
			if !strings.Contains(got, text) {
				t.Errorf("help of %q lacks %q:\n%s", c.command, text, got)
			}
		}
		for _, text := range c.never {
			if strings.Contains(got, text) {
				t.Errorf("help of %q shows %q:\n%s", c.command, text, got)
			}
		}
	}
}

func TestShortHelpWrapsProseAndKeepsIndentedLines(t *testing.T) {
	cmd := &cobra.Command{Use: "read", Long: strings.Repeat("word\n", 20) + "\n  key   value"}
	want := strings.Repeat("word ", 15) + "word\nword word word word\n\n  key   value\n\nUsage:"
	if got := Short(cmd, false); !strings.HasPrefix(got, want) {
		t.Errorf("got %q, want it to start with %q", got, want)
	}
}

func TestUnknownCommandGetsAdvice(t *testing.T) {
	for line, want := range map[string]string{
		"serch":           `unknown command "serch": did you mean "search"?`,
		"sea":             `unknown command "sea": did you mean "search"?`,
		"meta sett":       `unknown command "sett": did you mean "set"?`,
		"undo":            `unknown command "undo": did you mean "meta undo"?`,
		"login":           `unknown command "login": did you mean "profile save"?`,
		"meta login":      `unknown command "login"`,
		"meta internl":    `unknown command "internl"`,
		"xylophone":       `unknown command "xylophone"`,
		"serch x -f /A":   `unknown command "serch": did you mean "search"?`,
		"search x --nope": "unknown flag: --nope",
		"meta --nope":     "unknown flag: --nope",
	} {
		root := newTree()
		root.SetArgs(strings.Fields(line))
		if got := fmt.Sprint(root.Execute()); got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}
