//go:build unix

package main

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/disk"
)

func TestThePromptAsksBeforeItDeletesATreeOrSendsHiddenFiles(t *testing.T) {
	home := t.TempDir()
	require.NoError(t, disk.WriteBytes(filepath.Join(home, "d", ".env"), []byte("secret")))
	term := startPrompt(t, home, 200, "--demo")
	answer := func(line, reply string) (shown string) {
		term.send(line + "\r")
		shown = term.await("[y/N] ")
		term.run(reply)
		return shown
	}
	term.run("cd /HR/Policies")
	assert.Contains(t, answer("rmdir -r ..", "n"), "/HR, with 1 folder and 4 files")
	assert.Contains(t, answer("upload -r d", ""), filepath.Join("d", ".env"))
	assert.Contains(t, term.run("du -s /HR"), " 4 files")

	answer("upload -r d", "y")
	assert.Contains(t, term.run("rmdir -r d --dry-run"), "Would delete")
	assert.Contains(t, term.run("rmdir -r d --yes"), "Deleted")
	answer("rmdir -r ..", "y")
	assert.Contains(t, term.run("ls /HR"), "no such")
}
