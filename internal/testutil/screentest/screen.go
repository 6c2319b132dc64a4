// Package screentest runs a program on a real pseudo-terminal and keeps the screen that a
// user would see. It serves the tests, the benchmarks and the README's picture.
package screentest

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// patience is for a slow machine. Nothing waits that long unless it fails.
const patience = 30 * time.Second

// Screen is a terminal with a program on it.
type Screen struct {
	cmd *exec.Cmd
	// Terminal is the end that a terminal window would hold.
	Terminal *os.File
	changed  chan struct{}

	mu       sync.Mutex
	emulator *vt.Emulator
	raw      strings.Builder
}

// Start runs cmd. Those of its streams that are nil lead to the terminal.
func Start(cmd *exec.Cmd, width, height int) (*Screen, error) {
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)})
	if err != nil {
		return nil, err
	}
	s := &Screen{cmd: cmd, Terminal: terminal, changed: make(chan struct{}, 1), emulator: vt.NewEmulator(width, height)}
	go s.answerQueries()
	go s.readOutput()
	return s, nil
}

// answerQueries never stops reading, since the emulator waits until each answer is taken.
func (s *Screen) answerQueries() {
	_, _ = io.Copy(s.Terminal, s.emulator)
	_, _ = io.Copy(io.Discard, s.emulator)
}

func (s *Screen) readOutput() {
	buffer := make([]byte, 64<<10)
	for {
		n, err := s.Terminal.Read(buffer)
		s.mu.Lock()
		_, _ = s.emulator.Write(buffer[:n])
		s.raw.Write(buffer[:n])
		s.mu.Unlock()
		select {
		case s.changed <- struct{}{}:
		default:
		}
		if err != nil {
			return
		}
	}
}

// Close ends the program, if it has not ended.
func (s *Screen) Close() {
	_ = s.cmd.Process.Kill()
	_ = s.cmd.Wait()
	_ = s.Terminal.Close()
}

// Type presses keys.
func (s *Screen) Type(keys string) error {
	_, err := s.Terminal.WriteString(keys)
	return err
}

// Resize is what dragging the window's corner does.
func (s *Screen) Resize(width, height int) error {
	s.Inspect(func(emulator *vt.Emulator) { emulator.Resize(width, height) })
	return pty.Setsize(s.Terminal, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)})
}

// Inspect lets look see the screen while nothing is drawn.
func (s *Screen) Inspect(look func(*vt.Emulator)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	look(s.emulator)
}

// Text is the screen without its styles.
func (s *Screen) Text() (text string) {
	s.Inspect(func(emulator *vt.Emulator) { text = emulator.String() })
	return text
}

// Raw is all that the program has written.
func (s *Screen) Raw() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.raw.String()
}

// Await waits until the screen shows all these texts at once.
func (s *Screen) Await(texts ...string) error {
	return s.AwaitThat(fmt.Sprintf("%q", texts), func(screen string) bool {
		return !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(screen, text) })
	})
}

// AwaitThat waits until the screen's text passes a test.
func (s *Screen) AwaitThat(what string, passes func(screen string) bool) error {
	timeout := time.After(patience)
	for !passes(s.Text()) {
		select {
		case <-s.changed:
		case <-timeout:
			return fmt.Errorf("waited for %s, and the screen shows:\n%s", what, s.Text())
		}
	}
	return nil
}

// ExitCode waits for the program's end. It is -1 if that had to be forced.
func (s *Screen) ExitCode() int {
	timer := time.AfterFunc(patience, func() { _ = s.cmd.Process.Kill() })
	defer timer.Stop()
	_ = s.cmd.Wait()
	return s.cmd.ProcessState.ExitCode()
}
