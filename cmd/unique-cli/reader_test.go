//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// withLongText runs on a folder with a short file, and one of 600 clauses of which two name a wombat.
func withLongText(t *testing.T, args ...string) *exec.Cmd {
	var text strings.Builder
	for i := 1; i <= 600; i++ {
		topic := "costs"
		if i == 200 || i == 400 {
			topic = "wombat"
		}
		fmt.Fprintf(&text, "Clause %d is about the %s of the year.\n\n", i, topic)
	}
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "long.txt"), []byte(text.String()), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "short.txt"), []byte("Only one line."), 0o600))
	return program(t.TempDir(), append([]string{"--local", dir}, args...)...)
}

// leaveReader waits for the prompt's screen, so that the next keys go there.
func (s fullScreen) leaveReader(key string) {
	s.t.Helper()
	s.press(key)
	require.NoError(s.t, s.AwaitThat("the prompt", func(screen string) bool { return strings.HasSuffix(strings.TrimSpace(screen), "/>") }))
}

func TestReadAtThePromptOpensAtTheHit(t *testing.T) {
	t.Parallel()
	s := startScreen(t, withLongText(t), "/>")
	s.press("search wombat 400; read %1\r", "Clause 400 is about the wombat", "of 3", "q quit")
	s.leaveReader("q")
	s.press("read %2\r", "Clause 200 is about the wombat", "match 1 of 3")
	s.leaveReader(ctrlC)
	s.press("grep 'wom.at'; read %1\r", "Clause 200 is about the wombat", "match 1 of 2")
	s.press("n", "Clause 400 is about the wombat", "match 2 of 2")
	s.leaveReader("q")
	s.press("find long; read %1\r", "Clause 1 is", "q quit")
	assert.NotContains(t, s.Text(), "match 1")
	s.leaveReader("q")
}

func TestReadWaitsForNoKeyElsewhere(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{{"read", "long.txt"}, {"-c", "grep wombat; read %1"}} {
		s := startScreen(t, withLongText(t, args...), "Clause 600")
		assert.Zero(t, s.ExitCode())
	}
	cmd := withLongText(t)
	s := startScreen(t, cmd, "/>")
	s.press("read short.txt; read long.txt -o json; read long.txt | cat; read long.txt > /dev/null\r")
	s.press("exit\r")
	assert.Zero(t, s.ExitCode())
	assert.NotContains(t, s.Raw(), "q quit")

	cmd = withLongText(t)
	cmd.Env = append(cmd.Env, "PAGER=sed -n 1s/^/paged:/p")
	startScreen(t, cmd, "/>").press("read long.txt\r", "paged:")
}

func TestCtrlZSuspendsBrowse(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	s := startScreen(t, inShell(home, `set -m; unique-cli --demo browse; echo is stopped; read line; fg`), "Finance/")
	s.press("\x1a", "is stopped")
	s.press("\r", ">  Clients/")
	s.press("j", ">  Finance/")
	assert.Contains(t, s.Raw(), "\x1b[?1007h", "the wheel sends arrow keys")

	// Without job control nothing could continue it.
	s = startScreen(t, program(home, "--demo", "browse"), "Finance/")
	s.press("\x1a")
	require.NoError(t, s.AwaitThat("the screen again", func(string) bool { return strings.Count(s.Raw(), "\x1b[?1049h") == 2 }))
	s.press("j", ">  Finance/")
}
