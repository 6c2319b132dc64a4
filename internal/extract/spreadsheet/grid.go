package extract

import (
	"math"
	"sort"
	"strconv"
	"strings"
)

const (
	// wideGapBudget is how many empty cells a sheet may have in gaps wider than maxGap. After that,
	// a far cell is named by its column, since a value at the far end of each row would fill the text with tabs.
	wideGapBudget = 1 << 20
	// largestCount bounds a repeat, a row or a column, so that sums of them cannot overflow.
	largestCount = 1 << 24
)

// sheetGrid places the filled cells of a sheet's rows under their headings.
type sheetGrid struct {
	body *body
	// written is the last column of the row that has a cell.
	written  int
	wideGaps int
	// isAdrift is set once a gap in this row has been left out.
	isAdrift bool
	columns  []sheetColumns
}

// newSheetGrid starts a sheet that is written to b.
func newSheetGrid(b *body) sheetGrid { return sheetGrid{body: b} }

// sheetColumns is a run of columns, counted from 1.
type sheetColumns struct {
	first, last int
	mark        mark
}

// sheetName writes the first line of a sheet's page.
func sheetName(r *reading, name string, isHidden bool) {
	r.text(name)
	if isHidden {
		r.marked(hidden, "sheet")
	}
	r.endParagraph()
}

// markColumns takes runs from left to right.
func (g *sheetGrid) markColumns(first, last int, m mark) {
	if m != plain {
		g.columns = append(g.columns, sheetColumns{first, last, m})
	}
}

func (g *sheetGrid) columnMark(column int) mark {
	i := sort.Search(len(g.columns), func(i int) bool { return g.columns[i].last >= column })
	if i < len(g.columns) && g.columns[i].first <= column {
		return g.columns[i].mark
	}
	return plain
}

func (g *sheetGrid) startRow() {
	g.written = 0
	g.isAdrift = false
	g.body.startRow()
}

// startCell begins the cell in a column, after the empty ones before it.
func (g *sheetGrid) startCell(column int) {
	gap := column - g.written - 1
	g.written = column
	if gap > maxGap {
		g.wideGaps = min(g.wideGaps+gap, wideGapBudget)
		g.isAdrift = g.wideGaps == wideGapBudget
	}
	for ; gap > 0 && !g.isAdrift; gap -= maxGap {
		g.body.skipCells(gap)
	}
	g.body.startCell()
	if g.isAdrift {
		g.body.text("column " + columnLetters(column) + ": ")
	}
}

// sheetRun is a piece of a cell's text.
type sheetRun struct {
	text string
	mark mark
	// hasFont is set if the run's font replaces that of its cell.
	hasFont bool
}

// sheetStyle is what a cell's style does to its text.
type sheetStyle struct {
	format numberFormat
	mark   mark
}

// textCell writes a cell of text. Its place, which may be hidden, gives it the mark around.
func (g *sheetGrid) textCell(column int, runs []sheetRun, style sheetStyle, around mark) {
	if len(runs) == 0 {
		return
	}
	before, after, isShown := style.format.aroundText()
	around = max(around, g.columnMark(column))
	if !isShown {
		around = hidden
	}
	g.startCell(column)
	g.body.marked(max(around, style.mark), before)
	for _, run := range runs {
		if !run.hasFont {
			run.mark = style.mark
		}
		g.body.marked(max(around, run.mark), run.text)
	}
	g.body.marked(max(around, style.mark), after)
	g.body.endCell()
}

// valueCell writes a cell to which no format applies any more.
func (g *sheetGrid) valueCell(column int, value string, m mark) {
	if value != "" {
		g.textCell(column, []sheetRun{{text: value}}, sheetStyle{}, m)
	}
}

func (g *sheetGrid) numberCell(column int, stored string, style sheetStyle, around mark, from1904 bool) {
	number, err := strconv.ParseFloat(stored, 64)
	shown := stored
	isPlainWhole := style.format == nil && !strings.ContainsAny(stored, ".eE") // an account number keeps all its digits
	if err == nil && !isPlainWhole && !math.IsInf(number, 0) && !math.IsNaN(number) {
		shown = style.format.show(number, from1904)
	}
	if shown == "" && number != 0 {
		shown = generalNumber(number)
		around = hidden
	}
	g.valueCell(column, shown, max(around, style.mark))
}

// columnLetters gives AB for 28.
func columnLetters(column int) (letters string) {
	for ; column > 0; column = (column - 1) / 26 {
		letters = string(rune('A'+(column-1)%26)) + letters
	}
	return letters
}

// countOr reads a count or a position, and gives otherwise for a missing or bad one.
func countOr(text string, otherwise int) int {
	if text == "" {
		return otherwise
	}
	count, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || count < 0 {
		return otherwise
	}
	return min(count, largestCount)
}

func isXMLTrue(value string) bool { return value == "1" || value == "true" }

func hiddenIf(isHidden bool) mark {
	if isHidden {
		return hidden
	}
	return plain
}

func sheetBoolean(stored string) string {
	if stored == "" {
		return ""
	}
	return strings.ToUpper(strconv.FormatBool(isXMLTrue(stored)))
}
