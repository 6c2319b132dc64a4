package output

import (
	"encoding/json"
	"fmt"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/text/layout"
)

// Messages prints the messages of a chat.
type Messages struct {
	p       *Printer
	records *Records[api.Message]
}

// NewMessages fails for a format that messages do not have.
func NewMessages(p *Printer) (Messages, error) {
	records, err := NewRecords[api.Message](p, "id", "chatId", "role", "createdAt", "text")
	return Messages{p: p, records: records}, err
}

// Print prints them all.
func (m Messages) Print(messages ...api.Message) {
	for _, message := range messages {
		message.References = append([]json.RawMessage{}, message.References...)
		m.records.Add(message)
		if m.p.Format != Text {
			continue
		}
		m.p.Line(fmt.Sprintf("%s  %s  %s", m.p.Palette.Paint(layout.Strong, message.Role), m.p.Palette.Paint(layout.Faint, message.ID), layout.Escape(Date(message.CreatedAt))))
		for line := range strings.Lines(layout.EscapeBlock(message.Text)) {
			m.p.Line("  " + strings.TrimSuffix(line, "\n"))
		}
	}
	m.records.Close()
}
