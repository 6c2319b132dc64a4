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
		return s.Run(ctx, Call{Words: c.words, Names: c.names}, nil)
	}
	if len(c.words) == 0 {
		child := s.child(c.external)
		child.Stdin = s.In
		return childError(child.Run())
	}
	run := func(output io.Writer) error { return s.Run(ctx, Call{Words: c.words, Names: c.names}, output) }
	if reader, isPipe := strings.CutPrefix(c.external, "|"); isPipe {
		return s.pipe(reader, run)
	}
	if err := s.CheckRedirection(c.words, c.external); err != nil {
		return err
	}
	return s.redirect(c.external, run)
}

// child has no context: Ctrl-C reaches it from the terminal, and a pager wants to live through that.
func (s *Shell) child(text string) *exec.Cmd {
	child := Command(text)
	child.Stdout, child.Stderr = s.Out, s.Err
	return child
}

// pipe hands what run writes to a command of the user's shell.
func (s *Shell) pipe(reader string, run func(io.Writer) error) error {
	child := s.child(reader)
	input, err := child.StdinPipe()
	if err != nil {
		return err
	}
	if err := child.Start(); err != nil {
		return err
	}
	return feed(child, input, run)
}

// feed lets run write to a child that has started, and waits for the child's end.
func feed(child *exec.Cmd, input io.WriteCloser, run func(io.Writer) error) error {
	err := run(input)
	_ = input.Close()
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
	options := "FRX" // pass colours, and leave the text on the screen
	if own := os.Getenv("LESS"); own != "" {
		options = "-R " + own // in front, since an option such as -P takes all that follows it
	}
	child.Env = append(os.Environ(), "LESS="+options)
	err := child.Run()
	const cannotRun, notFound = 126, 127 // the shell's exit codes for a pager that never started
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() != cannotRun && exit.ExitCode() != notFound {
		return nil // people leave a pager in many ways
	}
	return err
}
