package server

import (
	"net/http"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

type messageRequest struct {
	ChatID      string    `json:"chatId"`
	AssistantID string    `json:"assistantId"`
	Role        string    `json:"role"`
	Text        *string   `json:"text"`
	References  api.Value `json:"references"`
}

func readMessage(r *http.Request) (messageRequest, error) {
	return readBody[messageRequest](r, "originalText", "gptRequest", "debugInfo", "completedAt")
}

func (m messageRequest) change() local.MessageChange {
	return local.MessageChange{Text: m.Text, References: m.References}
}

func (s routes) listMessages(r *http.Request) (reply list[local.Message], err error) {
	chatID := r.URL.Query().Get("chatId")
	if chatID == "" {
		return reply, badRequest("chatId is required")
	}
	messages, err := s.store.Messages(r.Context(), chatID)
	return listOf(messages), err
}

func (s routes) getMessage(r *http.Request) (local.Message, error) {
	return s.store.Message(r.Context(), r.URL.Query().Get("chatId"), r.PathValue("id"))
}

func (s routes) createMessage(r *http.Request) (m local.Message, err error) {
	body, err := readMessage(r)
	if err != nil {
		return m, err
	}
	if body.AssistantID == "" || (body.Role != "USER" && body.Role != "ASSISTANT" && body.Role != "SYSTEM") {
		return m, badRequest("assistantId is required, and role must be USER, ASSISTANT or SYSTEM")
	}
	return s.store.CreateMessage(r.Context(), body.ChatID, body.Role, body.change())
}

func (s routes) editMessage(r *http.Request) (m local.Message, err error) {
	body, err := readMessage(r)
	if err != nil {
		return m, err
	}
	return s.store.EditMessage(r.Context(), body.ChatID, r.PathValue("id"), body.change())
}

type deletedMessage struct {
	ID      string `json:"id"`
	Object  string `json:"object"`
	Deleted bool   `json:"deleted"`
}

func (s routes) deleteMessage(r *http.Request) (deletedMessage, error) {
	id := r.PathValue("id")
	err := s.store.DeleteMessage(r.Context(), r.URL.Query().Get("chatId"), id)
	return deletedMessage{ID: id, Object: "deleted-object", Deleted: true}, err
}
