package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/standin"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestMain puts this test binary on PATH as unique-cli, and as a stand-in for other programs.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"unique-cli": main, standin.Arg: func() { os.Exit(standin.Play(os.Args[1:])) }})
}

// raceOptions spares each program that a test starts the second that the race detector sleeps at its end.
const raceOptions = "atexit_sleep_ms=0"

// environment gives a home of its own and no settings, so that no test can reach a real server.
func environment(home string) []string {
	return []string{
		"HOME=" + home, "USERPROFILE=" + home, "SHELL=/bin/sh", "TERM=xterm",
		"PATH=" + os.Getenv("PATH"), "GOCOVERDIR=" + os.Getenv("GOCOVERDIR"), "GORACE=" + raceOptions,
	}
}

func program(home string, args ...string) *exec.Cmd {
	cmd := exec.Command("unique-cli", args...)
	cmd.Env, cmd.Dir = environment(home), home
	return cmd
}

func against(server *apitest.Server, cmd *exec.Cmd) *exec.Cmd {
	cmd.Env = append(cmd.Env, "UNIQUE_API_BASE="+server.URL, "UNIQUE_USER_ID=user", "UNIQUE_COMPANY_ID=company")
	return cmd
}

func succeed(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	require.NoError(t, err, "%s\n%s", cmd, &stderr)
	return string(output)
}

func TestAReaderThatLeavesCausesNoMessage(t *testing.T) {
	server := apitest.Start()
	defer server.Close()
	server.Fill("/A", 9000)
	var stderr strings.Builder
	cmd := against(server, program(t.TempDir(), "find"))
	cmd.Stderr = &stderr
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	require.NoError(t, stdout.Close())
	require.NoError(t, cmd.Wait())
	assert.Empty(t, stderr.String())
}

func TestScripts(t *testing.T) {
	canLink := standin.CanLink(t)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("..", "..", "testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("HOME", filepath.Join(env.WorkDir, ".home"))
			env.Setenv("USERPROFILE", filepath.Join(env.WorkDir, ".home"))
			env.Setenv("GORACE", raceOptions)
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "can-link" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return canLink, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits CODE ARGS... runs unique-cli and checks its exit code.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				code := 0
				if err := ts.Exec("unique-cli", args[1:]...); err != nil {
					exit, ok := errors.AsType[*exec.ExitError](err)
					if !ok {
						ts.Fatalf("%v", err)
					}
					code = exit.ExitCode()
				}
				if strconv.Itoa(code) != args[0] {
					ts.Fatalf("exit code %d, want %s", code, args[0])
				}
			},
		},
	})
}
