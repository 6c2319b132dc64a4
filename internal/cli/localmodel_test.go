package cli

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

// startModelServer answers like Ollama under base, and gives its address and the body of the last completion.
func startModelServer(t *testing.T, base string) (string, *atomic.Pointer[string]) {
	var last atomic.Pointer[string]
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name := range r.Header {
			assert.Contains(t, []string{"Accept-Encoding", "Content-Length", "Content-Type", "User-Agent"}, name)
		}
		switch r.URL.Path {
		case base + "/models":
			apitest.Answer(w, http.StatusOK, `{"data":[{"id":"nomic-embed-text"},{"id":"llama"}]}`)
		case base + "/chat/completions":
			body, _ := io.ReadAll(r.Body)
			last.Store(new(string(body)))
			apitest.Answer(w, http.StatusOK, citingCompletion)
		default:
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL, &last
}

func TestALocalDirectoryAnswersWithALocalModel(t *testing.T) {
	h := withPlatform(t)
	require.NoError(t, os.WriteFile("plan.md", []byte("The budget is five."), 0o600))
	t.Setenv(localserver.ModelNameVariable, "")
	t.Setenv(localserver.ModelURLVariable, "")
	_, stderr := h.exits(exitFailed, "--local", ".", "ask", "budget")
	assert.Contains(t, stderr, "set UNIQUE_LOCAL_MODEL_URL")

	for _, c := range []struct{ base, given string }{{"/v1", ""}, {"/v1", "/v1/"}, {"/v1", "/v1/chat/completions"}, {"/openai", "/openai"}} {
		address, last := startModelServer(t, c.base)
		t.Setenv(localserver.ModelURLVariable, address+c.given)
		assert.Contains(t, h.ok("--local", ".", "ask", "budget", "--temperature", "0"), "[source1] plan.md")
		assert.JSONEq(t, `["llama",0,false]`, gjson.Get(*last.Load(), "[model,temperature,stream]").Raw)
		assert.Contains(t, *last.Load(), "The budget is five.")
		assert.Equal(t, []string{"nomic-embed-text", "llama"}, h.lines("--local", ".", "models"))
	}
}

func TestAServedStorePassesEveryModelRouteOn(t *testing.T) {
	address, last := startModelServer(t, "/v1")
	store, err := local.Demo(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = store.Close() })
	options := localserver.Options{Model: localserver.ModelOptions{URL: address, Name: "qwen"}, Report: func(write func()) { write() }}
	h := newHarness(t, apitest.InFrontOf(localserver.ForOthers(store, options)))

	h.ok("complete", "hello")
	assert.Equal(t, "qwen", gjson.Get(*last.Load(), "model").Str)
	id := gjson.Get(h.ok("message", "create", "About Basel", "--chat", "c", "--assistant", "a", "-o", "jsonl"), "id").Str
	_, stderr := h.exits(0, "search", "And there?", "--rewrite", "--chat", "c")
	assert.Contains(t, stderr, "searching for: budget")
	assert.Contains(t, *last.Load(), "assistant: About Basel")

	h.ok(streamInto(id, "--start-text", "So: ", "--debug-info", "{}", "--model-timeout", "1m")...)
	stored := h.ok("message", "get", id, "--chat", "c", "-o", "jsonl")
	assert.JSONEq(t, `["So: budget <sup>1</sup>",[[1]]]`, gjson.Get(stored, "[text,references.#.originalIndex]").Raw)
}

func TestAFailingModelServerIsAskedOnceAndKeepsItsSecret(t *testing.T) {
	h := withPlatform(t)
	for cause, fail := range map[string]http.HandlerFunc{
		"answered 500: out of memory": func(w http.ResponseWriter, _ *http.Request) {
			apitest.Answer(w, http.StatusInternalServerError, `{"error":"out of memory"}`)
		},
		"answered 401: bad [hidden] at": func(w http.ResponseWriter, r *http.Request) {
			_, password, _ := r.BasicAuth()
			apitest.Answer(w, http.StatusUnauthorized, `{"error":{"message":"bad `+password+` at `+r.RequestURI+`"}}`)
		},
		"redirect": func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, "/other", http.StatusTemporaryRedirect)
		},
		"without a completion": func(w http.ResponseWriter, _ *http.Request) { apitest.Answer(w, http.StatusOK, "<html>") },
		"gave no reply":        func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
		"time limit of 1s ran out": func(_ http.ResponseWriter, r *http.Request) {
			_, _ = io.Copy(io.Discard, r.Body)
			<-r.Context().Done()
		},
	} {
		var requests atomic.Int32
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			requests.Add(1)
			fail(w, r)
		}))
		t.Setenv(localserver.ModelURLVariable, strings.Replace(server.URL, "//", "//me:sesame1@", 1)+"/sesame2?key=sesame3")
		_, stderr := h.exits(exitFailed, "--local", ".", "complete", "hello", "--model", "m", "--model-timeout", "1s", "--verbose")
		server.Close()
		assert.Contains(t, stderr, cause)
		assert.NotContains(t, stderr, "sesame")
		assert.EqualValues(t, 1, requests.Load(), cause)
	}
	for _, address := range []string{"ftp://me:sesame@127.0.0.1", "http://me:sesame/x@127.0.0.1", "http://127.0.0.1:1/sesame@127.0.0.1"} {
		t.Setenv(localserver.ModelURLVariable, address)
		_, stderr := h.exits(exitFailed, "--local", ".", "models")
		assert.Contains(t, stderr, "must be an http or https address")
		assert.NotContains(t, stderr, "sesame")
	}
}
