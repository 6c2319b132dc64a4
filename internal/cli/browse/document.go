package browse

import (
	"slices"
	"sort"

	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/markup"
)

// paragraph is a part of a preview before it is wrapped.
type paragraph struct {
	// line is a remark of ours, such as a metadata key with its value. It is nil for a file's own text.
	line layout.Line
	// block is a range of the file's text. For a remark it is empty, and says where the remark stands.
	block markup.Line
}

// place is a line of a wrapped paragraph.
type place struct{ paragraph, line int }

func (a place) isAfter(b place) bool {
	return a.paragraph > b.paragraph || (a.paragraph == b.paragraph && a.line > b.line)
}

// document is text to scroll through. Only the paragraphs in view are ever wrapped, so its length costs nothing.
type document struct {
	paragraphs []paragraph
	// page lays out the file's own text. It is nil if there is none.
	page *layout.Page
	// top is the first line that shows.
	top    place
	window layout.Window
	height int
}

// marker gives what to mark in a range of the file's text.
type marker func(start, end int) []layout.Mark

func noMarks(int, int) []layout.Mark { return nil }

// wrapped gives at least one line.
func (d *document) wrapped(number int, marksIn marker) []layout.Line {
	p := d.paragraphs[number]
	if p.block.Start == p.block.End {
		return p.line.Wrap(layout.Columns(d.window.Width))
	}
	return d.page.Block(nil, p.block, d.window, marksIn(p.block.Start, p.block.End))
}

// step gives the line so many lines below a place, or else the document's first or last line.
func (d *document) step(from place, lines int) place {
	count := len(d.wrapped(from.paragraph, noMarks))
	from.line = min(from.line, count-1) + lines
	for from.line < 0 && from.paragraph > 0 {
		from.paragraph--
		count = len(d.wrapped(from.paragraph, noMarks))
		from.line += count
	}
	for from.line >= count && from.paragraph < len(d.paragraphs)-1 {
		from.line -= count
		from.paragraph++
		count = len(d.wrapped(from.paragraph, noMarks))
	}
	return place{from.paragraph, max(min(from.line, count-1), 0)}
}

// scroll stops when the last line is at the bottom.
func (d *document) scroll(lines int) {
	if len(d.paragraphs) == 0 {
		return
	}
	lowest := d.step(place{len(d.paragraphs) - 1, allTheWay}, 1-d.height)
	switch {
	case lines <= -allTheWay:
		d.top = place{}
	case lines < 0:
		// The lines under a pinned header must not be passed unseen.
		d.top = d.step(d.top, min(lines+len(d.pinnedHeader(d.top, noMarks)), -1))
	case d.top.isAfter(lowest): // a hit near the end has put it there
	case lines >= allTheWay:
		d.top = lowest
	default:
		d.top = d.step(d.top, max(lines-len(d.pinnedHeader(d.step(d.top, lines), noMarks)), 1))
		if d.top.isAfter(lowest) {
			d.top = lowest
		}
	}
}

// pinnedHeader gives the header that covers the window's first lines while the table goes on below them.
func (d *document) pinnedHeader(top place, marksIn marker) []layout.Line {
	block := d.paragraphs[top.paragraph].block
	if block.Kind != markup.TableRow {
		return nil
	}
	rows, lines := block.Table.Rows, d.page.Text.Lines
	header := d.page.Header(block, d.window, marksIn(lines[rows[0].Line].Start, lines[rows[min(block.Table.HeaderRows, len(rows)-1)].Line].Start))
	if len(header) > d.height/3 || d.paragraphs[d.step(top, len(header)).paragraph].block.Table != block.Table {
		return nil
	}
	return header
}

// lines gives what shows in the window.
func (d *document) lines(marksIn marker) (lines []layout.Line) {
	if len(d.paragraphs) == 0 {
		return nil
	}
	for at := d.step(d.top, 0); at.paragraph < len(d.paragraphs) && len(lines) < d.height; at = (place{paragraph: at.paragraph + 1}) {
		lines = append(lines, d.wrapped(at.paragraph, marksIn)[at.line:]...)
	}
	copy(lines, d.pinnedHeader(d.top, marksIn))
	return lines[:min(len(lines), d.height)]
}

// mostShift is how far the widest table in view can scroll sideways.
func (d *document) mostShift() (most int) {
	if d.page == nil {
		return 0
	}
	for _, p := range d.paragraphs[d.top.paragraph : d.step(d.top, d.height-1).paragraph+1] {
		most = max(most, d.page.MostShift(p.block, d.window))
	}
	return most
}

// shift scrolls the tables in view sideways by so many columns, and reports whether any has moved.
func (d *document) shift(columns int) bool {
	most := d.mostShift()
	before := min(d.window.Shift, most)
	d.window.Shift = max(min(before+columns, most), 0)
	return d.window.Shift != before
}

// paragraphAt gives the paragraph that holds an offset of the file's text, or else the next one.
func (d *document) paragraphAt(offset int) int {
	return sort.Search(len(d.paragraphs)-1, func(i int) bool { return d.paragraphs[i].block.End > offset })
}

// topOffset is where in the file's text the first paragraph in view starts.
func (d *document) topOffset() int {
	if len(d.paragraphs) == 0 {
		return 0
	}
	return d.paragraphs[d.top.paragraph].block.Start
}

// show scrolls so that a range of the file's text has so many lines above it, and is in view sideways too.
func (d *document) show(start, end, linesAbove int) {
	at := place{paragraph: d.paragraphAt(start)}
	block := d.paragraphs[at.paragraph].block
	d.window.Shift = d.page.ShiftFor(block, start, d.window)
	wanted := func(int, int) []layout.Mark { return []layout.Mark{{Start: start, End: end, Style: layout.Current}} }
	at.line = max(slices.IndexFunc(d.wrapped(at.paragraph, wanted), func(l layout.Line) bool { return l.Has(layout.Current) }), 0)
	if header := len(d.page.Header(block, d.window, nil)); header <= d.height/3 {
		linesAbove = max(linesAbove, header+1)
	}
	d.top = d.step(at, -linesAbove)
}
