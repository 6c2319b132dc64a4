package cli

import (
	"context"
	"errors"
	"fmt"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/shell"
)

// The exit codes.
const (
	exitFailed      = 1
	exitUsage       = 2
	exitPartial     = 3
	exitRefused     = 4
	exitInterrupted = 130
)

// usageError is a mistake in the command line.
type usageError struct {
	err error
	// command is set when its help is worth pointing to.
	command string
}

func usagef(format string, args ...any) error { return usageError{err: fmt.Errorf(format, args...)} }

func (e usageError) Error() string { return e.err.Error() }
func (e usageError) Unwrap() error { return e.err }

func (e usageError) Advice() []string {
	if advice, found := output.AdviceOf(e.err); found {
		return advice
	}
	if e.command == "" {
		return nil
	}
	return []string{fmt.Sprintf("Run '%s' for usage.", e.command)}
}

// errPartlyDone ends a command that did some of its work, and has named the rest.
var errPartlyDone = errors.New("partly done")

var errCutShort = errors.New("the answer is incomplete")

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

func isConnection(err error) bool { return is[*api.ConnectionError](err) }

func exitCode(err error) int {
	if code, ok := errors.AsType[shell.Exit](err); ok {
		return int(code)
	}
	if child, ok := errors.AsType[shell.ChildError](err); ok {
		return child.Code
	}
	if kept, ok := errors.AsType[*api.KeptFoldersError](err); ok && kept.Deleted > 0 {
		return exitPartial
	}
	if stopped, ok := errors.AsType[*change.StoppedError](err); ok && stopped.PartlyDone && !api.Unauthorized(err) {
		return exitPartial
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		return exitInterrupted
	case is[usageError](err), is[shell.SyntaxError](err), is[output.FormatError](err):
		return exitUsage
	case is[*api.IncompleteError](err), errors.Is(err, errPartlyDone), errors.Is(err, errCutShort), errors.Is(err, transfer.ErrChanged):
		return exitPartial
	case api.CredentialsRefused(err):
		return exitRefused
	}
	return exitFailed
}

func (a *app) report(err error) {
	switch {
	case is[shell.Exit](err), is[shell.Reported](err), is[shell.ChildError](err) && a.prompt != nil:
	case errors.Is(err, context.Canceled):
		a.console.Note("interrupted")
	default:
		a.console.Error(err)
	}
}

// outcomeOf ends a command over several targets. A lone failure is the command's
// own error. Otherwise each is named, and some success makes it partial.
func outcomeOf(out *output.Printer, succeeded int, misses []entry.Miss) error {
	if len(misses) == 0 {
		return nil
	}
	if succeeded == 0 && len(misses) == 1 {
		return missError(misses[0])
	}
	for _, miss := range misses {
		out.Error(missError(miss))
	}
	if succeeded == 0 {
		return shell.Reported{Err: misses[0].Err}
	}
	return shell.Reported{Err: errPartlyDone}
}

func missError(miss entry.Miss) error {
	if is[*entry.NotFoundError](miss.Err) || is[*entry.AmbiguousError](miss.Err) {
		return miss.Err // it names the target already
	}
	return fmt.Errorf("%s: %w", miss.Target, miss.Err)
}
