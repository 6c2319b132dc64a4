//go:build unix

package main

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/term"

	"unique-cli/internal/kb/scope"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/screentest"
)

// fullScreen is a program on a terminal whose screen can be read.
type fullScreen struct {
	*screentest.Screen
	t *testing.T
}

func startScreen(t *testing.T, cmd *exec.Cmd, first ...string) fullScreen {
	t.Helper()
	screen, err := screentest.Start(cmd, 80, 24)
	require.NoError(t, err)
	t.Cleanup(screen.Close)
	require.NoError(t, screen.Await(first...))
	return fullScreen{screen, t}
}

// press types keys, and waits for what they should bring on the screen.
func (s fullScreen) press(keys string, shown ...string) {
	s.t.Helper()
	require.NoError(s.t, s.Type(keys))
	require.NoError(s.t, s.Await(shown...))
}

func inShell(home, line string) *exec.Cmd {
	cmd := exec.Command("/bin/sh", "-c", line)
	cmd.Env = environment(home)
	cmd.Dir = home
	return cmd
}

func TestBrowseMovesFindsSearchesAndNarrows(t *testing.T) {
	t.Parallel()
	s := startScreen(t, program(t.TempDir(), "--demo", "browse"), ">  Clients/", "fee-schedule.md", "q quit")
	s.press("j\r", "/Finance", ">  2023/")
	s.press("\x1b[B\x1b[B", ">  2025/", "capital-plan-2025.md")
	s.press("l", "/Finance/2025", "status: approved", "│ Operating budget")
	s.press("\x7fh", ">  Finance/")
	s.press("/bdgt", "find: bdgt", "budget-2025.md", "guess")
	s.press("\x15geneve", ">  Genève office lease.md", "/Legal/Contracts")
	s.press("\r\x7fsliability\r", "search: liability", "page 2", "Liability is limited")
	s.press("hm", ">  amount")
	s.press("dep", ">  department", "16  Finance")
	s.press("\r", ">  Finance")
	s.press("\x1b[B\r", "[department = Legal]", "1/9")
	require.NoError(t, s.Resize(50, 12))
	s.press("j", "2/9", "── ", "q quit")
	s.press("q")
	assert.Zero(t, s.ExitCode())
}

func TestBrowseFeedsAPipe(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	s := startScreen(t, inShell(home, "unique-cli --demo browse /Finance/2025 2>/dev/null | unique-cli --demo download - ."), "budget-2025.md", "enter print")
	s.press(" j ", "2 marked")
	s.press("\r", "2 done")
	assert.Zero(t, s.ExitCode())
	saved, err := filepath.Glob(filepath.Join(home, "*.md"))
	require.NoError(t, err)
	assert.Equal(t, []string{filepath.Join(home, "budget-2025.md"), filepath.Join(home, "forecast-q2-2025.md")}, saved)

	for keys, printed := range map[string]string{"j\r": "/Finance/2025/capital-plan-2025.md\n", "j q": ""} {
		var stdout strings.Builder
		cmd := program(home, "--demo", "browse", "/Finance/2025")
		cmd.Stdout = &stdout
		s = startScreen(t, cmd, "budget-2025.md")
		s.press(keys)
		assert.Zero(t, s.ExitCode())
		assert.Equal(t, printed, stdout.String())
	}
}

func TestBrowseOpensAndDownloadsButReplacesNothing(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	cmd := program(home, "--demo", "browse", "/Finance/2025")
	cmd.Env = append(cmd.Env, `UNIQUE_OPENER=sh -c 'cp "$0" .'`)
	s := startScreen(t, cmd, "budget-2025.md")
	s.press("o", "Opened: /Finance/2025/budget-2025.md")
	s.press("d", "is not replaced: budget-2025.md")
	s.press("jdq")
	assert.Zero(t, s.ExitCode())
	// The status line held one at a time, so all three can only show after leaving.
	require.NoError(t, s.Await("Opened: /Finance/2025/budget-2025.md", "is not replaced: budget-2025.md", "Downloaded capital-plan-2025.md"))
	assert.FileExists(t, filepath.Join(home, "capital-plan-2025.md"))
}

func TestOnASlowServerQWaitsForADownloadAndCtrlCDoesNot(t *testing.T) {
	t.Parallel()
	for _, interrupts := range []bool{false, true} {
		server := apitest.Start()
		t.Cleanup(server.Close)
		file := server.AddFile("/A/a.txt", "")
		release := make(chan struct{})
		server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
			select {
			case <-release:
			case <-r.Gone:
			}
			return strings.Contains(r.Route, file.ID) && apitest.Answer(w, http.StatusOK, file.Text)
		})
		home := t.TempDir()
		s := startScreen(t, against(server, program(home, "browse", "/A")), "Loading")
		s.press("dq", "waiting for the server")
		if interrupts {
			s.press(ctrlC)
			assert.Equal(t, 130, s.ExitCode())
			assert.NoFileExists(t, filepath.Join(home, "a.txt"))
		} else {
			close(release)
			assert.Zero(t, s.ExitCode())
			require.NoError(t, s.Await("Downloaded a.txt"))
			assert.FileExists(t, filepath.Join(home, "a.txt"))
		}
	}
}

func TestThePromptGoesOnWhereBrowseWasLeft(t *testing.T) {
	t.Parallel()
	s := startScreen(t, program(t.TempDir(), "--demo"), "/>")
	s.press("browse hr\r", ">  Policies/")
	s.press("j k\x1b[A", "1 marked", ">  Policies/")
	s.press("l", "/HR/Policies")
	s.press("q", "/HR/Policies>")
	s.press("stat %1 -o paths\r", "/HR/hiring-plan-2025.md")
}

func TestBrowseNeverWaitsForTheServer(t *testing.T) {
	t.Parallel()
	server := apitest.Start()
	defer server.Close()
	server.AddFile("/A/first.txt", "")
	stuck := server.AddFile("/A/second.txt", "")
	server.AddFile("/A/third.txt", "").Text = "the third text"
	asked, cancelled := make(chan struct{}), make(chan struct{})
	server.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if strings.Contains(r.Body, stuck.ID) {
			close(asked)
			<-r.Gone
			close(cancelled)
		}
		return false
	})
	cmd := against(server, program(t.TempDir(), "browse", "/A"))
	s := startScreen(t, cmd, ">  first.txt")
	s.press("j", ">  second.txt", "Loading")
	<-asked
	s.press("j", "the third text")
	select {
	case <-cancelled:
	case <-time.After(patience):
		t.Fatal("the old request was not cancelled")
	}
}

func TestBrowseRestoresTheTerminalHoweverItEnds(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	for ending, code := range map[string]int{"q": 0, "\x03": 130, "TERM": 130, "HUP": 130, "QUIT": 130, "INT": 130} {
		cmd := program(home, "--demo", "browse")
		s := startScreen(t, cmd, "Finance/")
		raw, err := term.GetState(int(s.Terminal.Fd()))
		require.NoError(t, err)
		if signal, is := map[string]syscall.Signal{"TERM": syscall.SIGTERM, "HUP": syscall.SIGHUP, "QUIT": syscall.SIGQUIT, "INT": syscall.SIGINT}[ending]; is {
			require.NoError(t, cmd.Process.Signal(signal))
		} else {
			s.press(ending)
		}
		assert.Equal(t, code, s.ExitCode(), ending)
		require.NoError(t, s.AwaitThat("the old screen and the cursor", func(string) (restored bool) {
			s.Inspect(func(screen *vt.Emulator) { restored = !screen.IsAltScreen() && !screen.CursorHidden() })
			return restored
		}), ending)
		if after, err := term.GetState(int(s.Terminal.Fd())); err == nil { // macOS hangs up the terminal with the program
			assert.NotEqual(t, raw, after, ending)
		}
	}
}

func TestBrowseUsesNoColourWhenToldSo(t *testing.T) {
	t.Parallel()
	colour := regexp.MustCompile(`\x1b\[([0-9]+;)*[349][0-8](;[0-9]+)*m`)
	for setting, coloured := range map[string]bool{"NO_COLOR=": true, "NO_COLOR=1": false} {
		cmd := program(t.TempDir(), "--demo", "browse")
		cmd.Env = append(cmd.Env, setting)
		s := startScreen(t, cmd, "Finance/")
		s.press("/budget", "budget-2025.md")
		assert.Equal(t, coloured, colour.MatchString(s.Raw()), setting)
	}
}

func TestBrowseRefusesAMissingFolderOrTerminal(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	s := startScreen(t, program(home, "--demo", "browse", "/Finanse"), `did you mean "Finance"`)
	assert.Equal(t, 1, s.ExitCode())

	cmd := program(home, "--demo", "browse")
	output, _ := cmd.CombinedOutput()
	assert.Equal(t, 2, cmd.ProcessState.ExitCode())
	assert.Contains(t, string(output), "use ls")
}

func TestBrowseKeepsToTheScope(t *testing.T) {
	t.Parallel()
	server := apitest.Start()
	defer server.Close()
	server.AddFile("/Finance/Open/budget.txt", `{"year":"2025"}`)
	server.AddFile("/Finance/Xanadu/budget-xanadu.txt", `{"xanadu":"1"}`)
	server.AddFile("/Finance/budget-xanadu.txt", "")
	home := t.TempDir()
	scopeFile := `{"scopeIds":["` + server.AddFolder("/Finance/Open").ID + `"]}`
	require.NoError(t, os.WriteFile(filepath.Join(home, scope.File), []byte(scopeFile), 0o600))
	cmd := against(server, program(home, "browse"))
	s := startScreen(t, cmd, "Open/")
	for _, step := range [][2]string{{"/budget", "budget.txt"}, {"\rhsbudget\r", "p.5"}, {"hm", "year"}, {"\x7fl", "1/1"}} {
		s.press(step[0], step[1])
		assert.NotContains(t, strings.ToLower(s.Text()), "xanadu")
	}
}

func TestBrowseStaysWithinASelection(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	for _, line := range []string{
		"unique-cli --demo find -f /Finance/2025 -o paths | unique-cli --demo browse --in -",
		"unique-cli --demo browse /Finance -m year=2025 --in /Finance/2025",
	} {
		s := startScreen(t, inShell(home, line), "[selected files]", "1/3", "capital-plan-2025.md")
		for _, step := range [][2]string{{"hhfj", "2/3"}, {"/budget", "1/1"}, {"\rhsbudget\r", "p.1"}} {
			s.press(step[0], step[1])
			assert.NotContains(t, s.Text(), "budget-2024.md")
		}
		s.press("q")
		assert.Zero(t, s.ExitCode())
	}
	s := startScreen(t, program(home, "--demo", "browse", "/Finance", "-m", "kind=budget"), "budget-2023.md", "1/3")
	s.press("/capital", "No name matches")
	s = startScreen(t, inShell(home, "true | unique-cli --demo browse --in -"), "[selected files]")
	s.press("sbudget\r", "No passage matches")
	s.press("h", "No file is selected")
}
