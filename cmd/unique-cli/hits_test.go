//go:build unix

package main

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
)

func TestTheBestHitsStayOnTheScreen(t *testing.T) {
	term := startPrompt(t, t.TempDir(), 60, "--demo")
	shown := term.run("search 2025")
	lines := strings.Split(strings.TrimSpace(shown), "\n")
	assert.LessOrEqual(t, len(lines), 22)
	for _, line := range lines {
		assert.LessOrEqual(t, utf8.RuneCountInString(line), 60, line)
	}
	assert.Regexp(t, `^/.*\.md\n%1 `, shown)
	assert.Regexp(t, `^\d+ more hits: add -l 1000 to list them all$`, lines[len(lines)-1])
	assert.Equal(t, lines[0]+"\n", term.run("stat %1 -o paths"))
	assert.NotContains(t, term.run("search 2025 -l 200"), "more hit")
}
