// Package spreadsheet writes cells as a spreadsheet shows them: each in its column, and each number in its
// format.
package spreadsheet

import (
	"math"
	"sort"
	"strconv"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/reading"
)

const (
	// wideGapBudget is how many empty cells a sheet may have in gaps wider than MaxGap. After that,
	// a far cell is named by its column, since a value at the far end of each row would fill the text with tabs.
	wideGapBudget = 1 << 20
	// LargestCount bounds a repeat, a row or a column, so that sums of them cannot overflow.
	LargestCount = 1 << 24
)

// Grid places the filled cells of a sheet's rows under their headings.
type Grid struct {
	body *body.Body
	// written is the last column of the row that has a cell.
	written  int
	wideGaps int
	// isAdrift is set once a gap in this row has been left out.
	isAdrift bool
	columns  []columnRun
}

// NewGrid starts a sheet that is written to b.
func NewGrid(b *body.Body) Grid { return Grid{body: b} }

// columnRun is a run of columns, counted from 1.
type columnRun struct {
	first, last int
	mark        body.Mark
}

// WriteName writes the first line of a sheet's page.
func WriteName(r *reading.Reading, name string, isHidden bool) {
	r.Text(name)
	if isHidden {
		r.Marked(body.Hidden, "sheet")
	}
	r.EndParagraph()
}

// MarkColumns gives a mark to a run of columns. The calls must go from left to right.
func (g *Grid) MarkColumns(first, last int, m body.Mark) {
	if m != body.Plain {
		g.columns = append(g.columns, columnRun{first, last, m})
	}
}

// ColumnMark gives the mark that MarkColumns has set for a column.
func (g *Grid) ColumnMark(column int) body.Mark {
	i := sort.Search(len(g.columns), func(i int) bool { return g.columns[i].last >= column })
	if i < len(g.columns) && g.columns[i].first <= column {
		return g.columns[i].mark
	}
	return body.Plain
}

// StartRow begins a row at the first column.
func (g *Grid) StartRow() {
	g.written = 0
	g.isAdrift = false
	g.body.StartRow()
}

// StartCell begins the cell in a column, after the empty ones before it.
func (g *Grid) StartCell(column int) {
	gap := column - g.written - 1
	g.written = column
	if gap > body.MaxGap {
		g.wideGaps = min(g.wideGaps+gap, wideGapBudget)
		g.isAdrift = g.wideGaps == wideGapBudget
	}
	for ; gap > 0 && !g.isAdrift; gap -= body.MaxGap {
		g.body.SkipCells(gap)
	}
	g.body.StartCell()
	if g.isAdrift {
		g.body.Text("column " + ColumnLetters(column) + ": ")
	}
}

// Run is a piece of a cell's text.
type Run struct {
	Text string
	Mark body.Mark
	// HasFont is set if the run's font replaces that of its cell.
	HasFont bool
}

// Style is what a cell's style does to its text.
type Style struct {
	Format NumberFormat
	Mark   body.Mark
}

// TextCell writes a cell of text. around is the mark of its row or sheet, which may be hidden.
func (g *Grid) TextCell(column int, runs []Run, style Style, around body.Mark) {
	if len(runs) == 0 {
		return
	}
	before, after, isShown := style.Format.aroundText()
	around = max(around, g.ColumnMark(column))
	if !isShown {
		around = body.Hidden
	}
	g.StartCell(column)
	g.body.Marked(max(around, style.Mark), before)
	for _, run := range runs {
		if !run.HasFont {
			run.Mark = style.Mark
		}
		g.body.Marked(max(around, run.Mark), run.Text)
	}
	g.body.Marked(max(around, style.Mark), after)
	g.body.EndCell()
}

// ValueCell writes a cell to which no format applies any more.
func (g *Grid) ValueCell(column int, value string, m body.Mark) {
	if value != "" {
		g.TextCell(column, []Run{{Text: value}}, Style{}, m)
	}
}

// NumberCell writes a stored number as its style shows it. from1904 is set if the file counts days from 1904.
func (g *Grid) NumberCell(column int, stored string, style Style, around body.Mark, from1904 bool) {
	number, err := strconv.ParseFloat(stored, 64)
	shown := stored
	isPlainWhole := style.Format == nil && !strings.ContainsAny(stored, ".eE") // an account number keeps all its digits
	if err == nil && !isPlainWhole && !math.IsInf(number, 0) && !math.IsNaN(number) {
		shown = style.Format.Show(number, from1904)
	}
	if shown == "" && number != 0 {
		shown = GeneralNumber(number)
		around = body.Hidden
	}
	g.ValueCell(column, shown, max(around, style.Mark))
}

// ColumnLetters gives AB for 28.
func ColumnLetters(column int) (letters string) {
	for ; column > 0; column = (column - 1) / 26 {
		letters = string(rune('A'+(column-1)%26)) + letters
	}
	return letters
}

// CountOr reads a count or a position, and gives otherwise for a missing or bad one.
func CountOr(text string, otherwise int) int {
	if text == "" {
		return otherwise
	}
	count, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || count < 0 {
		return otherwise
	}
	return min(count, LargestCount)
}

// IsXMLTrue reports one of XML's two ways to write true.
func IsXMLTrue(value string) bool { return value == "1" || value == "true" }

// HiddenIf gives the mark for text that may be hidden.
func HiddenIf(isHidden bool) body.Mark {
	if isHidden {
		return body.Hidden
	}
	return body.Plain
}

// Boolean writes a stored truth value as TRUE or FALSE. An empty one stays empty.
func Boolean(stored string) string {
	if stored == "" {
		return ""
	}
	return strings.ToUpper(strconv.FormatBool(IsXMLTrue(stored)))
}
