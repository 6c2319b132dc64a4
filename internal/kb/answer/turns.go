package answer

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tidwall/gjson"

	"unique-cli/internal/api"
)

// MaxTurnsSize bounds a file of turns. It is about a million tokens, which few models take.
const MaxTurnsSize = 4 << 20

const turnExample = `{"role": "user", "content": "Hello"}`

// ParseTurns reads a conversation: a JSON array of turns, one turn on each line, or an object with
// the array under "messages" or "data". It drops turns with empty text, such as a chat's unanswered message.
func ParseTurns(text string) ([]api.Turn, error) {
	items, err := turnItems(text)
	if err != nil {
		return nil, err
	}
	var turns []api.Turn
	for i, item := range items {
		turn, err := parseTurn(item)
		if err != nil {
			return nil, fmt.Errorf("turn %d: %w", i+1, err)
		}
		if strings.TrimSpace(turn.Content) != "" {
			turns = append(turns, turn)
		}
	}
	return turns, nil
}

func turnItems(text string) ([]gjson.Result, error) {
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("it is empty; write [] for no turns")
	}
	var items []gjson.Result
	decoder := json.NewDecoder(strings.NewReader(text))
	for {
		start := int(decoder.InputOffset())
		var raw json.RawMessage
		err := decoder.Decode(&raw)
		if errors.Is(err, io.EOF) {
			return items, nil
		}
		if err != nil {
			return nil, fmt.Errorf("line %d is not valid JSON (%w): expected an array of turns such as %s, or one on each line", faultyLine(text, start), err, turnExample)
		}
		value := gjson.ParseBytes(raw)
		for _, key := range []string{"messages", "data"} {
			if inner := value.Get(key); inner.IsArray() && !value.Get("role").Exists() {
				value = inner
			}
		}
		items = append(items, value.Array()...) // a lone turn counts as an array of one
	}
}

// faultyLine finds the fault in the value that begins at start. A Decoder's own offsets leave out some white space.
func faultyLine(text string, start int) int {
	end := len(text)
	err := json.Unmarshal([]byte(text[start:]), new(json.RawMessage))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		end = min(start+int(syntax.Offset), end)
	}
	return 1 + strings.Count(strings.TrimRight(text[:end], "\n"), "\n")
}

func parseTurn(item gjson.Result) (api.Turn, error) {
	if !item.IsObject() || !item.Get("role").Exists() {
		return api.Turn{}, errors.New("it has no role: expected an object such as " + turnExample)
	}
	written := item.Get("role").String()
	role := strings.ToLower(strings.TrimSpace(written))
	if role != "system" && role != "user" && role != "assistant" {
		return api.Turn{}, fmt.Errorf("the role must be system, user or assistant, not %.40q", written)
	}
	if !item.Get("content").Exists() && !item.Get("text").Exists() {
		return api.Turn{}, errors.New(`it has neither "content" nor "text"`)
	}
	turn := api.Turn{Role: role}
	for _, key := range []string{"content", "text"} {
		text, err := turnText(item.Get(key))
		switch {
		case err != nil:
			return turn, fmt.Errorf("%q %w", key, err)
		case turn.Content == "":
			turn.Content = text
		case text != "" && text != turn.Content:
			return turn, errors.New(`its "content" and "text" differ: keep one`)
		}
	}
	return turn, nil
}

// turnText also reads OpenAI's list of parts, if all of them are text.
func turnText(value gjson.Result) (string, error) {
	if value.Type == gjson.String || value.Type == gjson.Null {
		return value.Str, nil
	}
	if !value.IsArray() {
		return "", errors.New("must be a string")
	}
	var texts []string
	for _, part := range value.Array() {
		text := part.Get("text")
		if text.Type != gjson.String {
			return "", errors.New("has a part that is not text")
		}
		texts = append(texts, text.Str)
	}
	return strings.Join(texts, "\n"), nil
}
