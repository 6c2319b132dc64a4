//go:build unix

package cli

import (
	"fmt"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
)

// brokenOnce fails its first write as a closed pipe does, and takes the output of the commands after that.
type brokenOnce struct {
	rest   strings.Builder
	broken bool
}

func (w *brokenOnce) Write(p []byte) (int, error) {
	if !w.broken {
		w.broken = true
		return 0, syscall.EPIPE
	}
	return w.rest.Write(p)
}

func TestAllResultsAfterABrokenPipeAreAllOrAnError(t *testing.T) {
	const files = 300
	h := withPlatform(t)
	for n := range files {
		file := h.AddFile(fmt.Sprintf("/A/%s%d.txt", strings.Repeat("long", 60), n), "")
		file.Text = "x"
		file.State = "FAILED_TIMEOUT"
	}
	run := func(script string) (code, lines int, stderr string) {
		var out brokenOnce
		var errOut strings.Builder
		code = Run(t.Context(), "test", []string{"-c", script}, Streams{In: strings.NewReader(""), Out: &out, Err: &errOut})
		return code, strings.Count(out.rest.String(), "\n"), errOut.String()
	}
	for _, command := range []string{"grep x", "grep -l x", "status"} {
		code, lines, stderr := run(command + "; find --in %* -o ids")
		assert.Equal(t, exitFailed, code, command)
		assert.Zero(t, lines, command)
		assert.Contains(t, stderr, "was cut", command)
		_, lines, _ = run(command + "; find --in %1 -o ids")
		assert.Equal(t, 1, lines, command)
	}
	for _, command := range []string{"find", "find --json", "find -o jsonl", "find -o csv", "search x -l 1000", "search x -l 1000 -o paths"} {
		_, lines, _ := run(command + "; find --in %* -o ids")
		assert.Equal(t, files, lines, command)
	}
}
