package answer

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
)

func TestEverySpellingOfAConversation(t *testing.T) {
	const question, reply = `{"role":"user","content":"a\nb"}`, `{"role":"assistant","content":"c"}`
	want := []api.Turn{{Role: "user", Content: "a\nb"}, {Role: "assistant", Content: "c"}}
	for name, text := range map[string]string{
		"an array":              "[" + question + "," + reply + "]",
		"one on each line":      question + "\r\n\r\n" + reply + "\n",
		"under messages":        `{"model":"m","messages":[` + question + "," + reply + "]}",
		"a chat's messages":     `{"data":[{"role":"USER","text":"a\nb"},` + reply + `,{"role":"ASSISTANT","text":null}]}`,
		"a list of parts":       `{"role":"user","content":[{"type":"text","text":"a"},{"text":"b"}]}` + reply,
		"content and same text": question + `{"role":"assistant","content":"c","text":"c"}`,
		"a turn with own data":  question + `{"role":"assistant","content":"c","data":[1]}`,
		"a blank turn":          question + `{"role":"user","content":" \n"}` + reply,
	} {
		turns, err := ParseTurns(text)
		require.NoError(t, err, name)
		assert.Equal(t, want, turns, name)
	}
	turns, err := ParseTurns("[]")
	require.NoError(t, err)
	assert.Empty(t, turns)
}

func TestBadTurnsAreNamed(t *testing.T) {
	for _, bad := range []struct{ text, cause string }{
		{"", "it is empty"},
		{"{\"role\":\"user\",\"text\":\"a\"}\n\nuser: b\n", "line 3 is not valid JSON"},
		{"[\n{\"role\":\"user\",\n\"text\":\"a\"\n", "line 3 is not valid JSON"},
		{`[{"role":"tool","content":"a"}]`, `turn 1: the role must be system, user or assistant, not "tool"`},
		{`[{"role":"user","message":"a"}]`, `neither "content" nor "text"`},
		{`[{"role":"user","content":"a","text":"b"}]`, "differ"},
		{`[{"role":"user","content":""},{"role":"user","content":7}]`, `turn 2: "content" must be a string`},
		{`[{"role":"user","content":[{"type":"image_url"}]}]`, "not text"},
		{`["a"]`, "it has no role"},
		{strings.Repeat("[", 1<<20), "exceeded max depth"},
	} {
		_, err := ParseTurns(bad.text)
		assert.ErrorContains(t, err, bad.cause)
	}
}
