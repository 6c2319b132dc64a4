// Package complete offers what Tab can complete, at the prompt and in the user's own shell.
package complete

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/webhook"
	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/shell"
	"unique-cli/internal/text/layout"
)

// completionTime is how long a Tab may wait for the server.
const completionTime = 1500 * time.Millisecond

// Completer asks the knowledge base for names, keys and values.
type Completer struct {
	Open func(context.Context) (*kb.KB, error)
	// Console is muted meanwhile, so that no note garbles the line.
	Console *output.Console
	// Origin says where the words are typed.
	Origin target.Origin
}

// argsKey is the annotation that holds a command's slots.
const argsKey = "arguments"

// Slot says what may be completed at an argument or at a flag's value. It is one
// of the constants below, or a list of words made by choices.
type Slot string

// The slots.
const (
	anything  Slot = ""
	Command   Slot = "<command>"
	Folder    Slot = "<folder>"
	Target    Slot = "<target>"
	LocalPath Slot = "<local>"
	Key       Slot = "<key>"
	Pair      Slot = "<key=value>"
	Filter    Slot = "<filter>"
	Profile   Slot = "<profile>"
)

func choices(values ...string) Slot { return Slot(strings.Join(values, " ")) }

// Event is the name of a webhook's event.
func Event() Slot { return choices(webhook.Events()...) }

// Arguments names the slot of each argument. The last one repeats.
func Arguments(slots ...Slot) map[string]string {
	parts := make([]string, len(slots))
	for i, s := range slots {
		parts[i] = string(s)
	}
	return map[string]string{argsKey: strings.Join(parts, ",")}
}

func argumentSlot(cmd *cobra.Command, position int) Slot {
	if cmd.HasSubCommands() {
		return Command
	}
	slots := strings.Split(cmd.Annotations[argsKey], ",")
	if cmd.Flags().Changed("down") {
		slices.Reverse(slots) // sync names its source first
	}
	return Slot(slots[min(position, len(slots)-1)])
}

func flagSlot(name string) Slot {
	switch name {
	case "folder":
		return Folder
	case "in":
		return Target
	case "where":
		return Filter
	case "metadata":
		return Pair
	case "local", "env-file", "ca-file", "from", "data", "body", "secret-file", "key-file":
		return LocalPath
	case "profile":
		return Profile
	case "events":
		return Event()
	case "output":
		return choices(output.Formats()...)
	case "color":
		return choices("auto", "always", "never")
	case "type":
		return choices(api.SearchTypes()...)
	case "match-on":
		return choices(fuzzy.OnKey, fuzzy.OnPath, fuzzy.OnBoth)
	case "scorer":
		return choices(fuzzy.Scorers()...)
	case "role":
		return choices(api.Roles()...)
	}
	return anything
}

// IsRequest reports the hidden command with which the user's shell asks.
func IsRequest(word string) bool {
	return word == cobra.ShellCompRequestCmd || word == cobra.ShellCompNoDescRequestCmd
}

// Register serves bash, zsh, fish and PowerShell. The prompt must not call it:
// Cobra keeps each flag's function in a global, which would grow with every line.
func (c Completer) Register(cmd *cobra.Command) {
	offer := func(s Slot, typed string) ([]string, cobra.ShellCompDirective) {
		if s == LocalPath {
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
		c.Register(child)
	}
}

// AtPrompt completes the typed word, which comes after some others. The tree must be one that has run no command.
func (c Completer) AtPrompt(root *cobra.Command, words []string, typed string) []shell.Candidate {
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
		return c.candidates(cmd, Command, typed)
	}
	return c.candidates(cmd, argumentSlot(cmd, position), typed)
}
