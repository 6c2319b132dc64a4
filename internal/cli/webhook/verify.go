// Package webhook signs, verifies, receives and sends the platform's events.
package webhook

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"strings"
	"time"
)

// The limits on an event.
const (
	DefaultTolerance = 5 * time.Minute
	MaxBodySize      = 16 << 20
)

const (
	signatureHeader = "X-Unique-Signature"
	createdAtHeader = "X-Unique-Created-At"
	idHeader        = "X-Unique-Id"
)

// Event is the envelope of a webhook.
type Event struct {
	ID        string         `json:"id"`
	Version   StringOrNumber `json:"version"`
	Name      string         `json:"event"`
	CreatedAt StringOrNumber `json:"createdAt"`
	UserID    string         `json:"userId"`
	CompanyID string         `json:"companyId"`

	Payload json.RawMessage `json:"payload"`
}

// StringOrNumber is the text of a field that arrives in either form.
type StringOrNumber string

// UnmarshalJSON takes either. A null counts as left out.
func (m *StringOrNumber) UnmarshalJSON(data []byte) error {
	if string(data) != "null" {
		*m = StringOrNumber(strings.Trim(string(data), `"`))
	}
	return nil
}

// IsIngestion reports an event after which the knowledge base's files differ.
func (e Event) IsIngestion() bool { return strings.HasPrefix(e.Name, "unique.ingestion.") }

// Sign gives the hex HMAC-SHA256 of a raw body.
func Sign(secret string, body []byte) string {
	mac := newMAC(secret)
	mac.Write(body)
	return hex.EncodeToString(mac.Sum(nil))
}

func newMAC(secret string) hash.Hash { return hmac.New(sha256.New, []byte(secret)) }

// matches compares a hex signature with what mac has read, in constant time.
func matches(mac hash.Hash, signature string) bool {
	given, err := hex.DecodeString(signature)
	return err == nil && hmac.Equal(given, mac.Sum(nil))
}

// Verifier checks deliveries.
type Verifier struct {
	Secret string
	// Tolerance of 0 checks no time, as in the vendor's SDK.
	Tolerance time.Duration
}

// ErrSignature means that the body was not signed with this secret.
var ErrSignature = errors.New("the signature does not match: check the secret, and that the body is byte for byte what was sent")

// Verify checks the signature, and then the time in the header and any in the body.
func (v Verifier) Verify(body []byte, signature, createdAt string, now time.Time) (Event, error) {
	mac := newMAC(v.Secret)
	mac.Write(body)
	if !matches(mac, signature) {
		return Event{}, ErrSignature
	}
	event, err := parseEvent(body)
	if err != nil {
		return Event{}, err
	}
	if err := v.checkTimesAreReadable(event, createdAt); err != nil {
		return Event{}, err
	}
	return event, v.checkAge(event, createdAt, now)
}

// parseEvent reads a signed body. If a field has an unexpected type, it gives the other fields with the error.
func parseEvent(body []byte) (Event, error) {
	var event Event
	if !bytes.HasPrefix(bytes.TrimSpace(body), []byte("{")) {
		return event, errors.New("the body is signed, but is not an event: it is not a JSON object")
	}
	if err := json.Unmarshal(body, &event); err != nil {
		return event, fmt.Errorf("the body is signed, but is not an event: %w", err)
	}
	return event, nil
}

func isFieldOfOtherType(err error) bool {
	_, ok := errors.AsType[*json.UnmarshalTypeError](err)
	return ok
}
