package extract

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// odfTable is a sheet, or a table in a text, a slide or a chart.
type odfTable struct {
	grid sheetGrid
	mark mark
	// master names the page style of a sheet.
	master string
	// columnCount is how many columns have been declared.
	columnCount int
	// defaults has the marks of the columns' styles, for cells that name no style.
	defaults sheetGrid
}

func (d *odfDocument) startTable(n *odfNode) {
	t := &odfTable{grid: newSheetGrid(d.body)}
	if d.kind == "spreadsheet" && len(d.tables) == 0 {
		t.mark = d.styles.markOf("table", n.attribute("style-name"), plain)
		d.nextPage()
		sheetName(d.reading, n.attribute("name"), t.mark == hidden)
		t.master = d.styles.named[odfStyleName{"table", n.attribute("style-name")}].master
	}
	d.tables = append(d.tables, t)
}

func (d *odfDocument) endTable() {
	d.writeMaster(d.tables[len(d.tables)-1].master)
	d.tables = d.tables[:len(d.tables)-1]
	d.endParagraph()
}

// odfVisibility gives the mark of a row or a column.
func odfVisibility(n *odfNode) mark {
	visibility := n.attribute("visibility")
	return hiddenIf(visibility == "collapse" || visibility == "filter")
}

func (d *odfDocument) readColumn(n *odfNode) {
	if len(d.tables) == 0 {
		return
	}
	t := d.tables[len(d.tables)-1]
	first := t.columnCount + 1
	t.columnCount += countOr(n.attribute("number-columns-repeated"), 1)
	t.grid.markColumns(first, t.columnCount, odfVisibility(n))
	t.defaults.markColumns(first, t.columnCount, d.styles.markOf("table-cell", n.attribute("default-cell-style-name"), plain))
}

func (d *odfDocument) writeRow(row *odfNode, m mark) {
	if len(d.tables) == 0 || odfIsBlank(row) {
		return
	}
	t := d.tables[len(d.tables)-1]
	m = max(m, t.mark, odfVisibility(row))
	count := max(countOr(row.attribute("number-rows-repeated"), 1), 1)
	if !d.repeat(row, count-1) {
		return
	}
	for ; count > 0 && d.check() == nil; count-- {
		t.grid.startRow()
		d.writeCells(t, row, m)
		d.endRow()
	}
}

func (d *odfDocument) writeCells(t *odfTable, row *odfNode, m mark) {
	column := 1
	for _, cell := range row.children {
		if !strings.HasSuffix(cell.name, "table-cell") {
			continue
		}
		count := max(countOr(cell.attribute("number-columns-repeated"), 1), 1)
		if !odfIsBlank(cell) && d.repeat(cell, count-1) {
			for i := 0; i < count && d.check() == nil; i++ {
				d.writeCell(t, cell, column+i, m)
			}
		}
		column += count
	}
}

func (d *odfDocument) writeCell(t *odfTable, cell *odfNode, column int, m mark) {
	styleMark := t.defaults.columnMark(column)
	if style := cell.attribute("style-name"); style != "" {
		styleMark = d.styles.markOf("table-cell", style, plain)
	}
	m = max(m, styleMark, t.grid.columnMark(column), hiddenIf(cell.name == "covered-table-cell"))
	t.grid.startCell(column)
	defer d.endCell()
	stored := odfStoredValue(cell)
	shown := ""
	if stored != "" {
		shown = odfPlainText(cell.child("p"))
	}
	number, err := strconv.ParseFloat(cell.attribute("value"), 64)
	switch {
	case stored == "NaN": // a gap in a chart
	case cell.attribute("date-value") != "":
		d.writeInstead(cell, isoDate(stored), m)
	case shown == "":
		isFormattedAway := err == nil && cell.child("p").name != ""
		d.marked(max(m, hiddenIf(isFormattedAway)), stored)
		d.writeApart(cell, m)
	case err == nil && !strings.HasPrefix(shown, "#") && !odfShowsAll(shown, number):
		d.writeInstead(cell, withStoredNumber(shown, number), m)
	default:
		d.writeApart(cell, m)
	}
}

// writeInstead replaces the text of a cell, and keeps the comments and charts that are anchored in it.
func (d *odfDocument) writeInstead(cell *odfNode, text string, m mark) {
	d.marked(m, text+" ")
	for _, child := range cell.children {
		if child.name != "p" {
			d.write(child, m)
		}
	}
}

// odfStoredValue gives a cell's value, or its formula if it has never been calculated.
func odfStoredValue(cell *odfNode) string {
	if len(cell.element.Attr) == 0 {
		return ""
	}
	stored := cmp.Or(cell.attribute("value"), cell.attribute("date-value"), cell.attribute("time-value"),
		sheetBoolean(cell.attribute("boolean-value")), cell.attribute("string-value"))
	if stored == "" && cell.child("p").name == "" {
		return strings.TrimPrefix(cell.attribute("formula"), "of:")
	}
	return stored
}

// odfShowsAll reports whether a cell's text, in whatever locale, has all the digits and the sign of its number.
func odfShowsAll(shown string, number float64) bool {
	digits := strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, shown)
	stored, wholeDigits := decimalDigits(math.Abs(number))
	hasSign := number >= 0 || strings.ContainsAny(shown, "-−(")
	return number == 0 || (hasSign && strings.Trim(digits, "0") == stored && len(digits) >= wholeDigits)
}
