//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/apitest"
	"unique-cli/internal/local"
)

func TestWithoutAUsableHome(t *testing.T) {
	store, err := local.Demo(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	defer store.Close()
	server := apitest.InFrontOf(store.Handler(""))
	defer server.Close()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "a.txt"), []byte("text"), 0o600))
	require.NoError(t, os.Symlink("loop", filepath.Join(dir, "loop"))) // not even root can read through it
	homes := []string{"", os.DevNull, filepath.Join(dir, "a.txt"), filepath.Join(dir, "loop")}
	if os.Getuid() != 0 {
		require.NoError(t, os.Mkdir(filepath.Join(dir, "closed"), 0))
		require.NoError(t, os.Mkdir(filepath.Join(dir, "read-only"), 0o500))
		homes = append(homes, filepath.Join(dir, "closed"), filepath.Join(dir, "read-only"))
	}
	for _, home := range homes {
		command := func(args ...string) *exec.Cmd {
			cmd := against(server, program(dir, args...))
			cmd.Env = append(cmd.Env, "HOME="+home)
			return cmd
		}
		for _, line := range []string{"ls", "search budget", "find budget", "tree", "upload a.txt /HR/"} {
			printed, err := command("-c", line).CombinedOutput()
			require.NoError(t, err, "HOME=%s %s: %s", home, line, printed)
			assert.NotContains(t, string(printed), "snapshot", "HOME=%s %s", home, line)
		}
		printed, err := command("find", "--offline").CombinedOutput()
		require.Error(t, err)
		assert.Contains(t, string(printed), "--offline needs a cached snapshot")

		term := startTerminal(t, command(), 80)
		assert.NotContains(t, term.awaitPrompt(), "error")
		assert.Equal(t, "/\n", term.run("pwd"))
		assert.Equal(t, "/\n", term.run(up))
	}
}
