// Package webhook signs, verifies, receives and sends the platform's events.
package webhook

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// The limits on an event.
const (
	DefaultTolerance = 5 * time.Minute
	MaxBodySize      = 1 << 20
)

const (
	signatureHeader = "X-Unique-Signature"
	createdAtHeader = "X-Unique-Created-At"
)

// Event is the envelope of a webhook.
type Event struct {
	ID        string `json:"id"`
	Version   Loose  `json:"version"`
	Name      string `json:"event"`
	CreatedAt Loose  `json:"createdAt"`
	UserID    string `json:"userId"`
	CompanyID string `json:"companyId"`

	Payload json.RawMessage `json:"payload"`
}

// Loose is a field that arrives as a string or a number.
type Loose string

// UnmarshalJSON takes either.
func (m *Loose) UnmarshalJSON(data []byte) error {
	*m = Loose(strings.Trim(string(data), `"`))
	return nil
}

// IsIngestion reports an event after which the knowledge base's files differ.
func (e Event) IsIngestion() bool { return strings.HasPrefix(e.Name, "unique.ingestion.") }

// Sign gives the hex HMAC-SHA256 of a raw body.
func Sign(secret string, body []byte) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write(body)
	return hex.EncodeToString(mac.Sum(nil))
}

// Verifier checks deliveries.
type Verifier struct {
	Secret string
	// Tolerance of 0 checks no time, as in the vendor's SDK.
	Tolerance time.Duration
}

// ErrSignature means that the body was not signed with this secret.
var ErrSignature = errors.New("the signature does not match: check the secret, and that the body is byte for byte what was sent")

// Verify checks the signature in constant time, and then the times. Anyone can
// rewrite the header, so the signed createdAt in the body must be fresh too.
func (v Verifier) Verify(body []byte, signature, createdAt string, now time.Time) (Event, error) {
	if !hmac.Equal([]byte(strings.ToLower(signature)), []byte(Sign(v.Secret, body))) {
		return Event{}, ErrSignature
	}
	if err := v.checkTime("the created-at header", createdAt, now); err != nil {
		return Event{}, err
	}
	var event Event
	if err := json.Unmarshal(body, &event); err != nil {
		return Event{}, fmt.Errorf("the body is signed, but is not an event: %w", err)
	}
	return event, v.checkTime("the body's createdAt", string(event.CreatedAt), now)
}

func (v Verifier) checkTime(what, value string, now time.Time) error {
	if v.Tolerance == 0 {
		return nil
	}
	at, err := time.Parse(time.RFC3339, value)
	if seconds, errSeconds := strconv.ParseInt(value, 10, 40); errSeconds == nil {
		at = time.Unix(seconds, 0)
	} else if err != nil {
		return fmt.Errorf("%s is missing or not a time in Unix seconds", what)
	}
	age := now.Sub(at).Round(time.Second)
	switch {
	case age > v.Tolerance:
		return fmt.Errorf("%s is %s old, outside the tolerance of %s", what, age, v.Tolerance)
	case age < -v.Tolerance:
		return fmt.Errorf("%s is %s in the future, outside the tolerance of %s", what, age.Abs(), v.Tolerance)
	}
	return nil
}
