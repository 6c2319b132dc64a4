// Package cli is the commands: each reads its flags, calls kb, and hands the result to output.
package cli

import (
	"cmp"
	"context"
	"io"
	"os"
	"os/signal"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/extract"
	"unique-cli/internal/shell"
)

// app is what outlives a command: at the prompt, each line gets a new call over it.
type app struct {
	version string
	streams Streams
	console *output.Console
	keeper  *source.Keeper

	// outer holds the flags that the shell was started with. It is nil outside a shell.
	outer  *globals
	prompt *shell.Prompt
	// stdinIsScript keeps commands from reading the script's next lines as their input.
	stdinIsScript bool
}

// Run runs one command line and gives its exit code. ctx ends the program;
// Ctrl-C ends only the running command.
func Run(ctx context.Context, version string, args []string, streams Streams) int {
	if len(args) == 2 && args[0] == extract.WorkerArg {
		return exitCode(extract.RunWorker(args[1], streams.In, streams.Out))
	}
	a := &app{version: version, streams: streams, console: output.NewConsole(streams.Err, widthOf(streams.Err))}
	a.keeper = &source.Keeper{Version: version, Console: a.console}
	a.console.LogsProgress = a.keeper.IsPaced
	defer a.keeper.Close()
	interruptible, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	// A second Ctrl-C ends a program that is slow to wind down.
	context.AfterFunc(interruptible, stop)
	err := a.execute(interruptible, &call{app: a, lifetime: ctx}, args, nil)
	if err != nil {
		a.report(err)
	}
	return exitCode(err)
}

// call is one command line. Its tree is built anew, since Cobra keeps flags between runs.
type call struct {
	*app
	globals
	// lifetime is the program's context, which a Ctrl-C does not end.
	lifetime context.Context
	stdout   io.Writer
	// escaped are the words of the line that have \* or \? in them.
	escaped []string
	// began is set once the command line has been accepted.
	began bool
	deps  deps
}

func (a *app) execute(ctx context.Context, c *call, args []string, pipe io.Writer) error {
	c.stdout = pipe
	if pipe == nil {
		c.stdout = a.streams.Out
	}
	root := c.newRoot()
	addCompletionCommand(root)
	if a.outer == nil && len(args) > 0 && complete.IsRequest(args[0]) {
		c.completer().Register(root)
	}
	root.SetArgs(append([]string{}, args...)) // nil would mean os.Args
	cmd, err := root.ExecuteContextC(ctx)
	if c.deps.out != nil {
		err = cmp.Or(err, c.deps.out.Close())
	}
	switch {
	case shell.BrokenPipe(err) && !isConnection(err):
		return nil
	case err != nil && ctx.Err() != nil && !is[shell.Exit](err):
		return ctx.Err()
	case err != nil && !c.began:
		err = usageError{err: err, command: help.CommandFor(cmd, c.outer != nil)}
	}
	if c.began {
		err = c.deps.pick.withFileHint(ctx, err)
	}
	return withMinusHint(cmd, args, err)
}

// runLine runs one command of the prompt or of a script.
func (a *app) runLine(ctx context.Context, line shell.Call, pipe io.Writer) error {
	words := line.Words
	if words[0] == "unique-cli" { // pasted from the help
		words = words[1:]
	}
	return a.execute(ctx, &call{app: a, escaped: line.Names}, words, pipe)
}
