package local

import (
	"context"

	"unique-cli/internal/api"
)

// Message is a row of messages, in the form of a reply.
type Message struct {
	ID         string    `json:"id"`
	Object     string    `json:"object"`
	ChatID     string    `json:"chatId"`
	Role       string    `json:"role"`
	Text       nullable  `json:"text"`
	References api.Value `json:"references"`
	CreatedAt  string    `json:"createdAt"`
	UpdatedAt  string    `json:"updatedAt"`
}

// MessageChange is new content for a message. A nil Text, or References that are no list, change nothing.
type MessageChange struct {
	Text       *string
	References api.Value
}

func (t *txn) messages(where string, args ...any) (found []Message) {
	m := Message{Object: "message"}
	t.each("SELECT id, chat_id, role, text, refs, created_at, updated_at FROM messages WHERE "+where+" ORDER BY number", args,
		[]any{&m.ID, &m.ChatID, &m.Role, &m.Text, &m.References, &m.CreatedAt, &m.UpdatedAt}, func() { found = append(found, m) })
	return found
}

func (t *txn) message(chatID, id string) (Message, error) {
	if chatID == "" {
		return Message{}, badRequest("chatId is required")
	}
	found := t.messages("chat_id = ? AND id = ?", chatID, id)
	if len(found) == 0 {
		return Message{}, notFound("message", id)
	}
	return found[0], nil
}

func (t *txn) writeMessage(chatID, id string, change MessageChange) (Message, error) {
	if change.Text != nil {
		t.exec("UPDATE messages SET text = ?, updated_at = ? WHERE id = ?", *change.Text, now(), id)
	}
	if change.References.Type() == "list" {
		t.exec("UPDATE messages SET refs = ?, updated_at = ? WHERE id = ?", string(change.References), now(), id)
	}
	return t.message(chatID, id) // with a wrong chat id this fails, and the updates are rolled back
}

// Messages lists the messages of a chat, the oldest first.
func (s *Store) Messages(ctx context.Context, chatID string) (found []Message, err error) {
	err = s.view(ctx, func(t *txn) error {
		found = t.messages("chat_id = ?", chatID)
		return nil
	})
	return found, err
}

// Message finds a message of a chat.
func (s *Store) Message(ctx context.Context, chatID, id string) (m Message, err error) {
	err = s.view(ctx, func(t *txn) error {
		m, err = t.message(chatID, id)
		return err
	})
	return m, err
}

// CreateMessage takes any chat id: a chat exists once it has a message.
func (s *Store) CreateMessage(ctx context.Context, chatID, role string, change MessageChange) (m Message, err error) {
	err = s.update(ctx, func(t *txn) error {
		id := newID("msg_")
		t.exec("INSERT INTO messages (id, chat_id, role, text, refs, created_at, updated_at) VALUES (?1, ?2, ?3, '', '[]', ?4, ?4)", id, chatID, role, now())
		m, err = t.writeMessage(chatID, id, change)
		return err
	})
	return m, err
}

// EditMessage changes a message of a chat, and gives it as it then is.
func (s *Store) EditMessage(ctx context.Context, chatID, id string, change MessageChange) (m Message, err error) {
	err = s.update(ctx, func(t *txn) error {
		m, err = t.writeMessage(chatID, id, change)
		return err
	})
	return m, err
}

// DeleteMessage deletes a message of a chat.
func (s *Store) DeleteMessage(ctx context.Context, chatID, id string) error {
	return s.update(ctx, func(t *txn) error {
		if _, err := t.message(chatID, id); err != nil {
			return err
		}
		t.exec("DELETE FROM messages WHERE id = ?", id)
		return nil
	})
}
