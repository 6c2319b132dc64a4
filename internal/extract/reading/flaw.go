package reading

import (
	"fmt"
	"slices"
	"strings"
)

// maxFlaws keeps a mail with a thousand pictures from getting a thousand notes.
const maxFlaws = 5

// FlawKind sorts the flaws, for counting.
type FlawKind string

// The kinds, as they read after a count of files.
const (
	// PartlyRead means that some of the document is not in its text, such as a scanned page or an attachment.
	PartlyRead FlawKind = "partly read"
	// GuessedEncoding means that letters beyond ASCII may be wrong.
	GuessedEncoding FlawKind = "guessed encoding"
	// LeftOut means that markup or encoded data is not in the text, though the file shows it.
	LeftOut FlawKind = "left out"
	// BadDate is a mail's date that gives no metadata.
	BadDate FlawKind = "unread date"
	// BadMetadata leaves the text whole.
	BadMetadata FlawKind = "unread metadata"
)

// Flaw is something wrong with a document that still has text.
type Flaw struct {
	Kind   FlawKind
	Detail string
}

// Flaw tells the user what the text lacks, in words such as "pages 2 and 3 hold no text".
func (r *Reading) Flaw(kind FlawKind, format string, args ...any) {
	flaw := Flaw{Kind: kind, Detail: r.within + fmt.Sprintf(format, args...)}
	isNewKind := !slices.ContainsFunc(r.flaws, func(f Flaw) bool { return f.Kind == kind })
	if isNewKind || (len(r.flaws) < maxFlaws && !slices.Contains(r.flaws, flaw)) {
		r.flaws = append(r.flaws, flaw)
	}
}

// WithoutFlaws runs a trial, and forgets the flaws that it finds.
func (r *Reading) WithoutFlaws(trial func()) {
	before := r.flaws
	trial()
	r.flaws = before
}

// NamePages writes rising numbers as "page 2" or "pages 2, 5-9".
func NamePages(numbers []int) string {
	const maxRanges = 20 // a note stays one line
	var ranges []string
	for rest := numbers; len(rest) > 0; {
		if len(ranges) == maxRanges {
			return fmt.Sprintf("pages %s and %d more", strings.Join(ranges, ", "), len(rest))
		}
		length := 1
		for length < len(rest) && rest[length] == rest[0]+length {
			length++
		}
		name := fmt.Sprint(rest[0])
		if length > 1 {
			name += fmt.Sprintf("-%d", rest[length-1])
		}
		ranges = append(ranges, name)
		rest = rest[length:]
	}
	if len(numbers) == 1 {
		return "page " + ranges[0]
	}
	return "pages " + strings.Join(ranges, ", ")
}
