package local

import (
	"net/http"

	"unique-cli/internal/api"
)

type message struct {
	ID         string    `json:"id"`
	Object     string    `json:"object"`
	ChatID     string    `json:"chatId"`
	Role       string    `json:"role"`
	Text       nullable  `json:"text"`
	References api.Value `json:"references"`
	CreatedAt  string    `json:"createdAt"`
	UpdatedAt  string    `json:"updatedAt"`
}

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

func (t *txn) messages(where string, args ...any) (found []message) {
	m := message{Object: "message"}
	t.each("SELECT id, chat_id, role, text, refs, created_at, updated_at FROM messages WHERE "+where+" ORDER BY number", args,
		[]any{&m.ID, &m.ChatID, &m.Role, &m.Text, &m.References, &m.CreatedAt, &m.UpdatedAt}, func() { found = append(found, m) })
	return found
}

func (t *txn) message(chatID, id string) (message, error) {
	if chatID == "" {
		return message{}, badRequest("chatId is required")
	}
	found := t.messages("chat_id = ? AND id = ?", chatID, id)
	if len(found) == 0 {
		return message{}, notFound("message", id)
	}
	return found[0], nil
}

func (t *txn) writeMessage(id string, body messageRequest) (message, error) {
	if body.Text != nil {
		t.exec("UPDATE messages SET text = ?, updated_at = ? WHERE id = ?", *body.Text, now(), id)
	}
	if body.References.Type() == "list" {
		t.exec("UPDATE messages SET refs = ?, updated_at = ? WHERE id = ?", string(body.References), now(), id)
	}
	return t.message(body.ChatID, id) // with a wrong chat id this fails, and the updates are rolled back
}

func (s *Store) listMessages(r *http.Request) (reply list[message], err error) {
	chatID := r.URL.Query().Get("chatId")
	if chatID == "" {
		return reply, badRequest("chatId is required")
	}
	err = s.view(r.Context(), func(t *txn) error {
		reply = listOf(t.messages("chat_id = ?", chatID))
		return nil
	})
	return reply, err
}

func (s *Store) getMessage(r *http.Request) (m message, err error) {
	err = s.view(r.Context(), func(t *txn) error {
		m, err = t.message(r.URL.Query().Get("chatId"), r.PathValue("id"))
		return err
	})
	return m, err
}

// createMessage takes any chat id: a chat exists once it has a message.
func (s *Store) createMessage(r *http.Request) (m message, err error) {
	body, err := readMessage(r)
	if err != nil {
		return m, err
	}
	if body.AssistantID == "" || (body.Role != "USER" && body.Role != "ASSISTANT" && body.Role != "SYSTEM") {
		return m, badRequest("assistantId is required, and role must be USER, ASSISTANT or SYSTEM")
	}
	err = s.update(r.Context(), func(t *txn) error {
		id := newID("msg_")
		t.exec("INSERT INTO messages (id, chat_id, role, text, refs, created_at, updated_at) VALUES (?1, ?2, ?3, '', '[]', ?4, ?4)", id, body.ChatID, body.Role, now())
		m, err = t.writeMessage(id, body)
		return err
	})
	return m, err
}

func (s *Store) editMessage(r *http.Request) (m message, err error) {
	body, err := readMessage(r)
	if err != nil {
		return m, err
	}
	err = s.update(r.Context(), func(t *txn) error {
		m, err = t.writeMessage(r.PathValue("id"), body)
		return err
	})
	return m, err
}

type deletedMessage struct {
	ID      string `json:"id"`
	Object  string `json:"object"`
	Deleted bool   `json:"deleted"`
}

func (s *Store) deleteMessage(r *http.Request) (deletedMessage, error) {
	id := r.PathValue("id")
	err := s.update(r.Context(), func(t *txn) error {
		if _, err := t.message(r.URL.Query().Get("chatId"), id); err != nil {
			return err
		}
		t.exec("DELETE FROM messages WHERE id = ?", id)
		return nil
	})
	return deletedMessage{ID: id, Object: "deleted-object", Deleted: true}, err
}
