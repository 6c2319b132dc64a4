package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/cli"
)

func TestTheGeneratedFilesAreCurrent(t *testing.T) {
	files, err := generate()
	require.NoError(t, err)
	for path, want := range files {
		got, err := os.ReadFile(filepath.Join("..", "..", path))
		require.NoError(t, err, "run make docs")
		require.Equal(t, string(want), strings.ReplaceAll(string(got), "\r\n", "\n"), "%s is old: run make docs", path)
	}
	pages, err := os.ReadDir(filepath.Join("..", "..", manDir))
	require.NoError(t, err)
	assert.Len(t, pages, len(files)-1, "a page is left over: run make docs")
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range descendants(cli.NewRoot()) {
		assert.True(t, cmd.HasSubCommands() || cmd.HasExample(), cmd.CommandPath())
	}
}
