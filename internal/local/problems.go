package local

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/extract"
)

// problem is what is wrong with a file's text. It is stored as its kind, a colon and the detail.
type problem string

// The kinds of problem besides those of extract.
const (
	kindNoText       = "no text"
	kindNeedsConvert = "needs converting"
)

func newProblem(kind, detail string) problem { return problem(kind + ": " + detail) }

func (p problem) kind() string {
	kind, _, _ := strings.Cut(string(p), ": ")
	return kind
}

func (p problem) detail() string {
	_, detail, _ := strings.Cut(string(p), ": ")
	return detail
}

func problemOfFailure(err error) problem {
	if errors.Is(err, extract.ErrNeedsConvert) {
		return newProblem(kindNeedsConvert, err.Error())
	}
	return newProblem(kindNoText, err.Error())
}

// problemOfFlaws takes the kind of the gravest flaw, and the details of all.
func problemOfFlaws(flaws []extract.Flaw) problem {
	var gravest extract.FlawKind
	var details []string
	for _, kind := range []extract.FlawKind{extract.PartlyRead, extract.GuessedEncoding, extract.BadMetadata} {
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
func (p problem) note() *api.IngestionNote {
	states := map[extract.FlawKind]string{extract.PartlyRead: api.StatePartlyRead, extract.GuessedEncoding: api.StateGuessedEncoding}
	if p == "" {
		return nil
	}
	return &api.IngestionNote{State: states[extract.FlawKind(p.kind())], Detail: p.detail()}
}

// troubled is a file with a problem.
type troubled struct {
	path    string
	problem problem
}

// countProblems gives the one line that every run prints, or "".
func countProblems(files []troubled) string {
	counts := map[string]int{}
	convertible := 0
	for _, f := range files {
		counts[f.problem.kind()]++
		if strings.Contains(f.problem.detail(), "--convert") {
			convertible++
		}
	}
	var parts []string
	count := func(number int, what string) {
		if number > 0 {
			parts = append(parts, fmt.Sprintf("%d file(s) %s", number, what))
		}
	}
	count(counts[kindNoText]+counts[kindNeedsConvert], "without text")
	count(counts[string(extract.PartlyRead)], "only partly read")
	count(counts[string(extract.GuessedEncoding)], "in a guessed encoding (--encoding names it)")
	unreadMetadata := counts[string(extract.BadMetadata)]
	count(unreadMetadata, "with unread front matter")
	line := strings.Join(parts, ", ")
	if len(files) == 1 {
		return line + ": /" + files[0].path + ": " + files[0].problem.detail()
	}
	if convertible > 0 {
		line += fmt.Sprintf("; --convert may read %d of them", convertible)
	}
	switch {
	case len(files) == 0:
		return ""
	case unreadMetadata > 0:
		return line + "; --verbose names them"
	}
	return line + "; 'status' names them"
}

// reportProblems tells the user what searches cannot see. Every run does so, and so it is brief.
func (s *Store) reportProblems(files []troubled, notes []string) {
	if line := countProblems(files); line != "" {
		s.options.Note(line)
	}
	for _, f := range files {
		s.options.Log("/" + f.path + ": " + f.problem.detail())
	}
	// Skipped links and bad rows of the sheet are no files, so status cannot name them.
	const mostNotes = 3
	for i, note := range notes {
		if i < mostNotes {
			s.options.Note(note)
		} else {
			s.options.Log(note)
		}
	}
	if len(notes) > mostNotes {
		s.options.Note(fmt.Sprintf("and %d more such notes; --verbose lists them", len(notes)-mostNotes))
	}
}
