package api

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// Chat is the part of the platform that reads no file and no folder.
type Chat interface {
	Models(ctx context.Context) ([]string, error)
	Complete(ctx context.Context, settings ModelSettings, turns []Turn) (Completion, error)
	SearchString(ctx context.Context, prompt, chatID string, earlier []Turn) (string, error)
	Messages(ctx context.Context, chatID string) ([]Message, error)
	Message(ctx context.Context, chatID, id string) (Message, error)
	CreateMessage(ctx context.Context, draft MessageDraft) (Message, error)
	EditMessage(ctx context.Context, chatID, id, text string) (Message, error)
	DeleteMessage(ctx context.Context, chatID, id string) error
	StreamCompletion(ctx context.Context, stream Stream) (Message, error)
}

// Turn is one message of a prompt.
type Turn struct {
	Role    string `json:"role"`
	Content string `json:"content"`
}

// ModelSettings choose a model and say how it answers. A field that is not set is left to the server.
type ModelSettings struct {
	Model   string       `json:"model,omitempty"`
	Options ModelOptions `json:"options,omitzero"`
	// TimeLimitMS is how long the server lets the model take, in milliseconds.
	TimeLimitMS int64 `json:"timeout,omitempty"`
}

// ModelOptions are what the server passes on to the model.
type ModelOptions struct {
	// Temperature is a pointer because 0 is a value.
	Temperature *float64 `json:"temperature,omitempty"`
}

func (s ModelSettings) timeLimit() time.Duration {
	return time.Duration(s.TimeLimitMS) * time.Millisecond
}

// Completion is a model's answer.
type Completion struct {
	Text  string
	Model string
	// CutShort is the reason, if the model did not finish.
	CutShort string
}

// Complete asks a model.
func (c *Client) Complete(ctx context.Context, settings ModelSettings, turns []Turn) (Completion, error) {
	r := request{method: http.MethodPost, path: "/openai/chat/completions", slow: true, body: struct {
		Messages []Turn `json:"messages"`
		ModelSettings
	}{turns, settings}}
	var reply struct {
		Model   string `json:"model"`
		Choices []struct {
			Message      Turn   `json:"message"`
			FinishReason string `json:"finish_reason"`
		} `json:"choices"`
	}
	if err := c.callModel(ctx, r, settings.timeLimit(), &reply); err != nil {
		return Completion{}, err
	}
	if len(reply.Choices) == 0 || reply.Choices[0].Message.Content == "" {
		return Completion{}, fmt.Errorf("%s: the model gave no answer", r)
	}
	choice := reply.Choices[0]
	completion := Completion{Text: WithoutThoughts(choice.Message.Content), Model: reply.Model}
	if choice.FinishReason == "length" || choice.FinishReason == "content_filter" {
		completion.CutShort = choice.FinishReason
	}
	if completion.Text == "" {
		return Completion{}, fmt.Errorf("%s: the model gave only its thoughts, and no answer", r)
	}
	return completion, nil
}

// WithoutThoughts drops what a model thinks aloud before it answers. Tags within the answer stay, since it may quote them.
func WithoutThoughts(text string) string {
	thoughts, answer, _ := strings.Cut(text, "</think>")
	opened := strings.HasPrefix(strings.TrimSpace(text), "<think>")
	// Some servers put the opening tag in the prompt, so the reply has only the closing one, at the end of a line.
	onlyClosed := strings.HasPrefix(answer, "\n") && !strings.Contains(thoughts, "<think>")
	if opened || onlyClosed {
		return WithoutThoughts(strings.TrimSpace(answer))
	}
	return text
}

// Models lists the models' names.
func (c *Client) Models(ctx context.Context) ([]string, error) {
	r := request{method: http.MethodGet, path: "/openai/models"}
	var reply struct {
		Models []string `json:"models"`
	}
	err := c.call(ctx, r, &reply)
	if err == nil && reply.Models == nil {
		err = unexpected(r, "it lacks models")
	}
	return reply.Models, err
}

// SearchString rewrites a question for searching, in the light of a chat or of earlier turns if they are given.
func (c *Client) SearchString(ctx context.Context, prompt, chatID string, earlier []Turn) (string, error) {
	// This route calls a turn's content "text".
	type historyTurn struct {
		Role string `json:"role"`
		Text string `json:"text"`
	}
	history := make([]historyTurn, len(earlier))
	for i, turn := range earlier {
		history[i] = historyTurn{Role: turn.Role, Text: turn.Content}
	}
	r := request{method: http.MethodPost, path: "/search/search-string", slow: true, body: struct {
		Prompt   string        `json:"prompt"`
		ChatID   string        `json:"chatId,omitempty"`
		Messages []historyTurn `json:"messages,omitempty"`
	}{prompt, chatID, history}}
	var reply struct {
		Text string `json:"searchString"`
	}
	err := c.call(ctx, r, &reply)
	if err == nil && reply.Text == "" {
		err = unexpected(r, "it lacks searchString")
	}
	return reply.Text, err
}

// Message is a message in a chat.
type Message struct {
	ID         string            `json:"id"`
	ChatID     string            `json:"chatId"`
	Role       string            `json:"role"`
	Text       string            `json:"text"`
	References []json.RawMessage `json:"references"`
	CreatedAt  string            `json:"createdAt"`
}

// MessageDraft is a new message, or with ChatID and Text alone an edit.
type MessageDraft struct {
	ChatID      string `json:"chatId"`
	AssistantID string `json:"assistantId,omitempty"`
	Role        string `json:"role,omitempty"`
	Text        string `json:"text"`
}

func inChat(chatID string) url.Values { return url.Values{"chatId": {chatID}} }

// Messages lists a chat's messages.
func (c *Client) Messages(ctx context.Context, chatID string) ([]Message, error) {
	var reply list[Message]
	err := c.call(ctx, request{method: http.MethodGet, path: "/messages", query: inChat(chatID), holdsText: true}, &reply)
	return reply.items, err
}

// Message gives one message.
func (c *Client) Message(ctx context.Context, chatID, id string) (Message, error) {
	return c.message(ctx, request{method: http.MethodGet, path: route("/messages/%s", id), query: inChat(chatID)})
}

// CreateMessage adds a message. It is never sent twice.
func (c *Client) CreateMessage(ctx context.Context, draft MessageDraft) (Message, error) {
	return c.message(ctx, request{method: http.MethodPost, path: "/messages", body: draft, once: true})
}

// EditMessage replaces a message's text.
func (c *Client) EditMessage(ctx context.Context, chatID, id, text string) (Message, error) {
	r := request{method: http.MethodPatch, path: route("/messages/%s", id), body: MessageDraft{ChatID: chatID, Text: text}}
	message, err := c.message(ctx, r)
	if err == nil && strings.TrimSpace(message.Text) != strings.TrimSpace(text) {
		err = fmt.Errorf("%s: the server accepted the change but did not make it", r)
	}
	return message, err
}

// DeleteMessage deletes a message.
func (c *Client) DeleteMessage(ctx context.Context, chatID, id string) error {
	r := request{method: http.MethodDelete, path: route("/messages/%s", id), query: inChat(chatID), goneIsDone: true}
	return c.delete(ctx, r, func() (bool, error) {
		_, err := c.Message(ctx, chatID, id)
		if NotFound(err) {
			return false, nil
		}
		return true, err
	})
}

func (c *Client) message(ctx context.Context, r request) (Message, error) {
	var message Message
	err := c.call(ctx, r, &message)
	if err == nil && message.ID == "" {
		err = unexpected(r, "it holds no message")
	}
	return message, err
}

// Stream asks a model to write its answer into a message of a chat.
type Stream struct {
	ChatID             string      `json:"chatId"`
	AssistantID        string      `json:"assistantId"`
	AssistantMessageID string      `json:"assistantMessageId"`
	UserMessageID      string      `json:"userMessageId"`
	Messages           []Turn      `json:"messages"`
	StartText          string      `json:"startText,omitempty"`
	Context            []Reference `json:"searchContext,omitempty"`
	// DebugInfo is a JSON object that the platform keeps with the message.
	DebugInfo Value `json:"debugInfo,omitempty"`
	ModelSettings
}

// Reference lets the chat's page link a citation to its source.
type Reference struct {
	ID      string `json:"id"`
	ChunkID string `json:"chunkId"`
	Key     string `json:"key"`
	Title   string `json:"title,omitempty"`
	URL     string `json:"url,omitempty"`
}

// StreamCompletion returns the finished message. The stream itself goes to the chat's page.
func (c *Client) StreamCompletion(ctx context.Context, stream Stream) (Message, error) {
	r := request{method: http.MethodPost, path: "/integrated/chat/stream-completions", body: stream, once: true, slow: true}
	var reply struct {
		Message Message `json:"message"`
	}
	err := c.callModel(ctx, r, stream.timeLimit(), &reply)
	if err == nil && reply.Message.ID == "" {
		err = unexpected(r, "it holds no message")
	}
	return reply.Message, err
}

// Roles lists who can have written a message.
func Roles() []string { return []string{"ASSISTANT", "USER", "SYSTEM"} }
