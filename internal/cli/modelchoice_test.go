package cli

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

// useOllama lists some models, of which "vectors" cannot chat and "copy" runs elsewhere. It gives those that were asked so far.
func useOllama(t *testing.T, answer string, models ...string) (asked func() []string) {
	requests := make(chan string, 100)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		model := gjson.GetBytes(body, "model").Str
		switch {
		case r.URL.Path == "/v1/models":
			apitest.Answer(w, http.StatusOK, `{"data":[{"owned_by":"library","id":"`+strings.Join(models, `"},{"id":"`)+`"}]}`)
		case r.URL.Path == "/api/tags":
			apitest.Answer(w, http.StatusOK, `{"models":[{"name":"copy","remote_host":"https://models.example"},{"name":"llama"}]}`)
		case model == "vectors":
			requests <- model
			apitest.Answer(w, http.StatusBadRequest, `{"error":{"message":"\"vectors\" does not support chat"}}`)
		default:
			requests <- model
			apitest.Answer(w, http.StatusOK, fmt.Sprintf(`{"choices":[{"message":{"content":%q}}]}`, answer))
		}
	}))
	t.Cleanup(server.Close)
	t.Setenv(localserver.ModelURLVariable, server.URL)
	t.Setenv(localserver.ModelNameVariable, "")
	return func() (names []string) {
		for len(requests) > 0 {
			names = append(names, <-requests)
		}
		return names
	}
}

func TestACloudModelIsUsedOnlyByName(t *testing.T) {
	h := withPlatform(t)
	require.NoError(t, os.WriteFile("plan.md", []byte("The budget is five."), 0o600))
	unfit := []string{"gpt-oss:120b-cloud", "glm-4.6:cloud", "kimi:1t:CLOUD", "copy", "bge-m3:latest"}
	asked := useOllama(t, "Five [source1]", append(unfit, "vectors", "nextcloud-help:7b", "llama")...)
	_, stderr := h.exits(0, "--local", ".", "ask", "budget")
	assert.Equal(t, []string{"vectors", "nextcloud-help:7b"}, asked())
	assert.Contains(t, stderr, `asking the model "nextcloud-help:7b"`)

	asked = useOllama(t, "Five [source1]", unfit...)
	_, stderr = h.exits(exitFailed, "--local", ".", "ask", "budget")
	assert.Contains(t, stderr, "cloud models aside")
	assert.Empty(t, asked())

	_, stderr = h.exits(0, "--local", ".", "ask", "budget", "--model", "glm-4.6:cloud")
	assert.Contains(t, stderr, "leave this machine")
	assert.Equal(t, []string{"glm-4.6:cloud"}, asked())
}

func TestAModelsThoughtsAreNoPartOfItsAnswer(t *testing.T) {
	h := withPlatform(t)
	require.NoError(t, os.WriteFile("plan.md", []byte("The budget is five."), 0o600))
	for reply, want := range map[string]string{
		"\n<think>Is it [source9]?</think>Five [source1]": "Five [source1]",
		"Is it [source9]?\n</think>\n\nFive [source1]":    "Five [source1]",
		"Write <think>x</think>\nfirst [source1]":         "Write <think>x</think>\nfirst [source1]",
	} {
		useOllama(t, reply, "llama")
		stdout, stderr := h.exits(0, "--local", ".", "ask", "budget", "--json")
		assert.Equal(t, want, gjson.Get(stdout, "answer").Str)
		assert.NotContains(t, stderr, "warning")
	}
	useOllama(t, "<think>Is it", "llama")
	_, stderr := h.exits(exitFailed, "--local", ".", "ask", "budget")
	assert.Contains(t, stderr, "only its thoughts")
}
