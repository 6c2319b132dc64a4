package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/chzyer/readline"
	"golang.org/x/term"
)

// Prompt reads lines at a terminal.
type Prompt struct {
	Shell *Shell
	// Text gives the prompt for the next line.
	Text     func() string
	Complete Completer
	History  History
	// Screen is the terminal to draw on.
	Screen io.Writer
	Size   func() (width, height int)
	// Plain is for a terminal that knows no escape sequences. It has no completion, and no keys for the history.
	Plain bool

	// One of editor and plain is nil.
	editor *editor
	plain  *plainReader
}

// startReader sets up either the plain reader or the editor.
func (p *Prompt) startReader() (err error) {
	if p.Plain {
		p.plain = &plainReader{terminal: os.Stdin, screen: p.Screen}
		return nil
	}
	p.editor, err = newEditor(readline.Stdin, p.Screen, p.Size)
	return err
}

// Run reads and runs lines until Ctrl-D, exit, or the end of ctx.
func (p *Prompt) Run(ctx context.Context) error {
	p.Shell.typed = true
	if err := p.startReader(); err != nil {
		return err
	}
	// A child may leave the terminal in any state.
	initial, err := term.GetState(int(os.Stdin.Fd()))
	if err != nil {
		return err
	}
	restore := func() { _ = term.Restore(int(os.Stdin.Fd()), initial) }
	defer restore()
	// Between two commands, a Ctrl-C must not end the program either.
	between := make(chan os.Signal, 1)
	signal.Notify(between, os.Interrupt)
	defer signal.Stop(between)

	last := p.loadHistory()
	for {
		line, err := p.readLine(ctx, p.Text(), p.Complete)
		switch {
		case errors.Is(err, readline.ErrInterrupt):
			continue
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		// As in bash, a leading space keeps a line out of the history.
		if strings.TrimSpace(line) != "" && line != last && line[0] != ' ' {
			p.remember(line)
			last = line
		}
		err = p.runLine(ctx, line)
		restore()
		if _, leaving := errors.AsType[Exit](err); leaving {
			return err
		}
		if err != nil {
			p.Shell.Report(err)
		}
	}
}

func (p *Prompt) runLine(ctx context.Context, line string) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	err := p.Shell.Text(ctx, line)
	if ctx.Err() != nil {
		fmt.Fprintln(p.Screen) // the terminal has echoed ^C
	}
	return err
}

func (p *Prompt) readLine(ctx context.Context, prompt string, complete Completer) (string, error) {
	if p.Plain {
		return p.plain.readLine(ctx, prompt)
	}
	return p.editor.readLine(ctx, prompt, complete)
}

// Ask reads an answer through the same editor, since a second reader would lose input.
func (p *Prompt) Ask(ctx context.Context, question string) (string, error) {
	answer, err := p.readLine(context.WithoutCancel(ctx), question, nil)
	if errors.Is(err, readline.ErrInterrupt) {
		err = context.Canceled
	}
	return answer, err
}

func (p *Prompt) loadHistory() (last string) {
	lines, err := p.History.Lines()
	p.checkHistory(err)
	for _, line := range lines {
		p.offerAgain(line)
		last = line
	}
	return last
}

func (p *Prompt) remember(line string) {
	p.offerAgain(line)
	p.checkHistory(p.History.add(line))
}

// offerAgain lets the arrow keys and Ctrl-R find a line.
func (p *Prompt) offerAgain(line string) {
	if !p.Plain {
		_ = p.editor.readline.SaveHistory(line) // in memory only, so it cannot fail
	}
}

func (p *Prompt) checkHistory(err error) {
	if err != nil {
		p.Shell.Report(fmt.Errorf("the history is not kept: %w", err))
		p.History.Path = ""
	}
}
