// Package markup reads the text of passages, which the platform stores as Markdown with HTML or pipe tables.
// It gives the text that a reader sees, its lines and tables, and the way back to what is stored.
//
// A passage may start or end anywhere, and much text only looks like markup, such as <Name of Tenant> or 12 * 8.
// So whatever is not surely markup stays text, and list items keep their own bullets and numbers.
package markup

import (
	"slices"
	"sort"
	"strings"
)

// Signs are the characters that markup is made of, beside the names of tags and entities.
const Signs = "<>&;=/\"!*_~`[]()\\|#"

// Text is one or more passages, parsed.
type Text struct {
	// Plain is the text without markup. A table's row is one line, with tabs between its cells.
	Plain string
	// Lines has an entry for each line of Plain.
	Lines []Line
	// Looks are the ranges of Plain that stand out, in order.
	Looks []Look

	runs []run
	// names are the ranges of the source that name a tag, an entity or a converter's comment, in order.
	names []name
	// closed lists the borders between passages that were left out of the source, as offsets in the stored text.
	closed []int
}

// Kind is what a line is.
type Kind uint8

// The kinds of line.
const (
	Prose Kind = iota
	Heading
	// Item starts with its bullet or its number.
	Item
	Code
	// Running is a page's header, footer or number.
	Running
	Caption
	TableRow
)

// Line is a range of Plain, without its line break.
type Line struct {
	Start, End int
	// Table is set for a TableRow, and for the Caption of a table. Row is the number of a TableRow in it.
	Table *Table
	Row   int
	Kind  Kind
	// Level is 1 for a top Heading, and more for those below it.
	Level uint8
}

// Emphasis is how a range stands out. The values combine.
type Emphasis uint8

// The kinds of emphasis.
const (
	Bold Emphasis = 1 << iota
	Italic
	// Underlined is also the text of a link.
	Underlined
	Struck
	// literal is code, in which nothing is markup. hidden is a sign that only makes the emphasis.
	literal
	hidden
)

// Look is a range of Plain with its emphasis.
type Look struct {
	Start, End int
	Emphasis   Emphasis
}

// What stands round struck-out text, so that nobody takes it for valid where there is no colour.
const (
	StruckOpening = "[struck: "
	StruckClosing = "]"
)

// run says that Plain, from an offset up to the next run, stands for a range of the source.
// If the two are equally long, they correspond byte by byte.
type run struct{ plain, start, end int }

type name struct {
	start, end int
	isEntity   bool
}

// Parse reads a passage that may come from anywhere in its file.
func Parse(passage string) *Text { return Joined{Stored: passage}.Parse() }

// LineAt gives the number of the line that holds an offset of Plain. The text must have a line.
func (t *Text) LineAt(offset int) int {
	return sort.Search(len(t.Lines)-1, func(i int) bool { return t.Lines[i].End >= offset })
}

// Of gives a line's text.
func (t *Text) Of(line Line) string { return t.Plain[line.Start:line.End] }

// IsBlank reports a line without text.
func (t *Text) IsBlank(line Line) bool { return isBlank(t.Of(line)) }

// LooksIn gives the looks that touch a range of Plain.
func (t *Text) LooksIn(start, end int) []Look {
	first := sort.Search(len(t.Looks), func(i int) bool { return t.Looks[i].End > start })
	count := sort.Search(len(t.Looks)-first, func(i int) bool { return t.Looks[first+i].Start >= end })
	return t.Looks[first : first+count]
}

// Export gives a range of Plain for a program, with struck-out text marked as such.
func (t *Text) Export(start, end int) string {
	var text strings.Builder
	for _, look := range t.LooksIn(start, end) {
		if look.Emphasis&Struck != 0 {
			from, to := max(look.Start, start), min(look.End, end)
			text.WriteString(t.Plain[start:from] + StruckOpening + t.Plain[from:to] + StruckClosing)
			start = to
		}
	}
	if text.Len() == 0 {
		return t.Plain[start:end]
	}
	return text.String() + t.Plain[start:end]
}

// String is Export for the whole text, without the blank lines at its ends.
func (t *Text) String() string { return strings.Trim(t.Export(0, len(t.Plain)), " \n") }

// plainEnd gives the offset of Plain at which a run ends.
func (t *Text) plainEnd(number int) int {
	if number+1 < len(t.runs) {
		return t.runs[number+1].plain
	}
	return len(t.Plain)
}

// StoredRange gives the range of the stored text that a range of Plain comes from. That range must not be empty.
func (t *Text) StoredRange(start, end int) (storedStart, storedEnd int) {
	sourceOf := func(offset int) (int, int) {
		number := sort.Search(len(t.runs), func(i int) bool { return t.runs[i].plain > offset }) - 1
		r := t.runs[number]
		if t.plainEnd(number)-r.plain != r.end-r.start {
			return r.start, r.end
		}
		return r.start + offset - r.plain, r.start + offset - r.plain + 1
	}
	storedStart, _ = sourceOf(start)
	_, storedEnd = sourceOf(end - 1)
	if storedEnd <= storedStart {
		return t.inStored(storedStart), t.inStored(storedStart)
	}
	return t.inStored(storedStart), t.inStored(storedEnd-1) + 1
}

// PlainOffset gives the place in Plain of a stored byte, and reports whether one byte of Plain stands for it.
// Markup has the place of the text that follows it.
func (t *Text) PlainOffset(stored int) (offset int, isKept bool) {
	at, isInSource := t.inSource(stored)
	number := sort.Search(len(t.runs), func(i int) bool { return t.runs[i].end > at })
	if number == len(t.runs) {
		return len(t.Plain), false
	}
	r := t.runs[number]
	if at < r.start || t.plainEnd(number)-r.plain != r.end-r.start {
		return r.plain, false
	}
	return r.plain + at - r.start, isInSource
}

func (t *Text) inSource(stored int) (offset int, exists bool) {
	closedBefore, isClosed := slices.BinarySearch(t.closed, stored)
	return stored - closedBefore, !isClosed
}

func (t *Text) inStored(source int) int {
	return source + sort.Search(len(t.closed), func(i int) bool { return t.closed[i]-i > source })
}

// MatchesName reports that a match in the stored text only met the name of a tag, an entity or a converter's comment.
// A pattern that spells a sign of markup, as <td or &amp; does, is meant for markup, and may reach into a name.
func (t *Text) MatchesName(storedStart, storedEnd int, spellsSign bool) bool {
	start, _ := t.inSource(storedStart)
	end, _ := t.inSource(storedEnd)
	for _, edge := range []int{start, max(end-1, start)} {
		number := sort.Search(len(t.names), func(i int) bool { return t.names[i].end > edge })
		if number == len(t.names) || t.names[number].start > edge {
			continue
		}
		n := t.names[number]
		// Otherwise M&A would match M&amp;S, where case is ignored.
		cutsEntity := n.isEntity && (start > n.start || end < n.end)
		if !spellsSign || cutsEntity {
			return true
		}
	}
	return false
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }
