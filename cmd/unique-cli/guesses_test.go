//go:build unix

package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestThePromptShowsAndNumbersGuesses(t *testing.T) {
	term := startPrompt(t, t.TempDir(), 120, "--demo")
	assert.Regexp(t, `%1  /Finance/2025/budget-2025.md .* \(without "final"\)`, term.run("find budget 2025 final"))
	assert.Regexp(t, `anti-money-laundering.md .* \(guess\)`, term.run("find aml"))
	assert.Contains(t, term.run("stat %1 -o paths"), "/Legal/Compliance/anti-money-laundering.md")
}

func TestAScriptOnATerminalCannotDeleteAGuess(t *testing.T) {
	term := startTerminal(t, program(t.TempDir(), "--demo", "-c", "find aml; rm %1"), 120)
	term.await("no such hit")
	assert.Equal(t, 1, term.exitCode())
}
