package cli

import (
	"context"
	"fmt"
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
	if err := c.deps.src.OpenOrUseSample(ctx); err != nil {
		return err
	}
	c.console.Note(fmt.Sprintf("unique-cli %s: %s, as %s of %s", c.version, c.deps.src.Session().Title, c.deps.src.Session().Settings.UserID, c.deps.src.Session().Settings.CompanyID))
	if guard := c.deps.src.Session().Guard; guard != nil {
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
		Shell: sh, Screen: screen, Plain: plain, History: shell.History{Path: c.deps.src.HistoryFile()}, Complete: c.completeAtPrompt,
		Text: func() string { return layout.Escape(c.deps.src.Session().KB.Place.Cwd.Path()) + "> " },
		Size: func() (width, height int) { return screenSize(screen) },
	}
	// The first Ctrl-C ends ctx, but the prompt must go on. Exit(0) keeps it from being reported as an interruption.
	if err := c.prompt.Run(c.lifetime); err != nil {
		return err
	}
	return shell.Exit(0)
}

func (c *call) completer() complete.Completer {
	completer := complete.Completer{Open: c.deps.src.Open, Console: c.console, Origin: target.Argument}
	if c.outer != nil {
		completer.Origin = target.ShellWord
	}
	return completer
}

func (c *call) completeAtPrompt(words []string, typed string) []shell.Candidate {
	return c.completer().AtPrompt((&call{app: c.app}).newRoot(), words, typed)
}
