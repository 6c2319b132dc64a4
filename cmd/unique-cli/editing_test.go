//go:build unix

package main

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/charmbracelet/x/vt"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/screentest"
)

// promptScreen is the prompt on a terminal whose screen can be read.
type promptScreen struct {
	*screentest.Screen
	t *testing.T
}

func startPromptScreen(t *testing.T, cmd *exec.Cmd, width, height int) promptScreen {
	t.Helper()
	screen, err := screentest.Start(cmd, width, height)
	require.NoError(t, err)
	t.Cleanup(screen.Close)
	return promptScreen{screen, t}
}

func unspaced(text string) string { return strings.Join(strings.Fields(text), "") }

// press waits until the screen ends with want, wherever its rows wrap.
func (s promptScreen) press(keys, want string) {
	s.t.Helper()
	require.NoError(s.t, s.Type(keys))
	require.NoError(s.t, s.AwaitThat(want, func(screen string) bool { return strings.HasSuffix(unspaced(screen), unspaced(want)) }))
}

func TestEditingAWrappedLineKeepsEarlierOutput(t *testing.T) {
	const lineStart, lineEnd, forward, earlier = "\x1b[H", "\x1b[F", "\x1b[C", "/> !echo kept kept /> "
	for _, width := range []int{40, 50, 80, 120} {
		t.Run(fmt.Sprint(width), func(t *testing.T) {
			s := startPromptScreen(t, program(t.TempDir(), "--demo"), width, 24)
			s.press("", "/>")
			s.press("!echo kept\r", earlier)
			for _, line := range []string{
				strings.Repeat("a", width-len("/> ")), strings.Repeat("b", 2*width+5),
				// The emulator fails to wrap after a wide character in the last column, so these stay clear of it.
				"報告、" + strings.Repeat("書", width/2-8) + strings.Repeat("c", 20) + "一覧",
			} {
				first, rest := string([]rune(line)[:3]), string([]rune(line)[3:])
				s.press(line, earlier+line)
				s.press(lineStart+strings.Repeat(forward, 3)+"X", earlier+first+"X"+rest)
				s.press(strings.Repeat(forward, width)+strings.Repeat(left, 3*width)+deleteKey+lineEnd+"Y", earlier+string([]rune(first)[1:])+"X"+rest+"Y")
				s.press(ctrlU+up, earlier+"!echo kept")
				s.press("\x1b[B", earlier)
			}
			s.press(strings.Repeat("d", width)+strings.Repeat(left, 4)+"Z", "Zdddd")
			require.NoError(t, s.AwaitThat("the cursor at the second row's start", func(string) (there bool) {
				s.Inspect(func(screen *vt.Emulator) { there = screen.CursorPosition().X == 0 })
				return there
			}))
		})
	}
}

func TestALineTallerThanTheScreenIsShownOnce(t *testing.T) {
	s := startPromptScreen(t, program(t.TempDir(), "--demo"), 20, 5)
	s.press("", "/>")
	s.press("# start"+strings.Repeat("-", 200)+"end", "end")
	s.press("\x01", "/> # start"+strings.Repeat("-", 90))
	s.press("\r", "end />")
}

func TestEscapeLeavesASearchInTheHistory(t *testing.T) {
	s := startPromptScreen(t, program(t.TempDir(), "--demo"), 40, 24)
	s.press("", "/>")
	s.press("pwd\r", "/> pwd / />")
	s.press(ctrlR+"wx", "/ /> pwd failing bck-i-search: wx_")
	s.press("\x7f", "/ /> pwd bck-i-search: w_")
	s.press("\x1b", "/ /> pwd")
	s.press("b", "/ /> pwdb")
	s.press(ctrlU+ctrlR+"p", "bck-i-search: p_")
	s.press(ctrlC, "/> pwd / />")
}

func TestCtrlZSuspendsUnderAShellWithJobControl(t *testing.T) {
	bash, err := exec.LookPath("bash")
	if err != nil {
		t.Skip("this needs bash")
	}
	cmd := program(t.TempDir())
	start := cmd.Path + " --demo\r"
	cmd.Path, cmd.Args = bash, []string{"bash", "--norc", "-i"}
	cmd.Env = append(cmd.Env, "PS1=outer:")
	s := startPromptScreen(t, cmd, 200, 40)
	s.press("", "outer:")
	s.press(start, "/>")
	s.press("pw"+ctrlZ, "outer:")
	assert.Contains(t, s.Text(), "Stopped")
	s.press("fg\r", "/> pw")
	s.press("\t\r", "/> pwd / />")
	s.press("!echo waiting; read line\r", "line waiting")
	s.press(ctrlZ, "outer:")
	s.press("fg\r", "--demo")
	s.press("\r", "/>")
}

func TestTabInsideAFilter(t *testing.T) {
	server := apitest.Start()
	defer server.Close()
	server.AddFile("/Papers/a", `{"status":"in review","cost centre":"O'Neil","year":2025}`)
	server.AddFile("/Papers/b", `{"status":"signed"}`)
	s := startPromptScreen(t, against(server, program(t.TempDir())), 100, 24)
	s.press("", "/>")
	for _, step := range [][2]string{
		{"-w 'me\tst\t = \"in\t and number(meta.y\t) in [1, \t", `-w 'meta.status = "in review" and number(meta.year) in [1, 2025`},
		{"-w ''" + left + "not meta.cos\t != \t", `-w 'not meta."cost centre" != "O'\''Neil"'`},
		{"-w \"meta.status = si\t", `-w "meta.status = \"signed\"`},
		{"--where meta.st\t=s\t", `--where 'meta.status="signed"'`},
		{"-w 'meta.status = \"\t", `"in review" "signed" /> find -w 'meta.status = "`},
		{"--in pa\t", "--in Papers/"},
	} {
		s.press("\x05"+ctrlU+"find "+step[0], step[1])
	}
}
