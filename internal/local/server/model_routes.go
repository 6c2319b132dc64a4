package server

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

const rewriteRules = "Turn the user's last question into a query for a keyword search of documents. " +
	"Use the conversation to spell out what the question refers to. Keep its language. Reply with the query alone, on one line."

type searchStringRequest struct {
	Prompt   string `json:"prompt"`
	ChatID   string `json:"chatId"`
	Model    string `json:"languageModel"`
	Messages []struct {
		Role string `json:"role"`
		Text string `json:"text"`
	} `json:"messages"`
}

type searchStringReply struct {
	ID     string `json:"id"`
	Object string `json:"object"`
	Text   string `json:"searchString"`
}

// searchString does not translate into English as the platform does, since this store matches words and not meanings.
func (s routes) searchString(r *http.Request) (searchStringReply, error) {
	body, err := readBody[searchStringRequest](r)
	if err != nil {
		return searchStringReply{}, err
	}
	if strings.TrimSpace(body.Prompt) == "" {
		return searchStringReply{}, badRequest("prompt is required")
	}
	var conversation strings.Builder
	for _, turn := range body.Messages {
		fmt.Fprintf(&conversation, "%s: %s\n", turn.Role, turn.Text)
	}
	if body.ChatID != "" && len(body.Messages) == 0 {
		messages, err := s.store.Messages(r.Context(), body.ChatID)
		if err != nil {
			return searchStringReply{}, err
		}
		for _, m := range messages {
			fmt.Fprintf(&conversation, "%s: %s\n", strings.ToLower(m.Role), m.Text)
		}
	}
	text, err := s.completeText(r.Context(), completionRequest{
		Model:    body.Model,
		Messages: []api.Value{turnValue("system", rewriteRules), turnValue("user", conversation.String()+"Question: "+body.Prompt)},
	})
	return searchStringReply{ID: local.IDFor("search_", rand.Text()), Object: "search.search-string", Text: strings.Join(strings.Fields(text), " ")}, err
}

func turnValue(role, content string) api.Value {
	return `{"role":` + api.TextValue(role) + `,"content":` + api.TextValue(content) + `}`
}

type streamRequest struct {
	completionRequest
	ChatID    string          `json:"chatId"`
	MessageID string          `json:"assistantMessageId"`
	StartText string          `json:"startText"`
	Context   []api.Reference `json:"searchContext"`
}

type streamReply struct {
	Message   local.Message `json:"message"`
	ToolCalls []api.Value   `json:"toolCalls"`
}

// streamCompletion writes the answer when it is whole, since there is no page to stream to.
func (s routes) streamCompletion(r *http.Request) (streamReply, error) {
	reply := streamReply{ToolCalls: []api.Value{}}
	if _, err := newModelServer(s.model.URL); err != nil {
		return reply, err
	}
	if s.store.ReadOnly() {
		return reply, local.Refuse(http.StatusMethodNotAllowed, "%v", local.ErrReadOnly)
	}
	body, err := readBody[streamRequest](r, "assistantId", "userMessageId", "debugInfo")
	if err != nil {
		return reply, err
	}
	// A wrong id should fail before the model has spent minutes.
	if _, err := s.store.Message(r.Context(), body.ChatID, body.MessageID); err != nil {
		return reply, err
	}
	text, err := s.completeText(r.Context(), body.completionRequest)
	if err != nil {
		return reply, err
	}
	text, references := linkSources(text, body.Context)
	encoded, err := json.Marshal(references)
	if err != nil {
		return reply, err
	}
	text = body.StartText + text
	reply.Message, err = s.store.EditMessage(r.Context(), body.ChatID, body.MessageID, local.MessageChange{Text: &text, References: api.Value(encoded)})
	return reply, err
}

type messageReference struct {
	Name           string `json:"name"`
	URL            string `json:"url"`
	SequenceNumber int    `json:"sequenceNumber"`
	OriginalIndex  []int  `json:"originalIndex"`
	SourceID       string `json:"sourceId"`
	Source         string `json:"source"`
}

// linkSources turns each [sourceN] into the footnote of a reference to the source at index N.
func linkSources(text string, sources []api.Reference) (string, []messageReference) {
	references := []messageReference{}
	for i, source := range sources {
		citation := fmt.Sprintf("[source%d]", i)
		if !strings.Contains(text, citation) {
			continue
		}
		number := len(references) + 1
		text = strings.ReplaceAll(text, citation, fmt.Sprintf("<sup>%d</sup>", number))
		references = append(references, messageReference{
			Name: cmp.Or(source.Title, source.Key), URL: cmp.Or(source.URL, "unique://content/"+source.ID),
			SequenceNumber: number, OriginalIndex: []int{i}, SourceID: source.ID + "_" + source.ChunkID, Source: "local",
		})
	}
	return text, references
}
