//go:build unix

package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/stretchr/testify/require"
)

const (
	patience = 30 * time.Second
	// The prompt switches bracketed paste on while it reads a line, and off after.
	reading, running = "\x1b[?2004h", "\x1b[?2004l"
)

// terminal is the program on a real pseudo-terminal.
type terminal struct {
	t   *testing.T
	cmd *exec.Cmd
	pty *os.File

	mu     sync.Mutex
	unread string
}

func startTerminal(t *testing.T, cmd *exec.Cmd, width uint16) *terminal {
	t.Helper()
	file, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: width, Rows: 24})
	require.NoError(t, err)
	term := &terminal{t: t, cmd: cmd, pty: file}
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		_ = file.Close()
	})
	go func() {
		buffer := make([]byte, 4096)
		for {
			n, err := file.Read(buffer)
			term.mu.Lock()
			term.unread += string(buffer[:n])
			term.mu.Unlock()
			if err != nil {
				return
			}
		}
	}()
	return term
}

func startPrompt(t *testing.T, home string, width uint16, args ...string) *terminal {
	t.Helper()
	term := startTerminal(t, program(home, args...), width)
	term.awaitPrompt()
	return term
}

func (term *terminal) send(keys string) {
	_, err := term.pty.WriteString(keys)
	require.NoError(term.t, err)
}

// await gives what came before text, and consumes both.
func (term *terminal) await(text string) string {
	term.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(2 * time.Millisecond) {
		term.mu.Lock()
		before, after, found := strings.Cut(term.unread, text)
		if found {
			term.unread = after
		}
		term.mu.Unlock()
		if found {
			return before
		}
		require.True(term.t, time.Now().Before(deadline), "waited for %q, and got %q", text, before)
	}
}

// awaitPrompt gives what the last command printed, without colours.
func (term *terminal) awaitPrompt() string {
	term.t.Helper()
	printed := term.await(reading)
	term.await("> ")
	return regexp.MustCompile("\x1b\\[[0-9;]*[mK]|\r").ReplaceAllString(printed, "")
}

// run types keys and Enter.
func (term *terminal) run(keys string) string {
	term.t.Helper()
	term.send(keys + "\r")
	term.await(running)
	return term.awaitPrompt()
}

func (term *terminal) exitCode() int {
	timer := time.AfterFunc(patience, func() { _ = term.cmd.Process.Kill() })
	defer timer.Stop()
	_ = term.cmd.Wait()
	return term.cmd.ProcessState.ExitCode()
}

// unwrapped joins the lines of messages that were broken to fit the terminal.
func unwrapped(shown string) string { return strings.ReplaceAll(shown, "\n  ", " ") }
