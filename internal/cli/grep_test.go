package cli

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

const textRoute = "POST /content/search"

func withEveryState(t *testing.T) harness {
	h := withPlatform(t)
	h.AddFile("/A/match.pdf", "").Text = "one\nto Acme\fAG \x1b[2J\fAcme AG"
	h.AddFile("/A/other.pdf", "").Text = "nothing"
	h.AddFile("/A/picture.png", "").Text = ""
	h.AddFile("/B/expired.pdf", "").ExpiredAt = "2024-01-01T00:00:00Z"
	h.AddFile("/B/queued.pdf", "").State = "INGESTION_CHUNKING"
	failed := h.AddFile("/B/failed.pdf", "")
	failed.State = "FAILED_TIMEOUT"
	failed.Text = ""
	return h
}

func TestGrepSaysWhatItCouldNotSearch(t *testing.T) {
	h := withEveryState(t)
	stdout, stderr := h.exits(0, "grep", "Acme AG", "/A")
	require.Equal(t, "/A/match.pdf:1:to Acme AG \\x1b[2J\n/A/match.pdf:3:Acme AG\n", stdout)
	require.Contains(t, stderr, "1 file without text")

	stdout, stderr = h.exits(exitPartial, "grep", "-L", "Acme")
	require.Equal(t, "/A/other.pdf\n/B/expired.pdf\n", stdout)
	require.Contains(t, stderr, "/B/failed.pdf (FAILED_TIMEOUT)")
	require.Contains(t, stderr, "/B/queued.pdf (INGESTION_CHUNKING)")
	require.Equal(t, []string{"/A/match.pdf:2", "/A/other.pdf:0"}, h.lines("grep", "-c", "Acme", "/A"))
}

func TestStatusGivesEachReason(t *testing.T) {
	require.Equal(t, []string{
		"no text     /A/picture.png",
		"expired     /B/expired.pdf",
		"failed      /B/failed.pdf  (FAILED_TIMEOUT)",
		"on the way  /B/queued.pdf  (INGESTION_CHUNKING)",
	}, withEveryState(t).lines("status"))
}

func TestABadFileCostsGrepOnlyItself(t *testing.T) {
	for name, reply := range map[string]struct {
		status int
		body   string
	}{"refused": {http.StatusForbidden, "{}"}, "left out": {http.StatusOK, "[]"}} {
		t.Run(name, func(t *testing.T) {
			h := withPlatform(t)
			var want strings.Builder
			files := h.Fill("/A", 300)
			bad := files[170]
			for _, file := range files {
				if file != bad {
					fmt.Fprintf(&want, "/A/%s\n", file.Key)
				}
			}
			h.Shuffle()
			h.answer(textRoute, bad.ID, reply.status, reply.body)
			stdout, stderr := h.exits(exitPartial, "grep", "-L", "Acme")
			require.Equal(t, want.String(), stdout)
			require.Contains(t, stderr, bad.Key)
			require.Less(t, len(h.Requests(textRoute)), 60)
		})
	}
}

func TestGrepGivesUpOnAServerThatFailsEveryFile(t *testing.T) {
	h := withPlatform(t)
	h.Fill("/A", 1000)
	h.answer(textRoute, "", http.StatusNotImplemented, "{}")
	stdout, stderr := h.exits(exitPartial, "grep", "file", "--json")
	require.Equal(t, "[]\n", stdout)
	require.Contains(t, stderr, "1000 of 1000 files could not be read")
	require.Less(t, len(h.Requests(textRoute)), 100)
}

func TestGrepStopsWhenItsReaderLeaves(t *testing.T) {
	h := newHarness(t, apitest.Start())
	h.Fill("/A", 2000)
	reader, stdout, err := os.Pipe()
	require.NoError(t, err)
	defer stdout.Close()
	require.NoError(t, reader.Close())
	var stderr strings.Builder
	require.Zero(t, Run(t.Context(), "test", []string{"grep", "file"}, Streams{In: strings.NewReader(""), Out: stdout, Err: &stderr}))
	require.Empty(t, stderr.String())
	require.Less(t, len(h.Requests(textRoute)), 20)
}
