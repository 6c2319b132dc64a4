package local

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"math/big"
	"time"
)

// Ids for a client of this knowledge base. It has one company, and takes any user.
const (
	CompanyID = "company_local"
	UserID    = "user_local"
	AppID     = "app_local"
)

// The platform's ids end in 24 digits and lower-case letters.
const (
	idLength = 24
	idBase   = 36
)

// newID makes an id like the platform's.
func newID(prefix string) string { return IDFor(prefix, rand.Text()) }

// IDFor gives the same id for the same name on every run.
func IDFor(prefix, name string) string {
	sum := sha256.Sum256([]byte(name))
	digits := new(big.Int).SetBytes(sum[:]).Text(idBase)
	return prefix + digits[len(digits)-idLength:]
}

func timestamp(at time.Time) string { return at.UTC().Format("2006-01-02T15:04:05.000Z") }

func now() string { return timestamp(time.Now()) }

// nullable is text that the platform sends as null when it is empty.
type nullable string

func (n nullable) MarshalJSON() ([]byte, error) {
	if n == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(n))
}
