package local

import (
	"cmp"
	"errors"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/extract"
)

// Problem is what is wrong with a file's text. It is stored as its kind, a colon and the detail.
type Problem string

// The kinds of problem besides those of extract.
const (
	kindNoText       = "no text"
	kindNeedsConvert = "needs converting"
)

func newProblem(kind, detail string) Problem { return Problem(kind + ": " + detail) }

// Kind is an extract.FlawKind, unless the file lacks text.
func (p Problem) Kind() string {
	kind, _, _ := strings.Cut(string(p), ": ")
	return kind
}

// LacksText reports that no text at all could be read.
func (p Problem) LacksText() bool { return p.Kind() == kindNoText || p.Kind() == kindNeedsConvert }

// Detail says what is wrong, in words for the user.
func (p Problem) Detail() string {
	_, detail, _ := strings.Cut(string(p), ": ")
	return detail
}

func problemOfFailure(err error) Problem {
	if errors.Is(err, extract.ErrNeedsConvert) {
		return newProblem(kindNeedsConvert, err.Error())
	}
	return newProblem(kindNoText, err.Error())
}

// problemOfFlaws takes the kind of the gravest flaw, and the details of all.
func problemOfFlaws(flaws []extract.Flaw) Problem {
	var gravest extract.FlawKind
	var details []string
	for _, kind := range []extract.FlawKind{extract.PartlyRead, extract.GuessedEncoding, extract.LeftOut, extract.BadDate, extract.BadMetadata} {
		for _, flaw := range flaws {
			if flaw.Kind == kind {
				gravest = cmp.Or(gravest, kind)
				details = append(details, flaw.Detail)
			}
		}
	}
	if gravest == "" {
		return ""
	}
	return newProblem(string(gravest), strings.Join(details, "; "))
}

// note is the problem as a client gets it, or nil.
func (p Problem) note() *api.IngestionNote {
	states := map[extract.FlawKind]string{extract.PartlyRead: api.StatePartlyRead, extract.GuessedEncoding: api.StateGuessedEncoding}
	if p == "" {
		return nil
	}
	return &api.IngestionNote{State: states[extract.FlawKind(p.Kind())], Detail: p.Detail()}
}
