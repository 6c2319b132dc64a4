package layout

import (
	"slices"
	"strings"

	"unique-cli/internal/text/markup"
)

// cell is a range of the text that fills the columns from first to last. It may have taken in a sign from the cell beside it.
type cell struct {
	start, end  int
	first, last int
	// rows is how many rows it spans.
	rows                 int
	cutAtStart, cutAtEnd bool
}

type row struct{ cells []cell }

// tidyTable is a table as it is printed in a report: a lone $ or ) has joined its figure.
type tidyTable struct {
	text       *markup.Text
	rows       []row
	headerRows int
	// grid aligns all the rows. It is nil until they are shown.
	grid *grid
}

func newTidyTable(text *markup.Text, table *markup.Table) *tidyTable {
	t := &tidyTable{text: text, rows: make([]row, len(table.Rows)), headerRows: table.HeaderRows}
	// withNext is set for a column that a joined figure shares with the next one.
	withNext := make([]bool, table.Columns)
	for number, stored := range table.Rows {
		cells := make([]cell, 0, len(stored.Cells))
		for _, c := range stored.Cells {
			next := cell{start: c.Start, end: c.End, first: c.Column, last: c.Column + c.Columns - 1, rows: c.Rows}
			if len(cells) == 0 || number < t.headerRows || !t.join(&cells[len(cells)-1], next, withNext) {
				cells = append(cells, next)
			}
		}
		cells[0].cutAtStart = stored.CutAtStart
		cells[len(cells)-1].cutAtEnd = stored.CutAtEnd
		t.rows[number].cells = cells
	}
	t.findBareHeadings(withNext)
	t.mergeColumns(withNext)
	return t
}

func (t *tidyTable) textOf(c cell) string { return t.text.Plain[c.start:c.end] }

// headingOver gives the words of the header's last row over a column.
func (t *tidyTable) headingOver(column int) string {
	if t.headerRows == 0 {
		return ""
	}
	cells := t.rows[t.headerRows-1].cells
	at, _ := slices.BinarySearchFunc(cells, column, func(c cell, column int) int { return c.last - column })
	if at == len(cells) || cells[at].first > column {
		return ""
	}
	return t.textOf(cells[at])
}

// findBareHeadings notes a heading over an empty column, whose figures stand in the next one without any.
// That column is for currency signs, and these rows happen to have none.
func (t *tidyTable) findBareHeadings(withNext []bool) {
	isUsed, hasFigure := make([]bool, len(withNext)), make([]bool, len(withNext))
	for _, r := range t.rows[t.headerRows:] {
		for _, c := range r.cells {
			isUsed[c.first] = true
			hasFigure[c.first] = hasFigure[c.first] || markup.IsFigure(t.textOf(c))
		}
	}
	for column := 1; column+1 < len(withNext); column++ {
		if !isUsed[column] && hasFigure[column+1] && t.headingOver(column) != "" && t.headingOver(column+1) == "" {
			withNext[column] = true
		}
	}
}

// join reports whether the two cells are a figure and its sign, and then makes the first one both.
func (t *tidyTable) join(c *cell, next cell, withNext []bool) bool {
	const farthest = 2 // converters also leave an empty column between them
	before, after := t.textOf(*c), t.textOf(next)
	isNil := strings.Trim(after, "-–—") == ""
	opens := markup.IsOpeningSign(before) && (markup.IsFigure(after) || isNil)
	if next.first-c.last > farthest || (!opens && (!markup.IsClosingSign(after) || !markup.IsFigure(before))) {
		return false
	}
	// A $ or % under a heading of its own, such as Unit, is a value. It does not belong to the column beside it.
	if own, other := t.headingOver(c.last), t.headingOver(next.first); own != "" && other != "" && own != other && !strings.Contains(after, ")") {
		return false
	}
	for column := c.last; column < next.first; column++ {
		withNext[column] = true
	}
	c.end = next.end
	if opens {
		c.first, c.last = next.first, next.last
	}
	return true
}

// mergeColumns makes one column of a figure's and its signs', since the heading may stand over any of them.
// They stay apart if some row has different text in two of them.
func (t *tidyTable) mergeColumns(withNext []bool) {
	group := make([]int, len(withNext))
	for column := 1; column < len(group); column++ {
		group[column] = column
		if withNext[column-1] {
			group[column] = group[column-1]
		}
	}
	staysApart := make([]bool, len(group))
	for number, r := range t.rows {
		for i := 1; i < len(r.cells); i++ {
			before, c := r.cells[i-1], r.cells[i]
			isRepeatedHeading := number < t.headerRows && t.textOf(before) == t.textOf(c)
			if group[before.last] == group[c.first] && !isRepeatedHeading {
				staysApart[group[c.first]] = true
			}
		}
	}
	merged := func(column int) int {
		if staysApart[group[column]] {
			return column
		}
		return group[column]
	}
	for number, r := range t.rows {
		cells := r.cells[:0]
		for _, c := range r.cells {
			c.first, c.last = merged(c.first), merged(c.last)
			if last := len(cells) - 1; last >= 0 && cells[last].last == c.first {
				cells[last].last = c.last // a repeated heading
			} else {
				cells = append(cells, c)
			}
		}
		t.rows[number].cells = cells
	}
}

// wholeRow adds the cells that reach into a row from those above it, for when those are not shown.
func (t *tidyTable) wholeRow(number int) row {
	cells := slices.Clone(t.rows[number].cells)
	for above := number - 1; above >= max(t.headerRows, number-markup.MaxSpan); above-- {
		for _, c := range t.rows[above].cells {
			if above+c.rows <= number {
				continue
			}
			at, _ := slices.BinarySearchFunc(cells, c.first, func(other cell, column int) int { return other.last - column })
			if at == len(cells) || cells[at].first > c.last {
				cells = slices.Insert(cells, at, c)
			}
		}
	}
	return row{cells}
}
