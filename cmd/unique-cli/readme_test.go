//go:build unix

package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func readmeBlocks(t *testing.T, language string) (blocks []string) {
	t.Helper()
	readme, err := os.ReadFile("../../README.md")
	require.NoError(t, err)
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(string(readme), -1) {
		blocks = append(blocks, match[1])
	}
	require.NotEmpty(t, blocks)
	return blocks
}

// Every line of the README that needs no account must succeed and print something.
func TestReadmeCommands(t *testing.T) {
	home, ran := t.TempDir(), 0
	for line := range strings.Lines(strings.Join(readmeBlocks(t, "sh"), "")) {
		if strings.Contains(line, "--demo") || strings.Contains(line, "--local") {
			cmd := exec.Command("/bin/sh", "-c", strings.Replace(line, "go run ./cmd/unique-cli", "unique-cli", 1))
			cmd.Env, cmd.Dir = environment(home), "../.."
			assert.NotEmpty(t, succeed(t, cmd), line)
			ran++
		}
	}
	assert.Greater(t, ran, 5)
}

func TestReadmeTranscript(t *testing.T) {
	transcript := readmeBlocks(t, "console")[0]
	screen := startPrompt(t, t.TempDir(), 200, "--demo")
	prompts := regexp.MustCompile(`(?m)^/.*?> `)
	for _, exchange := range prompts.Split(transcript, -1)[1:] {
		typed, printed, _ := strings.Cut(exchange, "\n")
		assert.Equal(t, printed, screen.run(typed), typed)
	}
}
