package cli

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/kb/answer"
	"unique-cli/internal/testutil/apitest"
)

const (
	completionsRoute = "POST /openai/chat/completions"
	streamsRoute     = "POST /integrated/chat/stream-completions"
	rewritesRoute    = "POST /search/search-string"
	citingCompletion = `{"model":"llama","choices":[{"message":{"role":"assistant","content":"budget [source1]"},"finish_reason":"stop"}]}`
)

func withAnsweringPlatform(t *testing.T) harness {
	h := withSample(t)
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		body, ours := map[string]string{
			completionsRoute: citingCompletion,
			streamsRoute:     `{"message":{"id":"m2","text":"done"}}`,
			rewritesRoute:    `{"searchString":"budget"}`,
		}[r.Route]
		return ours && apitest.Answer(w, http.StatusOK, body)
	})
	return h
}

func streamInto(messageID string, more ...string) []string {
	return append([]string{"message", "stream", "budget", "--chat", "c", "--assistant", "a", "--user-message", "m1", "--assistant-message", messageID}, more...)
}

func TestModelSettingsAreSentOnlyWhenAskedFor(t *testing.T) {
	h := withAnsweringPlatform(t)
	for _, command := range []struct {
		route string
		args  []string
	}{
		{completionsRoute, []string{"complete", "hello"}},
		{completionsRoute, []string{"ask", "budget"}},
		{streamsRoute, streamInto("m2")},
	} {
		h.ok(append(command.args, "--timeout", "30")...)
		for _, field := range []string{"options", "timeout", "model", "debugInfo"} {
			assert.Empty(t, h.sent(command.route, field))
		}
		h.ok(append(command.args, "--temperature", "0", "--model-timeout", "8")...)
		assert.JSONEq(t, `{"temperature":0}`, h.sent(command.route, "options"))
		assert.Equal(t, "8000", h.sent(command.route, "timeout"))
		for _, bad := range []string{"--temperature=NaN", "--temperature=-1", "--temperature=2.1", "--model-timeout=0", "--model-timeout=25h"} {
			h.exits(exitUsage, append(command.args, bad)...)
		}
	}
	h.ok(streamInto("m2", "--debug-info", `{"run": 12345678901234567890}`)...)
	assert.Contains(t, h.sent(streamsRoute, "debugInfo"), `"run":12345678901234567890`)
	for _, bad := range []string{"null", "[]", "{"} {
		h.exits(exitUsage, streamInto("m2", "--debug-info", bad)...)
	}
}

func TestATimeLimitOutlastsAShorterTimeout(t *testing.T) {
	h := withAnsweringPlatform(t)
	assert.Contains(t, h.ok("complete", "hello", "--timeout", "1ns", "--model-timeout", "1m"), "budget")
}

func TestEarlierTurnsAreSpelledAsEachRouteWantsThem(t *testing.T) {
	h := withAnsweringPlatform(t)
	h.ok("message", "create", "Zürich?", "--chat", "c", "--assistant", "a", "--role", "user")
	h.ok("message", "create", "Yes[source3].", "--chat", "c", "--assistant", "a")
	for _, file := range []string{
		h.ok("message", "list", "--chat", "c", "--json"),
		h.ok("message", "list", "--chat", "c", "-o", "jsonl"),
		"\uFEFF{\"role\":\"User\",\"content\":\"Zürich?\"}\r\n\r\n{\"role\":\"assistant\",\"text\":\"Yes[source3].\"}\r\n{\"role\":\"assistant\",\"text\":null}",
		`{"messages":[{"role":"user","content":[{"type":"text","text":"Zürich?"}]},{"role":"assistant","content":"Yes[source3]."}]}`,
	} {
		h.stdin = file
		h.ok("complete", "Why?", "--messages", "-", "--system", "Be brief.")
		assert.JSONEq(t, `[{"role":"system","content":"Be brief."},{"role":"user","content":"Zürich?"},
			{"role":"assistant","content":"Yes[source3]."},{"role":"user","content":"Why?"}]`, h.sent(completionsRoute, "messages"))
		h.ok("ask", "Why?", "--rewrite", "--messages", "-")
		assert.JSONEq(t, `[{"role":"user","text":"Zürich?"},{"role":"assistant","text":"Yes[source3]."}]`, h.sent(rewritesRoute, "messages"))
		assert.Contains(t, h.sent(completionsRoute, "messages"), `"content":"Yes."`, "an old citation means another passage")
	}
	require.NoError(t, os.WriteFile("turns.json", []byte(`[{"role":"user","content":"Hi"}]`), 0o600))
	h.ok("search", "Why?", "--rewrite", "--messages", "turns.json")
	assert.JSONEq(t, `[{"role":"user","text":"Hi"}]`, h.sent(rewritesRoute, "messages"))
	h.ok("complete", "--messages", "turns.json")
	assert.JSONEq(t, `[{"role":"user","content":"Hi"}]`, h.sent(completionsRoute, "messages"))
	h.exits(exitUsage, "search", "Why?", "--messages", "turns.json")
	h.exits(exitUsage, "complete", "-", "--messages", "-")
	h.exits(exitUsage, "complete", "--messages", "-")
}

func TestBadTurnsNeverReachTheModel(t *testing.T) {
	h := withAnsweringPlatform(t)
	for _, bad := range []struct{ file, cause string }{
		{"", "it is empty"},
		{strings.Repeat(" ", answer.MaxTurnsSize+1), "limit of 4 MiB"},
	} {
		h.stdin = bad.file
		_, stderr := h.exits(exitFailed, "complete", "Why?", "--messages", "-")
		assert.Contains(t, stderr, bad.cause)
	}
	assert.Empty(t, h.Requests(completionsRoute))
}
