package answer

import (
	"encoding/json"
	"fmt"
	"net/http"
	"testing"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCitationsAsModelsWriteThem(t *testing.T) {
	assert.Equal(t, []int{1, 2, 3, 10}, citations("a [source10] b [Source 2, source1] c [source1, 3] d [4] source5"))
}

func TestFitKeepsTheBestHitsWhole(t *testing.T) {
	for size, want := range map[int][]string{
		2: {"äö"}, 3: {"äöü"}, 6: {"äöü"}, 7: {"äöü", "four"}, 8: {"äöü", "four", "x"}, 100: {"äöü", "four", "x"},
	} {
		hits := []api.Hit{{Text: "äöü"}, {Text: "four"}, {Text: "x"}}
		var kept []string
		for _, hit := range Fit(hits, size) {
			kept = append(kept, hit.Text)
		}
		assert.Equal(t, want, kept, size)
		assert.Equal(t, "äöü", hits[0].Text, "the caller's hit is not cut")
	}
}

func twoSources() []api.Hit {
	return []api.Hit{
		{ID: "cont_a", ChunkID: "chunk_1", Key: "lease.pdf : 5,6", Text: "The rent is 900.", URL: "https://example.org/lease"},
		{ID: "cont_b", ChunkID: "chunk_2", Title: "Terms", Text: "It is due monthly."},
	}
}

func startModel(t *testing.T, status int, says string) (*apitest.Server, api.Chat) {
	server := apitest.Start()
	t.Cleanup(server.Close)
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		return apitest.Answer(w, status, fmt.Sprintf(`{"choices":[{"message":{"content":%q}}]}`, says))
	})
	return server, api.New(server.Settings(), api.Options{})
}

func TestAskTellsCitedSourcesFromInventedOnes(t *testing.T) {
	for says, want := range map[string]struct{ cited, invented []int }{
		"I do not know.":                        {},
		"900 [source2], monthly [source1, 2].":  {cited: []int{1, 2}},
		"900 [source0] [source2] and [source3]": {cited: []int{2}, invented: []int{0, 3}},
	} {
		_, model := startModel(t, http.StatusOK, says)
		answer, err := Ask(t.Context(), model, api.ModelSettings{}, Question{Text: "How much?"}, twoSources())
		require.NoError(t, err)
		assert.Equal(t, Answer{Completion: api.Completion{Text: says}, Cited: want.cited, Invented: want.invented}, answer)
	}

	_, model := startModel(t, http.StatusForbidden, "")
	_, err := Ask(t.Context(), model, api.ModelSettings{}, Question{Text: "How much?"}, twoSources())
	assert.Equal(t, http.StatusForbidden, api.StatusOf(err))
}

func TestThePromptNumbersItsSourcesAndDropsEarlierCitations(t *testing.T) {
	server, model := startModel(t, http.StatusOK, "900")
	earlier := []api.Turn{{Role: "user", Content: "What is [source1]?"}, {Role: "assistant", Content: "A lease[Source 1, 2]."}}
	_, err := Ask(t.Context(), model, api.ModelSettings{}, Question{Text: "How much?", Earlier: earlier}, twoSources())
	require.NoError(t, err)

	var sent struct {
		Messages []api.Turn `json:"messages"`
	}
	require.NoError(t, json.Unmarshal([]byte(server.Requests("POST")[0].Body), &sent))
	assert.Equal(t, []api.Turn{
		{Role: "system", Content: groundRules},
		{Role: "user", Content: "What is [source1]?"},
		{Role: "assistant", Content: "A lease."},
		{Role: "user", Content: "[source1] lease.pdf\nThe rent is 900.\n\n[source2] Terms\nIt is due monthly.\n\nQuestion: How much?"},
	}, sent.Messages)
}

func TestAStreamsSourcesCountFromZeroAsItsContextDoes(t *testing.T) {
	stream := Grounded(api.Stream{}, Question{Text: "How much?"}, twoSources())
	require.Len(t, stream.Messages, 2)
	assert.Regexp(t, `(?s)^\[source0\] lease.pdf\n.*\[source1\] Terms\n`, stream.Messages[1].Content)
	assert.Equal(t, []api.Reference{
		{ID: "cont_a", ChunkID: "chunk_1", Key: "lease.pdf : 5,6", Title: "lease.pdf", URL: "https://example.org/lease"},
		{ID: "cont_b", ChunkID: "chunk_2", Key: "Terms", Title: "Terms"},
	}, stream.Context)
}

func TestAStreamWithoutSourcesIsAPlainConversation(t *testing.T) {
	earlier := api.Turn{Role: "assistant", Content: "Hello"}
	stream := Grounded(api.Stream{ChatID: "chat_1"}, Question{Text: "Why?", Earlier: []api.Turn{earlier}}, nil)
	assert.Equal(t, api.Stream{ChatID: "chat_1", Messages: []api.Turn{earlier, {Role: "user", Content: "Why?"}}}, stream)
}
