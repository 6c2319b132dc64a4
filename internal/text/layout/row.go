package layout

import (
	"math"
	"slices"
	"strings"
)

const (
	moreOnLeft  = "‹ "
	moreOnRight = " ›"
	// betweenCells parts the cells of a row that is not aligned.
	betweenCells = " · "
	// widestHeading bounds what every record repeats.
	widestHeading = 160
)

// block draws a row as a part of its whole table.
func (g *grid) block(number, shift int, marks []Mark) []Line {
	r := g.rows[number]
	switch {
	case g.isAligned && number == g.headerRows-1:
		lines := g.aligned(number, shift, marks)
		return append(lines, Styled(Faint, strings.Repeat("─", min(g.widthOf(0, len(g.columns)-1), g.window.Width))))
	case g.isAligned:
		return g.aligned(number, shift, marks)
	case number < g.headerRows || g.headerRows == 0:
		return Hang(nil, ColumnGap, g.joined(r, marks).Wrap(Room{First: g.window.Width, Rest: g.window.Width - ColumnGap}))
	}
	return slices.Insert(g.record(r, marks, math.MaxInt), 0, nil)
}

// aligned draws the columns of a row that are in view. It has several lines if a cell wraps.
func (g *grid) aligned(number, shift int, marks []Mark) []Line {
	labels, first, last := g.inView(shift)
	d := drawing{grid: g, number: number, marks: marks, lines: []Line{nil}, widths: []int{0}}
	if labels > 0 {
		d.draw(0, 0)
	}
	if first > labels {
		d.put(0, d.at, Styled(Faint, moreOnLeft))
		d.at += Width(moreOnLeft)
	}
	d.labels = labels
	d.draw(first, last)
	if last < len(g.columns)-1 {
		d.put(0, g.window.Width-Width(moreOnRight), Styled(Faint, moreOnRight))
	}
	return d.lines
}

// drawing is the lines of a row, filled from left to right.
type drawing struct {
	*grid
	number int
	marks  []Mark
	lines  []Line
	widths []int
	// at is where the next column starts. The cells that start in the first labels columns have been drawn.
	at, labels int
}

func (d *drawing) put(line, at int, text Line) {
	for len(d.lines) <= line {
		d.lines = append(d.lines, nil)
		d.widths = append(d.widths, 0)
	}
	d.lines[line] = append(append(d.lines[line], Blank(at-d.widths[line])...), text...)
	d.widths[line] = at + text.Width()
}

func (d *drawing) draw(first, last int) {
	base := Plain
	if d.number < d.headerRows {
		base = Strong
	}
	next := first
	for _, c := range d.rows[d.number].cells {
		if c.last < first || c.first > last || c.first < d.labels {
			continue
		}
		from, to := max(c.first, first), min(c.last, last)
		text, width := d.paint(c, base, d.marks), d.widthOf(from, to)
		if from > c.first && widestWord(text) > width {
			continue // it shows whole with its first column
		}
		d.at += d.widthOf(next, from-1) + ColumnGap
		for i, line := range text.Wrap(Columns(width)) {
			spare := max(width-line.Width(), 0)
			switch {
			case to > from && (from > 0 || d.number < d.headerRows):
				d.put(i, d.at+spare/2, line)
			case from > 0 && d.columns[to].figures > 0:
				d.put(i, d.at+spare, line)
			default:
				d.put(i, d.at, line)
			}
		}
		d.at += width + ColumnGap
		next = to + 1
	}
	d.at += d.widthOf(next, last) + ColumnGap
}

// joined gives a row's cells in a line, for when there is neither room to align them nor a header to name them.
func (g *grid) joined(r row, marks []Mark) (l Line) {
	for i, c := range r.cells {
		if i > 0 {
			l = append(l, Styled(Faint, betweenCells)...)
		}
		l = append(l, g.paint(c, Plain, marks)...)
	}
	return l
}

// record gives each of a row's values a line, behind its heading.
func (g *grid) record(r row, marks []Mark, mostLines int) (lines []Line) {
	width := g.window.Width
	labelWidth := 0
	for _, c := range r.cells {
		if own := g.heading(c).Width() + ColumnGap; own <= width/2 {
			labelWidth = max(labelWidth, own)
		}
	}
	for _, c := range r.cells {
		label, value := g.heading(c), g.paint(c, Plain, marks)
		switch {
		case len(label) == 0:
			lines = append(lines, value.Excerpt(Match, Columns(width), mostLines)...)
		case label.Width() >= labelWidth || widestWord(value) > width-labelWidth:
			whole := slices.Concat(label, Styled(Faint, ": "), value)
			lines = append(lines, Hang(nil, ColumnGap, whole.Excerpt(Match, Room{First: width, Rest: width - ColumnGap}, mostLines))...)
		default:
			label = slices.Concat(label, Styled(Faint, ":")).Fit(labelWidth)
			lines = append(lines, Hang(label, labelWidth, value.Excerpt(Match, Columns(width-labelWidth), mostLines))...)
		}
	}
	return lines
}

func widestWord(l Line) (widest int) {
	for w := range wordsOf(l.String(), math.MaxInt) {
		widest = max(widest, w.width)
	}
	return widest
}

// heading gives the words over a cell's columns, from all rows of the header.
func (g *grid) heading(c cell) Line {
	if g.headings == nil {
		g.headings = make([]Line, len(g.columns))
		above := make([]string, len(g.columns))
		for _, r := range g.rows[:g.headerRows] {
			for _, h := range r.cells {
				words := g.paint(h, Faint, nil).CutMiddle(widestHeading)
				for column := h.first; column <= h.last; column++ {
					if above[column] == "" {
						g.headings[column] = words
					} else if above[column] != words.String() {
						g.headings[column] = slices.Concat(g.headings[column], Blank(1), words)
					}
					above[column] = words.String()
				}
			}
		}
	}
	first, last := g.headings[c.first], g.headings[c.last]
	if len(first) == 0 || len(last) == 0 || first.String() == last.String() {
		return first
	}
	return slices.Concat(first, Styled(Faint, " to "), last)
}
