package shell

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/chzyer/readline"
)

// typedLine is the outcome of reading one line.
type typedLine struct {
	text string
	err  error
}

// plainReader leaves the editing of a line to the terminal, and writes no escape sequence.
type plainReader struct {
	terminal io.Reader
	screen   io.Writer
	// pending is a read that a Ctrl-C has left waiting. It will get the next line.
	pending chan typedLine
}

func (r *plainReader) readLine(ctx context.Context, prompt string) (string, error) {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	fmt.Fprint(r.screen, prompt)
	if r.pending == nil {
		typed := make(chan typedLine, 1)
		go func() { typed <- readToLineEnd(r.terminal) }()
		r.pending = typed
	}
	select {
	case line := <-r.pending:
		r.pending = nil
		if line.err != nil {
			fmt.Fprintln(r.screen)
		}
		return line.text, line.err
	case <-interrupts:
		fmt.Fprintln(r.screen)
		return "", readline.ErrInterrupt
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// readToLineEnd reads byte by byte, so that it takes no input that is meant for a child.
func readToLineEnd(terminal io.Reader) typedLine {
	var line strings.Builder
	var next [1]byte
	for {
		if _, err := io.ReadFull(terminal, next[:]); err != nil {
			return typedLine{err: err}
		}
		if next[0] == '\n' {
			return typedLine{text: strings.TrimSuffix(line.String(), "\r")}
		}
		line.WriteByte(next[0])
	}
}
