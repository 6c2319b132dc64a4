// Package browse is the full-screen view of a knowledge base. It only reads, through the same kb calls as the commands.
//
// What the user has walked through is a stack of pages, each a list of rows. Keys only change that stack.
// After every message, catchUp starts the requests for whatever the screen now lacks, and cancels the others.
package browse

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/progress"
	"unique-cli/internal/shell"
)

const (
	// framesPerSecond is the most that Bubble Tea allows. A key's effect waits for the next frame.
	framesPerSecond = 120
	// progressInterval keeps a fast download from drawing the screen for every block.
	progressInterval = 100 * time.Millisecond
	// wheelAsArrows has the terminal send arrow keys for the wheel, after it has saved that setting for wheelAsBefore.
	// Asking for the mouse's events instead would keep people from selecting text.
	wheelAsArrows = "\x1b[?1007s\x1b[?1007h"
	wheelAsBefore = "\x1b[?1007r"
)

// Options say what to browse, and how.
type Options struct {
	KB *kb.KB
	// Start is the target of the first folder.
	Start     target.Target
	Freshness catalog.Freshness
	// Unindexed reads a file that has no indexed text. It may be nil.
	Unindexed *indexed.Unindexed
	// Only, if it is set, is all that can be seen: its files make one list, and there are no folders to go to.
	Only *selection.Selection
	// Readings, if there are any, are shown in the reader, and nothing can be browsed.
	Readings []Reading
	// Picks is set when Enter on a file ends the browsing, so that the caller can print it.
	Picks  bool
	Colour bool
	// Raw shows the Readings with their markup.
	Raw bool
	// RepeatsNotes prints the notes again afterwards, for a log that the status line shows only a line of.
	RepeatsNotes bool
	// Open and Download do what their keys ask for, and say what they have done.
	Open     func(ctx context.Context, file entry.Entry) (report string, err error)
	Download func(ctx context.Context, files []entry.Entry) (report string, err error)
}

// Terminal is where the keys come from and the screen is drawn.
type Terminal struct {
	Keys   io.Reader
	Screen io.Writer
	// Console shows its notes in the status line meanwhile.
	Console *output.Console
}

// Run shows the screen until the user leaves. It then waits for the downloads that are still going, and reports them all.
func Run(ctx context.Context, terminal Terminal, options Options) (Outcome, error) {
	// These two would otherwise end the program with the terminal still in raw mode.
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGHUP, syscall.SIGQUIT)
	defer stop()
	ctx, interrupt := context.WithCancel(ctx)
	defer interrupt()
	m := newModel(ctx, options)
	err := m.show(terminal)
	if err != nil {
		interrupt()
	}
	return m.outcome(), cmp.Or(err, m.finishErrands(terminal.Console.Note))
}

// suspension is Ctrl-Z. Bubble Tea gives the terminal back while it runs.
// Its own way to suspend would wait for ever where no shell has job control.
type suspension struct{}

func (suspension) SetStdin(io.Reader)  {}
func (suspension) SetStdout(io.Writer) {}
func (suspension) SetStderr(io.Writer) {}

func (suspension) Run() error {
	shell.StopJob()
	return nil
}

func (m *model) show(terminal Terminal) error {
	if runtime.GOOS != "windows" { // its console does so by itself, and is not yet set to read escapes
		_, _ = io.WriteString(terminal.Screen, wheelAsArrows)
		defer func() { _, _ = io.WriteString(terminal.Screen, wheelAsBefore) }()
	}
	// Only the sixteen colours are used, because the user's theme has fitted those to its background.
	program := tea.NewProgram(m, tea.WithContext(m.ctx), tea.WithInput(terminal.Keys), tea.WithOutput(terminal.Screen),
		tea.WithoutSignalHandler(), tea.WithColorProfile(colorprofile.ANSI), tea.WithFPS(framesPerSecond))
	var lastProgress time.Time // the console calls its listener from one goroutine at a time
	restore := terminal.Console.Divert(output.Listener{
		Note: func(text string) { program.Send(note(text)) },
		Progress: func(update progress.Update) {
			if time.Since(lastProgress) > progressInterval {
				lastProgress = time.Now()
				program.Send(update)
			}
		},
	})
	defer restore()
	defer m.stopRequests()
	_, err := program.Run()
	if errors.Is(err, tea.ErrInterrupted) {
		return context.Canceled
	}
	return cmp.Or(m.ctx.Err(), m.fatal, err)
}

// OpenTerminal gives the program's terminal, for when its streams lead elsewhere. The two may be one file.
func OpenTerminal() (keys, screen *os.File, err error) { return tea.OpenTTY() }
