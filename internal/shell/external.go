package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
)

// ChildError is a command of the user's shell that failed. It has said why by itself.
type ChildError struct{ Code int }

func (e ChildError) Error() string { return fmt.Sprintf("the command exited with code %d", e.Code) }

// command gives the user's shell only text that the user typed. Names from the
// server reach it as data on standard input, and never in a command line.
func (s *Shell) command(ctx context.Context, c command) error {
	if c.external == "" {
		return s.Run(ctx, c.words, nil)
	}
	// It has no context: Ctrl-C reaches it from the terminal, and a pager wants to live through that.
	text, isPipe := strings.CutPrefix(c.external, "|")
	child, start := Command(text), (*exec.Cmd).Start
	if len(c.words) > 0 && !isPipe {
		child, start = Command(copyInput+" "+text), startRedirected
	}
	child.Stdout, child.Stderr = s.Out, s.Err
	if len(c.words) == 0 {
		child.Stdin = s.In
		return childError(child.Run())
	}
	pipe, err := child.StdinPipe()
	if err != nil {
		return err
	}
	if err := start(child); err != nil {
		return childError(err)
	}
	err = s.Run(ctx, c.words, pipe)
	_ = pipe.Close()
	return cmp.Or(err, childError(child.Wait()))
}

func childError(err error) error {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return ChildError{Code: max(exit.ExitCode(), 1)}
	}
	return err
}

// Page shows text through the command in $PAGER.
func Page(pager string, text io.Reader, out, errOut io.Writer) error {
	child := Command(pager)
	child.Stdin, child.Stdout, child.Stderr = text, out, errOut
	if os.Getenv("LESS") == "" {
		child.Env = append(os.Environ(), "LESS=FRX") // pass colours, and leave the text on the screen
	}
	err := child.Run()
	const cannotRun, notFound = 126, 127
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() != cannotRun && exit.ExitCode() != notFound {
		return nil // people leave a pager in many ways
	}
	return err
}
