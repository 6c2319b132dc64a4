package cli

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/scope"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/shell"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/uql"
)

type shellOptions struct {
	script    string
	keepGoing bool
}

// runShell is what happens without a command: -c, a script, or the prompt.
func (c *call) runShell(cmd *cobra.Command, options shellOptions) error {
	if c.outer != nil {
		return usagef("a command is missing: try 'help'")
	}
	c.outer = &c.globals
	sh := &shell.Shell{
		Run: c.runLine, CheckRedirection: checkRedirection, Refused: wasRefused,
		Report: c.report, In: c.streams.In, Out: c.streams.Out, Err: c.streams.Err, KeepGoing: options.keepGoing,
	}
	switch {
	case cmd.Flags().Changed("command"):
		return sh.Text(cmd.Context(), options.script)
	case !isTerminal(c.streams.In):
		c.stdinIsScript = true
		sh.In = nil
		return sh.Script(cmd.Context(), interruptibleReader{cmd.Context(), c.streams.In})
	}
	return c.runPrompt(cmd.Context(), sh)
}

// wasRefused reports a command that was not carried out for what it said. After any
// other failure, the file after a > is emptied, so that no old result passes for the new one.
func wasRefused(err error) bool {
	return exitCode(err) == exitUsage || entry.IsNotFound(err) || is[*entry.AmbiguousError](err) || scope.IsDenied(err)
}

// checkRedirection catches the > of a filter without quotes, as in -w size>1KB.
func checkRedirection(words []string, redirection string) error {
	last := len(words) - 1
	field, isJoined := strings.CutPrefix(words[last], "--where=")
	if !isJoined && (last == 0 || (words[last-1] != "-w" && words[last-1] != "--where")) {
		return nil
	}
	if _, err := uql.Parse(field, time.Now()); err == nil {
		return nil
	}
	comparison, _, _ := strings.Cut(strings.TrimSpace(redirection), " -")
	if strings.HasPrefix(strings.TrimLeft(comparison, ">="), " ") {
		field += " "
	}
	// The longest start that is a filter leaves out a pipe, or a real redirection.
	for end := len(comparison); end > 0; end = strings.LastIndexAny(comparison[:end], " |>") {
		filter := strings.TrimSpace(field + comparison[:end])
		if _, err := uql.Parse(filter, time.Now()); err == nil {
			return usagef("a > outside quotes sends the output to a file; to compare, write -w '%s'", strings.ReplaceAll(filter, "'", `"`))
		}
	}
	return nil
}

func (c *call) runPrompt(ctx context.Context, sh *shell.Shell) error {
	if err := c.source.OpenOrUseSample(ctx); err != nil {
		return err
	}
	c.console.Note(fmt.Sprintf("unique-cli %s: %s, as %s of %s", c.version, c.source.Session().Title, c.source.Session().Settings.UserID, c.source.Session().Settings.CompanyID))
	if guard := c.source.Session().Guard; guard != nil {
		c.console.Note("The task's scope, from " + scope.File + ": " + guard.Describe(ctx))
	}
	plain := output.DumbTerminal()
	if plain {
		c.console.Note("Type help for the commands, and exit to leave.")
	} else {
		c.console.Note("Type help for the commands. Tab completes, and Ctrl-D leaves.")
	}
	screen := c.streams.Out
	if !isTerminal(screen) {
		screen = c.streams.Err
	}
	c.prompt = &shell.Prompt{
		Shell: sh, Screen: screen, Plain: plain, History: shell.History{Path: c.source.HistoryFile()}, Complete: c.completeAtPrompt,
		Text: func() string { return layout.Escape(c.source.Session().KB.Place.Cwd.Path()) + "> " },
		Size: func() (width, height int) { return screenSize(screen) },
	}
	// The first Ctrl-C ends ctx, but the prompt must go on. Exit(0) keeps it from being reported as an interruption.
	if err := c.prompt.Run(c.lifetime); err != nil {
		return err
	}
	return shell.Exit(0)
}

func (c *call) completer() complete.Completer {
	completer := complete.Completer{Open: c.source.Open, Console: c.console, Origin: target.Argument}
	if c.outer != nil {
		completer.Origin = target.ShellWord
	}
	return completer
}

func (c *call) completeAtPrompt(words []string, typed string) []shell.Candidate {
	return c.completer().AtPrompt((&call{app: c.app}).newRoot(), words, typed)
}

func (c *call) newHistory() *cobra.Command {
	return &cobra.Command{
		Use:         "history",
		Short:       "List the lines typed at the prompt",
		Long:        "List the lines typed at the prompt. Ctrl-R searches them. A line that starts with a space is not kept.",
		Example:     "  history | grep budget",
		Args:        takes(0, 0),
		Annotations: annotate(paged()),
		RunE: func(*cobra.Command, []string) error {
			type record struct {
				Number int    `json:"number"`
				Line   string `json:"line"`
			}
			lines, err := shell.History{Path: c.source.HistoryFile()}.Lines()
			if err != nil {
				return err
			}
			records := make([]record, len(lines))
			for i, line := range lines {
				records[i] = record{i + 1, line}
			}
			return output.Table(c.out, records, []string{"number", "line"}, func(r record) []string { return []string{fmt.Sprintf("%5d", r.Number), r.Line} })
		},
	}
}

func (c *call) newClear() *cobra.Command {
	const homeAndErase = "\x1b[H\x1b[2J"
	return &cobra.Command{
		Use:     "clear",
		Short:   "Clear the screen",
		Example: "  clear",
		Args:    takes(0, 0),
		RunE: func(*cobra.Command, []string) (err error) {
			if c.out.Terminal && !output.DumbTerminal() {
				_, err = io.WriteString(c.out, homeAndErase)
			}
			return err
		},
	}
}

func (c *call) newExit() *cobra.Command {
	return &cobra.Command{
		Use:     "exit [CODE]",
		Aliases: []string{"quit"},
		Short:   "Leave the prompt, or end a script",
		Example: "  exit",
		Args:    takes(0, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return shell.Exit(0)
			}
			code, err := strconv.ParseUint(args[0], 10, 8)
			if err != nil {
				return usagef("the exit code must be from 0 to 255")
			}
			return shell.Exit(code)
		},
	}
}
