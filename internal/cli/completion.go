package cli

import (
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/webhook"
	"unique-cli/internal/fuzzy"
	"unique-cli/internal/shell"
	"unique-cli/internal/text/layout"
)

// completionTime is how long a Tab may wait for the server.
const completionTime = 1500 * time.Millisecond

// slot says what may be completed at an argument or at a flag's value. It is one
// of the constants below, or a list of words made by choices.
type slot string

const (
	anything   slot = ""
	aCommand   slot = "<command>"
	aFolder    slot = "<folder>"
	aTarget    slot = "<target>"
	aLocalPath slot = "<local>"
	aKey       slot = "<key>"
	aPair      slot = "<key=value>"
	aFilter    slot = "<filter>"
	aProfile   slot = "<profile>"
)

func choices(values ...string) slot { return slot(strings.Join(values, " ")) }

func anEvent() slot { return choices(webhook.Events()...) }

// completes names the slot of each argument. The last one repeats.
func completes(slots ...slot) annotation {
	parts := make([]string, len(slots))
	for i, s := range slots {
		parts[i] = string(s)
	}
	return annotation{argsKey, strings.Join(parts, ",")}
}

func argumentSlot(cmd *cobra.Command, position int) slot {
	if cmd.HasSubCommands() {
		return aCommand
	}
	slots := strings.Split(cmd.Annotations[argsKey], ",")
	if cmd.Flags().Changed("down") {
		slices.Reverse(slots) // sync names its source first
	}
	return slot(slots[min(position, len(slots)-1)])
}

func flagSlot(name string) slot {
	switch name {
	case "folder":
		return aFolder
	case "in":
		return aTarget
	case "where":
		return aFilter
	case "metadata":
		return aPair
	case "local", "env-file", "ca-file", "from", "data", "body", "secret-file", "key-file":
		return aLocalPath
	case "profile":
		return aProfile
	case "events":
		return anEvent()
	case "output":
		return choices(output.Formats()...)
	case "color":
		return choices("auto", "always", "never")
	case "type":
		return choices(api.SearchTypes()...)
	case "match-on":
		return choices(fuzzy.OnKey, fuzzy.OnPath, fuzzy.OnBoth)
	case "scorer":
		return choices(scorers()...)
	case "role":
		return choices(roles()...)
	}
	return anything
}

func isCompletionRequest(word string) bool {
	return word == cobra.ShellCompRequestCmd || word == cobra.ShellCompNoDescRequestCmd
}

// registerCompletions serves bash, zsh, fish and PowerShell. The prompt must not call it:
// Cobra keeps each flag's function in a global, which would grow with every line.
func (c *call) registerCompletions(cmd *cobra.Command) {
	offer := func(s slot, typed string) ([]string, cobra.ShellCompDirective) {
		if s == aLocalPath {
			return nil, cobra.ShellCompDirectiveDefault
		}
		var values []string
		directive := cobra.ShellCompDirectiveNoFileComp
		for _, candidate := range c.candidates(cmd.Root(), s, typed) {
			if candidate.Value != layout.Escape(candidate.Value) {
				continue // a tab or a line break would be read as part of the protocol
			}
			values = append(values, candidate.Value)
			if candidate.Open {
				directive |= cobra.ShellCompDirectiveNoSpace
			}
		}
		return values, directive
	}
	if !cmd.HasSubCommands() {
		cmd.ValidArgsFunction = func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
			return offer(argumentSlot(cmd, len(args)), typed)
		}
	}
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		_ = cmd.RegisterFlagCompletionFunc(flag.Name, func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
			return offer(flagSlot(flag.Name), typed)
		})
	})
	for _, child := range cmd.Commands() {
		c.registerCompletions(child)
	}
}

func (c *call) completeAtPrompt(words []string, typed string) []shell.Candidate {
	root := (&call{app: c.app}).newRoot()
	cmd, rest, _ := root.Find(words)
	cmd.InitDefaultHelpFlag() // this also brings in the global flags
	position := 0
	var waiting *pflag.Flag // a flag whose value is the next word
	for _, word := range rest {
		switch name, isLong := strings.CutPrefix(word, "--"); {
		case waiting != nil:
			waiting = nil
		case isLong:
			waiting = cmd.Flags().Lookup(name)
		case len(word) == 2 && word[0] == '-':
			waiting = cmd.Flags().ShorthandLookup(word[1:])
		default:
			position++
		}
		if waiting != nil && waiting.NoOptDefVal != "" {
			waiting.Changed = true
			waiting = nil
		}
	}
	switch name, value, joined := strings.Cut(typed, "="); {
	case waiting != nil:
		return c.candidates(cmd, flagSlot(waiting.Name), typed)
	case joined && strings.HasPrefix(name, "--"):
		return prefixed(name+"=", c.candidates(cmd, flagSlot(name[2:]), value))
	case strings.HasPrefix(typed, "-"):
		var names []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
		return startingWith(typed, names)
	case cmd.Name() == "help":
		cmd, _, _ = root.Find(rest)
		return c.candidates(cmd, aCommand, typed)
	}
	return c.candidates(cmd, argumentSlot(cmd, position), typed)
}
