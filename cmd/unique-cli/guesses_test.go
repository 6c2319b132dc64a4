//go:build unix

package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestThePromptShowsAndNumbersGuesses(t *testing.T) {
	term := startPrompt(t, t.TempDir(), 120, "--demo")
	assert.Contains(t, term.run("find budget 2025 final"), `/Finance/2025/budget-2025.md  (without "final")`)
	assert.Contains(t, term.run("find aml"), "anti-money-laundering.md  (guess)")
	assert.Contains(t, term.run("stat %1 -o paths"), "/Legal/Compliance/anti-money-laundering.md")
}

func TestAScriptOnATerminalCannotDeleteAGuess(t *testing.T) {
	term := startTerminal(t, program(t.TempDir(), "--demo", "-c", "find aml; rm %1"), 120)
	term.await("no such hit")
	assert.Equal(t, 1, term.exitCode())
}
