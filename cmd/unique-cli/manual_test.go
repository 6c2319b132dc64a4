//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
)

// The examples of a page run in order, in one shell with a fresh home and an empty directory.
//
//   - In a ```console block, "$ " starts a command. The lines below it are what a pipe gets
//     from its standard output and standard error.
//   - Lines such as "/Legal> ls" are typed at the prompt that the command before them opens,
//     on a terminal of 80 columns. The prompt's banner is not shown.
//   - "…" stands for any text within a line. Alone on a line, it stands for any number of lines.
//   - A command may fail only if it shows an error, or if "echo $?" follows it.
//   - A block that starts like ```csv file=owners.csv is saved under that name.
//   - The addresses in standIns are replaced by ones on loopback.
func TestManual(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	for _, page := range append(pages, "../../README.md") {
		name := filepath.Base(page)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			require.NoError(t, err)
			examples := parseExamples(string(text))
			// browse.md opens with a picture of its output.
			if !slices.Contains([]string{"architecture.md", "browse.md", "commands.md", "performance.md"}, name) {
				assert.True(t, opensWithExample(examples), "no command with its output in the first %d lines", topOfPage)
			}
			if len(examples) > 0 {
				newReader(t, name).follow(examples)
			}
		})
	}
}

// The README's first command is for a checkout, so it is not in a console block.
func TestReadmeFirstCommand(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	require.NoError(t, err)
	line := regexp.MustCompile(`(?m)^go run \./cmd/(unique-cli --demo .*)$`).FindSubmatch(readme)
	require.NotNil(t, line)
	cmd := exec.Command("/bin/sh", "-c", string(line[1]))
	cmd.Env = environment(t.TempDir())
	assert.Contains(t, succeed(t, cmd), "budget-2025.md")
}

func TestShownOutputMustFit(t *testing.T) {
	for _, c := range []struct {
		shown, printed string
		want           bool
	}{
		{"a (cont_…)\n", "a (cont_1)\n", true},
		{"a\n…\nd\n", "a\nb\nc\nd\n", true},
		{"a\n", "a  \n", true},
		{"a\n", "a\nb\n", false},
		{"b\n", "a\nb\n", false},
		{"a…\n", "a\nb\n", false},
		{"a.c\n", "abc\n", false},
		{"", "a\n", false},
	} {
		assert.Equal(t, c.want, fits(c.shown, c.printed), "%q against %q", c.shown, c.printed)
	}
}

// topOfPage is the number of lines that a reader sees without scrolling.
const topOfPage = 30

// example is a shell command, a line typed at the prompt, or a file to save.
type example struct {
	line   int
	typed  string
	folder string // the prompt's folder, for a line typed there
	file   string
	shown  string
}

func parseExamples(page string) (examples []example) {
	command := regexp.MustCompile(`^(?:\$|(/[^>]*)>) (.*)\n`)
	file := regexp.MustCompile("^```\\w+ file=(\\S+)\n")
	inConsole, inFile := false, false
	for i, line := range slices.Collect(strings.Lines(page)) {
		typed := command.FindStringSubmatch(line)
		switch {
		case strings.HasPrefix(line, "```"):
			inConsole, inFile = line == "```console\n", file.MatchString(line)
			if inFile {
				examples = append(examples, example{line: i + 1, file: file.FindStringSubmatch(line)[1]})
			}
		case inConsole && typed != nil:
			examples = append(examples, example{line: i + 1, folder: typed[1], typed: typed[2]})
		case inConsole || inFile:
			examples[len(examples)-1].shown += line
		}
	}
	return examples
}

func opensWithExample(examples []example) bool {
	return slices.ContainsFunc(examples, func(e example) bool {
		ours := e.folder != "" || strings.Contains(e.typed, "unique-cli")
		return e.line <= topOfPage && ours && strings.Trim(e.shown, "…\n") != ""
	})
}

func fits(shown, printed string) bool {
	pattern := ""
	for line := range strings.Lines(shown) {
		if line == "…\n" {
			pattern += `(?:.*\n)*`
			continue
		}
		literal := regexp.QuoteMeta(strings.TrimRight(line, " \n"))
		pattern += strings.ReplaceAll(literal, "…", ".*") + ` *\n`
	}
	return regexp.MustCompile(`\A` + pattern + `\z`).MatchString(printed)
}

// reader follows one page, as a person at a shell would.
type reader struct {
	t        *testing.T
	page     string
	dir      string
	outputs  string
	env      []string
	standIns *strings.Replacer
	keyboard io.Writer
	statuses *bufio.Scanner
	prompt   *terminal
}

func newReader(t *testing.T, page string) *reader {
	r := &reader{t: t, page: page, dir: t.TempDir(), outputs: t.TempDir(), standIns: standIns(t)}
	// Only a request that would leave this machine goes to a proxy.
	proxy := serveForTest(t, func(w http.ResponseWriter, request *http.Request) {
		t.Errorf("an example tried to reach %s", request.Host)
		w.WriteHeader(http.StatusForbidden)
	})
	r.env = append(environment(t.TempDir()), "HTTP_PROXY="+proxy, "HTTPS_PROXY="+proxy, "UNIQUE_OPENER=true")

	shell := exec.Command("/bin/sh")
	shell.Env, shell.Dir = r.env, r.dir
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	keyboard, err := shell.StdinPipe()
	require.NoError(t, err)
	statuses, err := shell.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, shell.Start())
	// Ending the group also ends what a page started with "&".
	end := func() { _ = syscall.Kill(-shell.Process.Pid, syscall.SIGKILL) }
	timer := time.AfterFunc(4*patience, end)
	t.Cleanup(func() {
		timer.Stop()
		end()
		_ = shell.Wait()
	})
	r.keyboard, r.statuses = keyboard, bufio.NewScanner(statuses)
	return r
}

// standIns gives a Unique server that holds the sample, a model server, and a port that is free.
func standIns(t *testing.T) *strings.Replacer {
	store, err := local.Demo(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = store.Close() })
	server := serveForTest(t, localserver.InProcess(store, localserver.ModelOptions{}).ServeHTTP)
	model := serveForTest(t, func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"data": [{"id": "model"}], "choices": [{"message": {"content": "An answer [source1]"}}]}`)
	})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	return strings.NewReplacer(
		"https://unique.example.com", server,
		"http://localhost:11434", model,
		"127.0.0.1:9000", listener.Addr().String(),
	)
}

func serveForTest(t *testing.T, handler http.HandlerFunc) (url string) {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func (r *reader) follow(examples []example) {
	for i, e := range examples {
		e.typed, e.shown = r.standIns.Replace(e.typed), r.standIns.Replace(e.shown)
		var next example
		if i+1 < len(examples) {
			next = examples[i+1]
		}
		switch {
		case e.file != "":
			path := filepath.Join(r.dir, e.file)
			require.NoError(r.t, os.MkdirAll(filepath.Dir(path), 0o700))
			require.NoError(r.t, os.WriteFile(path, []byte(e.shown), 0o600))
		case e.folder != "":
			require.NotNil(r.t, r.prompt, "%s:%d: no prompt is open", r.page, e.line)
			assert.Equal(r.t, e.folder+"\n", r.prompt.run(" pwd"), "%s:%d: the prompt's folder", r.page, e.line)
			r.compare(e, r.prompt.run(e.typed))
		case next.folder != "" && next.line == e.line+1:
			r.openPrompt(e.typed)
		default:
			mayFail := next.typed == "echo $?" || strings.Contains(e.shown, "error: ")
			r.runInShell(e, mayFail)
		}
	}
}

func (r *reader) openPrompt(command string) {
	cmd := exec.Command("/bin/sh", "-c", "exec env "+command)
	cmd.Env, cmd.Dir = r.env, r.dir
	r.prompt = startTerminal(r.t, cmd, 80)
	r.prompt.awaitPrompt()
}

func (r *reader) runInShell(e example, mayFail bool) {
	output := filepath.Join(r.outputs, fmt.Sprint(e.line))
	// The first part gives "$?" back the status of the example before.
	const script = "(exit ${status:-0}); { %s\n} >'%s' 2>&1 </dev/null; status=$?; echo $status\n"
	_, err := fmt.Fprintf(r.keyboard, script, e.typed, output)
	require.NoError(r.t, err)
	require.True(r.t, r.statuses.Scan(), "%s:%d: the shell ended or hung in: %s", r.page, e.line, e.typed)
	if !mayFail {
		assert.Equal(r.t, "0", r.statuses.Text(), "%s:%d: the exit code of: %s", r.page, e.line, e.typed)
	}
	printed := func() string {
		text, err := os.ReadFile(output)
		require.NoError(r.t, err)
		return string(text)
	}
	deadline := time.Now().Add(patience)
	for strings.HasSuffix(e.typed, "&") && !fits(e.shown, printed()) && time.Now().Before(deadline) {
		time.Sleep(10 * time.Millisecond)
	}
	r.compare(e, printed())
}

func (r *reader) compare(e example, printed string) {
	if !fits(e.shown, printed) {
		r.t.Errorf("%s:%d: %s\nThe page shows:\n%sIt printed:\n%s", r.page, e.line, e.typed, e.shown, printed)
	}
}
