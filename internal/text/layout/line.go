// Package layout fits text to a terminal: it escapes, measures, wraps, cuts and aligns.
// It gives lines of styled spans, and leaves the escape sequences to whoever prints them.
package layout

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// Style says what a piece of text is. Styles combine, as in Strong|Match.
type Style uint16

// Plain is text without a style.
const Plain Style = 0

// The styles.
const (
	Strong Style = 1 << iota
	Faint
	Italic
	Underlined
	Folder
	Failure
	Match
	// Current is added to the one match that the reader has gone to.
	Current
)

// Has reports whether any of the given styles is set.
func (s Style) Has(styles Style) bool { return s&styles != 0 }

// Span is text that is safe to print.
type Span struct {
	Text  string
	Style Style
}

// Line is one row of the screen, a part of one, or a paragraph that is yet to be wrapped.
type Line []Span

// Styled escapes the text, so that nothing from a server can send an escape sequence.
func Styled(style Style, text string) Line {
	if text == "" {
		return nil
	}
	return Line{{Text: Escape(text), Style: style}}
}

// Blank is so many spaces.
func Blank(width int) Line { return Styled(Plain, strings.Repeat(" ", max(width, 0))) }

// Mark is a range of bytes that stands out.
type Mark struct {
	Start, End int
	Style      Style
}

// Matches makes marks of byte ranges.
func Matches(ranges [][2]int) []Mark {
	marks := make([]Mark, len(ranges))
	for i, r := range ranges {
		marks[i] = Mark{Start: r[0], End: r[1], Style: Match}
	}
	return marks
}

// Marked gives text[from:to] with its part of the marks, which must be in order.
func Marked(base Style, text string, from, to int, marks []Mark) (l Line) {
	for part := range divide(from, to, marks) {
		l = append(l, Styled(base|part.Style, text[part.Start:part.End])...)
	}
	return l
}

// divide cuts a range at the ends of the marks. The parts between two marks are Plain.
func divide(from, to int, marks []Mark) iter.Seq[Mark] {
	return func(yield func(Mark) bool) {
		first, _ := slices.BinarySearchFunc(marks, from+1, func(m Mark, at int) int { return m.End - at })
		for _, m := range marks[first:] {
			if m.Start >= to {
				break
			}
			m.Start, m.End = max(m.Start, from), min(m.End, to)
			if m.Start >= m.End {
				continue
			}
			if (from < m.Start && !yield(Mark{Start: from, End: m.Start})) || !yield(m) {
				return
			}
			from = m.End
		}
		if from < to {
			yield(Mark{Start: from, End: to})
		}
	}
}

// Width counts the columns of escaped text, which may hold escape sequences of our own.
// It counts as wcwidth(3) does, which is how most terminals and Bubble Tea place the cursor.
func Width(text string) int { return ansi.StringWidthWc(text) }

// firstCharacter gives what the eye takes for one character, such as a letter with its accent, and its width.
func firstCharacter(text string) (character string, width int) {
	isASCII := text[0] >= ' ' && text[0] <= '~' && (len(text) == 1 || text[1] < utf8.RuneSelf)
	if isASCII {
		return text[:1], 1
	}
	return ansi.FirstGraphemeCluster(text, ansi.WcWidth)
}

// Width counts the line's columns.
func (l Line) Width() (width int) {
	for _, s := range l {
		width += Width(s.Text)
	}
	return width
}

// String gives the text without its styles.
func (l Line) String() string {
	if len(l) == 1 {
		return l[0].Text
	}
	var text strings.Builder
	for _, s := range l {
		text.WriteString(s.Text)
	}
	return text.String()
}

// Has reports whether any part of the line has one of the styles.
func (l Line) Has(styles Style) bool {
	return slices.ContainsFunc(l, func(s Span) bool { return s.Style.Has(styles) })
}

// Without takes some styles off the line.
func (l Line) Without(styles Style) Line {
	l = slices.Clone(l)
	for i := range l {
		l[i].Style &^= styles
	}
	return l
}

// splitAt parts the line at a byte of its text, and changes neither the line nor what it shares.
func (l Line) splitAt(offset int) (head, tail Line) {
	for i, s := range l {
		switch {
		case offset == 0:
			return l[:i:i], l[i:]
		case offset < len(s.Text):
			return slices.Concat(l[:i], Line{{s.Text[:offset], s.Style}}), slices.Concat(Line{{s.Text[offset:], s.Style}}, l[i+1:])
		}
		offset -= len(s.Text)
	}
	return slices.Clip(l), nil
}

// Fit makes the line exactly this wide.
func (l Line) Fit(width int) Line {
	l = l.Cut(width)
	return slices.Concat(l, Blank(width-l.Width()))
}

// Spread puts right at the right edge, and gives left the rest.
func Spread(left, right Line, width int) Line {
	if len(right) == 0 || right.Width() >= width/2 {
		return left.Fit(width)
	}
	return slices.Concat(left.Fit(width-right.Width()-1), Blank(1), right)
}
