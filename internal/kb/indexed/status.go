package indexed

import (
	"cmp"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

// Reason is why a search misses a file, or some of its text. It is "" for a file that a search sees in full.
type Reason string

// The reasons, as they are printed.
const (
	Failed   Reason = "failed"
	OnTheWay Reason = "on the way"
	NoText   Reason = "no text"
	Skipped  Reason = "skipped"
	Expired  Reason = "expired"
	// With these two, a search sees only some of the file, or perhaps the wrong letters.
	PartlyRead Reason = "in part"
	Guessed    Reason = "encoding"
)

// Our own states, for where the platform's would not tell what is wrong.
const (
	stateNoText  = "NO_TEXT"
	stateExpired = "EXPIRED"
	// stateUnknown is for a file that the server lists, but gives neither text nor a state for.
	stateUnknown = "UNKNOWN"
)

// Status says whether a search can see a file.
type Status struct {
	File   entry.Entry
	Reason Reason
	// State is the platform's ingestionState, or one of ours such as NO_TEXT.
	State string
	// Detail is the cause in words, if the server gives one.
	Detail  string
	HasText bool
	// Err is why the server could not be asked. Nothing is then known about the file.
	Err error
}

// Unfinished reports a file whose ingestion has failed or not ended, so that some or all of its text may be missing.
func (s Status) Unfinished() bool { return s.Reason == Failed || s.Reason == OnTheWay }

func statusOf(file entry.Entry, indexed api.Indexed, err error) Status {
	if err != nil {
		return Status{File: file, Err: err}
	}
	hasText := indexed.HasText()
	status := Status{File: file, State: indexed.State, Detail: indexed.Note.Detail, HasText: hasText}
	switch {
	case indexed.IsSkipped(file.File):
		status.Reason = Skipped
		status.State = indexed.Config.Mode
		status.Detail = "the folder's settings say: " + indexed.Config.Meaning()
	case strings.HasPrefix(indexed.State, api.StateFailed):
		status.Reason = Failed
	case !indexed.IsDone() && indexed.State != "":
		status.Reason = OnTheWay
	case hasExpired(file.File, indexed):
		status.Reason = Expired
		status.State = stateExpired
	case indexed.Note.State == api.StatePartlyRead:
		status.Reason = PartlyRead
		status.State = indexed.Note.State
	case indexed.Note.State == api.StateGuessedEncoding:
		status.Reason = Guessed
		status.State = indexed.Note.State
	case hasText:
	case indexed.State == "":
		status.Reason = OnTheWay
		status.State = stateUnknown
	default:
		status.Reason = NoText
		status.State = stateNoText
	}
	return status
}

// hasExpired compares both dates with now, since either may lie in the future.
func hasExpired(file *api.File, indexed api.Indexed) bool {
	expiredAt := cmp.Or(indexed.ExpiredAt, file.ExpiredAt)
	due, err := time.Parse(time.RFC3339, cmp.Or(indexed.ExpiresAt, file.ExpiresAt))
	return (expiredAt != "" && !api.IsFuture(expiredAt)) || (err == nil && due.Before(time.Now()))
}
