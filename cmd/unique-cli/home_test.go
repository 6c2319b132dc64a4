package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/standin"
)

// unusableHomes makes a.txt in dir, and gives values of HOME below which nothing can be kept.
func unusableHomes(t *testing.T, dir string) []string {
	t.Helper()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "a.txt"), []byte("text"), 0o600))
	homes := []string{"", os.DevNull, filepath.Join(dir, "a.txt")}
	if standin.CanLink(t) {
		require.NoError(t, os.Symlink("loop", filepath.Join(dir, "loop"))) // not even root can read through it
		homes = append(homes, filepath.Join(dir, "loop"))
	}
	if os.Getuid() > 0 { // modes hold back neither root nor Windows, where the id is -1
		require.NoError(t, os.Mkdir(filepath.Join(dir, "closed"), 0))
		require.NoError(t, os.Mkdir(filepath.Join(dir, "read-only"), 0o500))
		homes = append(homes, filepath.Join(dir, "closed"), filepath.Join(dir, "read-only"))
	}
	return homes
}

func TestWithoutAUsableHome(t *testing.T) {
	store, err := local.Demo(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	defer store.Close()
	server := apitest.InFrontOf(localserver.InProcess(store, localserver.ModelOptions{}))
	defer server.Close()
	dir := t.TempDir()
	for _, home := range unusableHomes(t, dir) {
		command := func(args ...string) *exec.Cmd {
			cmd := against(server, program(dir, args...))
			cmd.Env = append(cmd.Env, "HOME="+home, "USERPROFILE="+home)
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
	}
}
