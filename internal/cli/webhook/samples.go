package webhook

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"
)

const version = "1.0.0"

// Events lists the events that the platform is known to send.
func Events() []string {
	return []string{
		"unique.chat.user-message.created", "unique.chat.external-module.chosen",
		"unique.ingestion.content.uploaded", "unique.ingestion.content.finished",
	}
}

// FullName finds a known event by its name or by its last parts, such as user-message.created.
func FullName(name string) (full string, known bool) {
	for _, event := range Events() {
		if strings.HasSuffix("."+event, "."+name) {
			return event, true
		}
	}
	return name, false
}

// Sample makes the body of a known event, with a new id.
func Sample(name string, now time.Time) ([]byte, error) {
	payload := `{"contentId":"cont_sample"}` // the payloads of ingestion events are not documented
	switch name {
	case "unique.chat.user-message.created":
		payload = `{"chatId":"chat_sample","assistantId":"assistant_sample","text":"What is the budget for 2025?"}`
	case "unique.chat.external-module.chosen":
		// The documents spell it chatid, and the vendor's toolkit reads chatId.
		payload = fmt.Sprintf(`{"name":"sample-module","description":"A sample module","configuration":{},`+
			`"chatid":"chat_sample","chatId":"chat_sample","assistantId":"assistant_sample",`+
			`"userMessage":{"id":"msg_user","text":"What is the budget for 2025?","createdAt":%[1]q},`+
			`"assistantMessage":{"id":"msg_assistant","createdAt":%[1]q}}`, now.UTC().Format("2006-01-02T15:04:05.000Z"))
	}
	return json.Marshal(Event{
		ID:        "evt_" + strings.ToLower(rand.Text()),
		Version:   version,
		Name:      name,
		CreatedAt: StringOrNumber(strconv.FormatInt(now.Unix(), 10)),
		UserID:    "user_sample",
		CompanyID: "company_sample",
		Payload:   json.RawMessage(payload),
	})
}
