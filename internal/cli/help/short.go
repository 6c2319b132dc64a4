// Package help words the short help, the overview at the prompt, and the advice for a command that does not exist.
package help

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"unique-cli/internal/text/layout"
)

// helpWidth leaves the last column of a small terminal free, where some would wrap.
const helpWidth = 79

const (
	mainFlagsKey    = "main flags"
	mainCommandsKey = "main commands"
)

// MainFlags names the flags that --help shows, global ones too. Without it, --help shows the command's own.
func MainFlags(names string) map[string]string { return map[string]string{mainFlagsKey: names} }

// MainCommands names the subcommands that --help shows. Without it, --help shows them all.
func MainCommands(names string) map[string]string { return map[string]string{mainCommandsKey: names} }

// Short is what --help prints: what most people need, and where the rest is.
func Short(cmd *cobra.Command, inShell bool) string {
	usage := cmd.UseLine()
	if cmd.HasSubCommands() {
		usage = cmd.CommandPath() + " COMMAND [flags]"
	}
	parts := []string{reflow(cmp.Or(cmd.Long, cmd.Short+".")), "Usage: " + usage}
	section := func(title, body string) {
		if body != "" {
			parts = append(parts, title+"\n"+strings.TrimRight(body, "\n"))
		}
	}
	names := strings.Fields(cmd.Annotations[mainCommandsKey])
	if len(names) == 0 {
		names = Subcommands(cmd)
	}
	section("Commands:", strings.Join(describeCommands(cmd, names), "\n"))
	section("Examples:", cmp.Or(cmd.Example, firstExamples(cmd)))
	section("Flags:", flagsOfShortHelp(cmd).FlagUsagesWrapped(helpWidth+1))
	return strings.Join(append(parts, whereTheRestIs(cmd, inShell)), "\n\n")
}

// firstExamples gives one example for each subcommand.
func firstExamples(parent *cobra.Command) (examples string) {
	for _, cmd := range parent.Commands() {
		if first, _, _ := strings.Cut(cmd.Example, "\n  unique-cli "); first != "" {
			examples += first + "\n"
		}
	}
	return examples
}

func flagsOfShortHelp(cmd *cobra.Command) *pflag.FlagSet {
	shown := pflag.NewFlagSet(cmd.Name(), pflag.ContinueOnError)
	shown.SortFlags = false
	for name := range strings.FieldsSeq(cmd.Annotations[mainFlagsKey]) {
		shown.AddFlag(cmd.Flag(name))
	}
	if !shown.HasFlags() {
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			if flag.Name != "help" {
				shown.AddFlag(flag)
			}
		})
	}
	return shown
}

func whereTheRestIs(cmd *cobra.Command, inShell bool) string {
	help := "unique-cli help"
	if inShell {
		help = "help"
	}
	if !cmd.HasParent() {
		return fmt.Sprintf("'%s all' lists every command, and 'help COMMAND' every flag.", help)
	}
	return fmt.Sprintf("'%s%s' lists every flag.", help, wordsOf(cmd))
}

// wordsOf gives " meta set" for that command, and nothing for the root.
func wordsOf(cmd *cobra.Command) string { return strings.TrimPrefix(cmd.CommandPath(), "unique-cli") }

func describeCommands(parent *cobra.Command, names []string) (lines []string) {
	width := 0
	for _, name := range names {
		width = max(width, len(name))
	}
	for _, name := range names {
		cmd, _, _ := parent.Find([]string{name})
		lines = append(lines, layout.Styled(layout.Plain, fmt.Sprintf("  %-*s  %s", width, name, cmd.Short)).Cut(helpWidth).String())
	}
	return lines
}

// reflow fits prose to the width. An indented line stays as it is.
func reflow(text string) string {
	var lines []string
	var prose []string
	flush := func() {
		if len(prose) > 0 {
			lines = append(lines, layout.WrapMessage(strings.Join(prose, " "), helpWidth, 0)...)
		}
		prose = nil
	}
	for line := range strings.SplitSeq(strings.TrimSpace(text), "\n") {
		if line != "" && line == strings.TrimLeft(line, " \t") {
			prose = append(prose, strings.Fields(line)...)
			continue
		}
		flush()
		lines = append(lines, line)
	}
	flush()
	return strings.Join(lines, "\n")
}

// CommandFor is how to ask for a command's help from where the user is.
func CommandFor(cmd *cobra.Command, inShell bool) string {
	if inShell {
		return "help" + wordsOf(cmd)
	}
	return cmd.CommandPath() + " --help"
}
