package shell

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxLineSize bounds a line of a script.
const MaxLineSize = 1 << 20

// Call is one of our own commands, split into words.
type Call struct {
	Words []string
	// Names are the words with an escaped * or ?, which must not be taken as patterns.
	Names []string
}

// Shell runs lines.
type Shell struct {
	// Run runs one command. Its output goes to pipe, or for nil to the usual place.
	Run func(ctx context.Context, call Call, pipe io.Writer) error
	// Report shows an error that does not end the shell.
	Report func(error)
	// In is what a !command reads, and may be nil.
	In       io.Reader
	Out, Err io.Writer
	// KeepGoing goes on after a failure, and returns the first at the end.
	KeepGoing bool
	// CheckRedirection may refuse a command before the file after its > is touched.
	CheckRedirection func(words []string, redirection string) error
	// Refused reports an error of Run which means that the command was not carried out.
	Refused func(error) bool

	// typed is set at the prompt.
	typed bool
}

// Exit is an error that ends the shell with a code. Run returns it for "exit".
type Exit int

func (e Exit) Error() string { return fmt.Sprintf("exit %d", int(e)) }

// Reported wraps an error that has been shown, but still decides the exit code.
type Reported struct{ Err error }

func (r Reported) Error() string { return r.Err.Error() }
func (r Reported) Unwrap() error { return r.Err }

// Text runs the argument of -c.
func (s *Shell) Text(ctx context.Context, text string) error {
	var failures failures
	s.line(ctx, text, &failures)
	return failures.result()
}

// Script runs lines as they arrive. It stops at the first failure, so that
// nothing runs in the wrong folder after a failed cd.
func (s *Shell) Script(ctx context.Context, script io.Reader) error {
	lines := bufio.NewScanner(transform.NewReader(script, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, MaxLineSize)
	var failures failures
	var begun strings.Builder
	for failures.final == nil && begun.Len() <= MaxLineSize && lines.Scan() {
		line := strings.TrimSuffix(strings.ReplaceAll(lines.Text(), "\r", "\n"), "\x1a")
		if strings.Contains(line, "\x00") || !utf8.ValidString(line) {
			return SyntaxError("the script is not UTF-8 text: save it as UTF-8")
		}
		// Blank lines and comments after an && leave it waiting.
		waiting := begun.Len() > 0 && (strings.TrimSpace(line) == "" || strings.TrimSpace(line)[0] == '#')
		begun.WriteString(line + "\n")
		if !waiting && !continues(line) {
			s.line(ctx, begun.String(), &failures)
			begun.Reset()
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) || begun.Len() > MaxLineSize {
		return SyntaxError(fmt.Sprintf("a line of the script is longer than the limit of %d MiB", MaxLineSize>>20))
	}
	if lines.Err() != nil {
		return lines.Err()
	}
	s.line(ctx, begun.String(), &failures)
	return failures.result()
}

// failures holds the error that ended the run, and the first one that it went past.
type failures struct{ final, passed error }

func (f failures) result() error {
	if f.passed != nil && (f.final == nil || errors.Is(f.final, Exit(0))) {
		return Reported{f.passed}
	}
	return f.final
}

func (s *Shell) line(ctx context.Context, line string, f *failures) {
	commands, err := split(line, s.typed)
	if err != nil {
		s.fail(ctx, err, f)
		return
	}
	for _, c := range commands {
		if f.final != nil {
			return
		}
		if c.needsSuccess && err != nil {
			continue
		}
		if err = s.command(ctx, c); err == nil {
			err = ctx.Err()
		}
		if err != nil {
			s.fail(ctx, err, f)
		}
	}
}

func (s *Shell) fail(ctx context.Context, err error, f *failures) {
	if _, leaving := errors.AsType[Exit](err); leaving || !s.KeepGoing || ctx.Err() != nil {
		f.final = err
		return
	}
	s.Report(err)
	if f.passed == nil {
		f.passed = err
	}
}
