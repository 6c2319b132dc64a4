//go:build unix

package main

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

const (
	ctrlC, ctrlD, ctrlR, ctrlU, ctrlZ = "\x03", "\x04", "\x12", "\x15", "\x1a"
	left, up, deleteKey               = "\x1b[D", "\x1b[A", "\x1b[3~"
)

func promptAt(t *testing.T, width uint16, paths ...string) (*terminal, *apitest.Server) {
	t.Helper()
	server := apitest.Start()
	t.Cleanup(server.Close)
	for _, path := range paths {
		server.AddFile(path, `{"status":"in review"}`)
	}
	term := startTerminal(t, against(server, program(t.TempDir())), width)
	assert.Contains(t, unwrapped(term.awaitPrompt()), server.URL+", as user of company")
	return term, server
}

func TestWithoutSettingsThePromptOpensTheSample(t *testing.T) {
	term := startTerminal(t, program(t.TempDir()), 80)
	assert.Contains(t, unwrapped(term.awaitPrompt()), "so this is the sample")
	assert.Contains(t, term.run("serch x"), `did you mean "search"?`)
	assert.Contains(t, term.run("ls --json"), `"type":"folder"`)
	assert.Contains(t, term.run("ls"), "\nFinance/ ", "a flag must not outlive its line")
	assert.Contains(t, term.run("help cd"), "cd [FOLDER]")
	term.send(ctrlD)
	assert.Equal(t, 0, term.exitCode())
}

func TestTabRewritesTheWord(t *testing.T) {
	term, _ := promptAt(t, 80, "/Reports 2025/Q1/a;touch $(x).pdf", "/Reports 2025/Q1/-rf")
	term.run("cd rep\tq\t")
	assert.Equal(t, "/Reports 2025/Q1\n", term.run("pw\t"))
	assert.Equal(t, "/Reports 2025/Q1/a;touch $(x).pdf\n", term.run("stat A\t--out\tpa\t"))
	assert.Contains(t, term.run("ls -m sta\tin\t"), "%2  a;touch")
	require.NoError(t, os.Mkdir(filepath.Join(term.cmd.Dir, "My Files"), 0o700))
	assert.Contains(t, unwrapped(term.run("download --dry-run ./-\tmy\t")), "-> My Files/-rf")
}

func TestLongAndCJKCandidatesInANarrowTerminal(t *testing.T) {
	long := strings.Repeat("long-name-", 8)
	term, _ := promptAt(t, 20, "/"+long+"1/a", "/"+long+"2/a", "/報告書の一覧と詳しい説明の資料/a", "/報告会/a")
	term.send("cd \t")
	term.await("long-name-long-nam…")
	term.send("報\t\t")
	term.await("報告会/")
	term.run("書\t")
	assert.Equal(t, "/報告書の一覧と詳しい説明の資料\n", term.run("pwd"))
}

func TestASlowServerBlocksNeitherTabNorCtrlC(t *testing.T) {
	term, server := promptAt(t, 80, "/A/a")
	release, asked := make(chan struct{}), make(chan bool, 10)
	defer close(release)
	server.Before(func(http.ResponseWriter, apitest.Request) bool {
		asked <- true
		<-release
		return true
	})
	assert.Equal(t, "/\n", term.run("ls \t"+ctrlU+"pwd"))
	<-asked
	term.send("ls\r")
	<-asked
	term.send(ctrlC)
	assert.Contains(t, term.awaitPrompt(), "interrupted")
	term.send("half a line" + ctrlC)
	term.awaitPrompt()
	assert.Equal(t, "/\n", term.run("pwd"))
	term.send("exit\r")
	assert.Equal(t, 0, term.exitCode())

	single := startTerminal(t, against(server, program(t.TempDir(), "ls")), 80)
	<-asked
	single.send(ctrlC)
	assert.Equal(t, 130, single.exitCode())
}

func TestKeysThatReadlineGetsWrong(t *testing.T) {
	term, _ := promptAt(t, 80)
	assert.Equal(t, "/\n", term.run(deleteKey+"pw\x00"+ctrlZ+"dx"+left+deleteKey+deleteKey))
	assert.Equal(t, "/\n", term.run("w\x1b[1~p\x1b[4~d"), "Home and End")
	assert.Equal(t, "/\n", term.run("pwd"+left+"\t"), "Tab inside a word")
}

func TestPastedLinesWaitForEnter(t *testing.T) {
	term, _ := promptAt(t, 80, "/A/a")
	assert.Equal(t, "/\n", term.run("\x1b[200~cd A\rpwd\r\x1b[201~"+ctrlU+"pwd"))
	assert.Equal(t, "/A\n", term.run("\x1b[200~cd\tA\r\n# a note\rpwd\r\x1b[201~"))
}

func TestHistoryIsPrivateAndOutlivesThePrompt(t *testing.T) {
	home := t.TempDir()
	first := startPrompt(t, home, 80, "--demo")
	first.run("cd /Legal; pwd")
	first.run(" cd /HR")
	first.run("cd /Finance; pwd")
	path := filepath.Join(home, ".local/state/unique-cli/history")
	saved, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, "# unique-cli history 1\ncd /Legal; pwd\ncd /Finance; pwd\n", string(saved))
	for name, mode := range map[string]os.FileMode{path: 0o600, filepath.Dir(path): 0o700} {
		info, err := os.Stat(name)
		require.NoError(t, err)
		assert.Equal(t, mode, info.Mode().Perm())
	}
	second := startPrompt(t, home, 80, "--demo")
	assert.Equal(t, "/Finance\n", second.run(up))
	assert.Equal(t, "/Legal\n", second.run(ctrlR+"legal"))
	assert.Contains(t, second.run("history"), "2  cd /Finance; pwd")
}

func TestConfirmationAndChildrenGetTheirOwnInput(t *testing.T) {
	term := startPrompt(t, t.TempDir(), 80, "--demo")
	for _, exchange := range [][2]string{{"n\r", "nothing was changed"}, {ctrlC, "interrupted"}, {"y\r", "2 done"}} {
		term.send("rm -m year=2023 -f /Finance\r")
		assert.Contains(t, term.await("[y/N] "), "This will delete 2 files")
		term.send(exchange[0])
		term.await(running)
		assert.Contains(t, term.awaitPrompt(), exchange[1])
	}
	term.send("!read line; echo got-$line\r")
	term.await(running)
	term.send("hello\r")
	assert.Contains(t, term.awaitPrompt(), "got-hello")
	assert.Equal(t, "/Clients/fee-schedule.md\n", term.run("find | head -1"))
}

func TestLongOutputGoesThroughThePager(t *testing.T) {
	cmd := program(t.TempDir(), "--demo")
	cmd.Env = append(cmd.Env, "PAGER=head -1 | sed s/^/paged:/; stty -echo -opost </dev/tty")
	term := startTerminal(t, cmd, 80)
	term.awaitPrompt()
	assert.Regexp(t, `^paged: +PATH.*\n$`, term.run("find"))
	assert.NotContains(t, term.run("ls"), "paged:")
	assert.Regexp(t, `\sopost`, term.run("!stty -a"))
}

func TestADumbTerminalGetsPlainLines(t *testing.T) {
	cmd := program(t.TempDir(), "--demo")
	cmd.Env = append(cmd.Env, "TERM=dumb", "PAGER=sed s/^/paged:/")
	term := startTerminal(t, cmd, 80)
	screen := term.await("/> ")
	for _, step := range []struct{ keys, want, next string }{
		{"clear; search budget; find\r", "/Clients/fee-schedule.md", "/> "},
		{"serch\r", "did you mean", "/> "},
		{"half a line" + ctrlC, "\n", "/> "},
		{"rm -m year=2023 -f /Finance\r", "This will delete 2 files", "[y/N] "},
		{ctrlC, "interrupted", "/> "},
		{"rm -m year=2023 -f /Finance\r", "This will delete 2 files", "[y/N] "},
		{"y\r", "2 done", "/> "},
		{"!read line; echo got-$line\rhello\r", "got-hello", "/> "},
		{"history\r", "2  serch", "/> "},
	} {
		term.send(step.keys)
		printed := term.await(step.next)
		assert.Contains(t, printed, step.want)
		screen += printed
	}
	assert.NotContains(t, screen, "\x1b")
	assert.NotContains(t, screen, "paged:")
	term.send(ctrlD)
	assert.Equal(t, 0, term.exitCode())
}

func TestADumbTerminalGetsNoProgress(t *testing.T) {
	const longerThanTheQuietStart = 400 * time.Millisecond
	server := apitest.Start()
	defer server.Close()
	server.Fill("/A", 150)
	server.Before(func(http.ResponseWriter, apitest.Request) bool {
		time.Sleep(longerThanTheQuietStart)
		return false
	})
	cmd := against(server, program(t.TempDir(), "du", "-s"))
	cmd.Env = append(cmd.Env, "TERM=dumb")
	assert.NotContains(t, startTerminal(t, cmd, 80).await("150 files"), "\x1b")
}

func TestOnATerminalMatchesAreHighlighted(t *testing.T) {
	term := startTerminal(t, program(t.TempDir(), "--demo", "search", "budgets", "-l", "1"), 80)
	term.await("\x1b[93mbudget\x1b[0m")
	assert.Equal(t, 0, term.exitCode())
}

func TestASlowCrawlShowsProgress(t *testing.T) {
	server := apitest.Start()
	defer server.Close()
	server.Fill("/A", 150)
	release := make(chan struct{})
	finish := sync.OnceFunc(func() { close(release) })
	defer finish()
	server.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if strings.Contains(r.Body, `"skip":99`) {
			<-release
		}
		return false
	})
	term := startTerminal(t, against(server, program(t.TempDir(), "du", "-s")), 80)
	term.await("Listing files 100 of 150")
	finish()
	term.await("\r\x1b[K")
	term.await("150 files")
}

func TestThePromptWithoutAUsableHome(t *testing.T) {
	server := apitest.Start()
	defer server.Close()
	dir := t.TempDir()
	for _, home := range unusableHomes(t, dir) {
		cmd := against(server, program(dir))
		cmd.Env = append(cmd.Env, "HOME="+home)
		term := startTerminal(t, cmd, 80)
		assert.NotContains(t, term.awaitPrompt(), "error")
		assert.Equal(t, "/\n", term.run("pwd"))
		assert.Equal(t, "/\n", term.run(up))
	}
}
