package browse

import (
	"slices"
	"strings"

	"unique-cli/internal/text/layout"
)

// paragraph is a line of a preview before it is wrapped.
type paragraph struct {
	// label stands faintly before the text, as a metadata key does.
	label string
	text  string
	style layout.Style
	// isContent is set for a file's own text, in which the words of a search are marked.
	isContent bool
	// chunk and offset say where in that text the paragraph starts.
	chunk, offset int
}

func (p paragraph) whole() string { return p.label + p.text }

// place is a byte in a document. It stays right when the screen's width changes.
type place struct{ paragraph, offset int }

// document is text to scroll through. Only the paragraphs in view are ever wrapped, so its length costs nothing.
type document struct {
	paragraphs []paragraph
	// top is in the first line that shows.
	top place
}

// wrap gives the offset at which each line of a text starts.
func wrap(text string, width int) (starts []int) {
	at := 0
	for _, line := range layout.Styled(layout.Plain, text).Wrap(layout.Columns(width)) {
		at += strings.Index(text[at:], line.String())
		starts = append(starts, at)
		at += len(line.String())
	}
	return starts
}

// lineAt gives the starts of a place's paragraph, and which of those lines holds the place.
func (d *document) lineAt(at place, width int) (starts []int, number int) {
	starts = wrap(d.paragraphs[at.paragraph].whole(), width)
	number, isStart := slices.BinarySearch(starts, at.offset)
	if !isStart {
		number--
	}
	return starts, number
}

// step gives the start of the line so many lines below a place, or of the document's first or last line.
func (d *document) step(from place, lines, width int) place {
	starts, number := d.lineAt(from, width)
	number += lines
	for number < 0 && from.paragraph > 0 {
		from.paragraph--
		starts = wrap(d.paragraphs[from.paragraph].whole(), width)
		number += len(starts)
	}
	for number >= len(starts) && from.paragraph < len(d.paragraphs)-1 {
		number -= len(starts)
		from.paragraph++
		starts = wrap(d.paragraphs[from.paragraph].whole(), width)
	}
	return place{from.paragraph, starts[max(min(number, len(starts)-1), 0)]}
}

func (a place) isAfter(b place) bool {
	return a.paragraph > b.paragraph || (a.paragraph == b.paragraph && a.offset > b.offset)
}

// scroll stops when the last line is at the bottom.
func (d *document) scroll(lines int, window size) {
	if len(d.paragraphs) == 0 {
		return
	}
	last := len(d.paragraphs) - 1
	lowest := d.step(place{last, len(d.paragraphs[last].whole())}, 1-window.height, window.width)
	switch {
	case lines <= -allTheWay:
		d.top = place{}
	case lines < 0:
		d.top = d.step(d.top, lines, window.width)
	case d.top.isAfter(lowest): // a hit near the end has put it there
	case lines >= allTheWay || d.step(d.top, lines, window.width).isAfter(lowest):
		d.top = lowest
	default:
		d.top = d.step(d.top, lines, window.width)
	}
}

// lines gives what shows in a window. marksIn finds what to mark in a paragraph.
func (d *document) lines(window size, marksIn func(paragraph) []layout.Mark) (lines []layout.Line) {
	for at := d.top; at.paragraph < len(d.paragraphs) && len(lines) < window.height; at = (place{paragraph: at.paragraph + 1}) {
		p := d.paragraphs[at.paragraph]
		text := p.whole()
		var marks []layout.Mark
		if p.isContent {
			marks = marksIn(p)
		}
		starts, first := d.lineAt(at, window.width)
		starts = append(starts, len(text))
		for i := first; i+1 < len(starts) && len(lines) < window.height; i++ {
			start := starts[i]
			end := start + len(strings.TrimRight(text[start:starts[i+1]], " "))
			afterLabel := min(max(start, len(p.label)), end)
			lines = append(lines, append(layout.Styled(layout.Faint, text[start:afterLabel]), layout.Marked(p.style, text, afterLabel, end, marks)...))
		}
	}
	return lines
}
