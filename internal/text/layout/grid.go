package layout

import (
	"slices"
	"sort"

	"unique-cli/internal/text/markup"
)

const (
	// ColumnGap is the spaces between two columns.
	ColumnGap = 2
	// narrowestProse is the width below which a column of words is too hard to read.
	narrowestProse = 16
	// widestProse is where a column of words wraps, in a table that scrolls sideways.
	widestProse = 40
)

// grid gives the columns of some rows their widths. Columns that are empty in all of them are gone.
type grid struct {
	page       *Page
	rows       []row
	headerRows int
	columns    []column
	// window is what the widths were last fitted to. isAligned is unset if the columns do not fit into it.
	window    Window
	isAligned bool
	// headings has the words over each column. It is nil until a record needs it.
	headings []Line
}

type column struct {
	// natural is the width at which no cell wraps, and least the one at which no word or figure is broken.
	natural, least, width int
	// figures counts the cells of the body that are figures, less the others.
	figures int
}

func newGrid(page *Page, rows []row, headerRows int) *grid {
	g := &grid{page: page, headerRows: headerRows}
	g.dropEmptyColumns(rows)
	for _, spanning := range []bool{false, true} {
		for number, r := range g.rows {
			for _, c := range r.cells {
				if (c.last > c.first) == spanning {
					g.measure(c, number >= headerRows)
				}
			}
		}
	}
	return g
}

// dropEmptyColumns keeps the columns that have a cell of their own, and one for each spanning cell that would have none.
func (g *grid) dropEmptyColumns(rows []row) {
	var kept, spanning []int
	for _, r := range rows {
		for _, c := range r.cells {
			if c.first == c.last {
				kept = append(kept, c.first)
			}
		}
	}
	slices.Sort(kept)
	for _, r := range rows {
		for _, c := range r.cells {
			if at, _ := slices.BinarySearch(kept, c.first); at == len(kept) || kept[at] > c.last {
				spanning = append(spanning, c.first)
			}
		}
	}
	kept = slices.Compact(slices.Sorted(slices.Values(append(kept, spanning...))))
	g.columns = make([]column, len(kept))
	for _, r := range rows {
		cells := slices.Clone(r.cells)
		for i, c := range cells {
			cells[i].first = sort.SearchInts(kept, c.first)
			cells[i].last = sort.SearchInts(kept, c.last+1) - 1
		}
		g.rows = append(g.rows, row{cells})
	}
}

// measure widens a cell's last column by what its columns lack. Its first column must hold its widest word, since the others may be out of view.
func (g *grid) measure(c cell, inBody bool) {
	line := g.paint(c, Plain, nil)
	natural, least := line.Width(), widestWord(line)
	last := &g.columns[c.last]
	switch {
	case !inBody:
	case c.last > c.first && !markup.IsFigure(line.String()): // a title across the table
	case markup.IsFigure(line.String()):
		least = max(least, min(natural, widestProse))
		last.figures++
	case natural > 1: // a dash may stand for a figure
		least = max(least, min(natural, narrowestProse))
		last.figures--
	}
	first := &g.columns[c.first]
	first.least = max(first.least, least, 1)
	first.natural = max(first.natural, first.least)
	for _, before := range g.columns[c.first:c.last] {
		natural -= before.natural + ColumnGap
	}
	last.natural = max(last.natural, natural)
}

// paint leaves out the tabs between a figure and its signs.
func (g *grid) paint(c cell, base Style, marks []Mark) (l Line) {
	if c.cutAtStart {
		l = Styled(Faint, Ellipsis)
	}
	l = g.page.paint(l, base, c.start, c.end, marks, 0)
	if c.cutAtEnd {
		l = append(l, Styled(Faint, Ellipsis)...)
	}
	return l
}

// capWidths wraps the columns that are wider than widest, as far as they can be, and gives the table's width.
func (g *grid) capWidths(widest int) (total int) {
	for i, c := range g.columns {
		g.columns[i].width = max(c.least, min(c.natural, widest))
		total += g.columns[i].width + ColumnGap
	}
	return total - ColumnGap
}

func (g *grid) fitUnwrapped(width int) {
	g.window = Window{Width: width}
	// A column that is capped just past the window does not fit into it either.
	g.isAligned = g.capWidths(width+1) <= width
}

func (g *grid) fitWrapping(window Window) {
	window.Shift = 0
	if g.window == window {
		return
	}
	g.window = window
	tooWide := sort.Search(window.Width+1, func(widest int) bool { return g.capWidths(widest) > window.Width })
	g.isAligned = tooWide > 0 || window.Scrolls
	if tooWide > 0 {
		g.capWidths(tooWide - 1)
		return
	}
	g.capWidths(widestProse)
	for i, c := range g.columns {
		g.columns[i].width = max(min(c.width, g.roomToScroll()), 1)
	}
}

// roomToScroll leaves room for the signs that say that there is more on either side.
func (g *grid) roomToScroll() int { return g.window.Width - Width(moreOnLeft) - Width(moreOnRight) }

// labelColumns is 1 if the first column stays in view while the others scroll. That must leave room for the widest.
func (g *grid) labelColumns() int {
	room := g.roomToScroll() - g.columns[0].width - ColumnGap
	if room < g.window.Width/3 || slices.ContainsFunc(g.columns[1:], func(c column) bool { return c.width > room }) {
		return 0
	}
	return 1
}

func (g *grid) widthOf(first, last int) int {
	width := -ColumnGap
	for _, c := range g.columns[first : last+1] {
		width += c.width + ColumnGap
	}
	return width
}

func (g *grid) scrolls() bool {
	return g.window.Scrolls && g.widthOf(0, len(g.columns)-1) > g.window.Width
}

// roomBesideLabels is the width for the columns that scroll.
func (g *grid) roomBesideLabels() (labels, room int) {
	labels = g.labelColumns()
	return labels, g.roomToScroll() - labels*(g.columns[0].width+ColumnGap)
}

// inView gives the number of label columns, and the first and last of the others that show. Only whole columns show.
func (g *grid) inView(shift int) (labels, first, last int) {
	if !g.scrolls() {
		return 0, 0, len(g.columns) - 1
	}
	labels, room := g.roomBesideLabels()
	first = labels + min(shift, g.mostShift())
	for last = first; last+1 < len(g.columns) && g.widthOf(first, last+1) <= room; {
		last++
	}
	return labels, first, min(last, len(g.columns)-1)
}

func (g *grid) mostShift() int { return g.shiftFor(len(g.columns) - 1) }

func (g *grid) shiftFor(wanted int) int {
	if !g.scrolls() {
		return 0
	}
	labels, room := g.roomBesideLabels()
	first := wanted
	for first > labels && g.widthOf(first-1, wanted) <= room {
		first--
	}
	return max(first-labels, 0)
}
