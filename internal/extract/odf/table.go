package odf

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/spreadsheet"
)

// table is a sheet, or a table in a text, a slide or a chart.
type table struct {
	grid spreadsheet.Grid
	mark body.Mark
	// master names the page style of a sheet.
	master string
	// columnCount is how many columns have been declared.
	columnCount int
	// defaults has the marks of the columns' styles, for cells that name no style.
	defaults spreadsheet.Grid
}

func (d *document) startTable(n *node) {
	t := &table{grid: spreadsheet.NewGrid(d.Body)}
	if d.kind == "spreadsheet" && len(d.tables) == 0 {
		t.mark = d.styles.markOf("table", n.attribute("style-name"), body.Plain)
		d.nextPage()
		spreadsheet.WriteName(d.Reading, n.attribute("name"), t.mark == body.Hidden)
		t.master = d.styles.named[styleName{"table", n.attribute("style-name")}].master
	}
	d.tables = append(d.tables, t)
}

func (d *document) endTable() {
	d.writeMaster(d.tables[len(d.tables)-1].master)
	d.tables = d.tables[:len(d.tables)-1]
	d.EndParagraph()
}

// visibility gives the mark of a row or a column.
func visibility(n *node) body.Mark {
	visibility := n.attribute("visibility")
	return spreadsheet.HiddenIf(visibility == "collapse" || visibility == "filter")
}

func (d *document) readColumn(n *node) {
	if len(d.tables) == 0 {
		return
	}
	t := d.tables[len(d.tables)-1]
	first := t.columnCount + 1
	t.columnCount += spreadsheet.CountOr(n.attribute("number-columns-repeated"), 1)
	t.grid.MarkColumns(first, t.columnCount, visibility(n))
	t.defaults.MarkColumns(first, t.columnCount, d.styles.markOf("table-cell", n.attribute("default-cell-style-name"), body.Plain))
}

func (d *document) writeRow(row *node, m body.Mark) {
	if len(d.tables) == 0 || isBlank(row) {
		return
	}
	t := d.tables[len(d.tables)-1]
	m = max(m, t.mark, visibility(row))
	count := max(spreadsheet.CountOr(row.attribute("number-rows-repeated"), 1), 1)
	if !d.repeat(row, count-1) {
		return
	}
	for ; count > 0 && d.Check() == nil; count-- {
		t.grid.StartRow()
		d.writeCells(t, row, m)
		d.EndRow()
	}
}

func (d *document) writeCells(t *table, row *node, m body.Mark) {
	column := 1
	for _, cell := range row.children {
		if !strings.HasSuffix(cell.name, "table-cell") {
			continue
		}
		count := max(spreadsheet.CountOr(cell.attribute("number-columns-repeated"), 1), 1)
		if !isBlank(cell) && d.repeat(cell, count-1) {
			for i := 0; i < count && d.Check() == nil; i++ {
				d.writeCell(t, cell, column+i, m)
			}
		}
		column += count
	}
}

func (d *document) writeCell(t *table, cell *node, column int, m body.Mark) {
	styleMark := t.defaults.ColumnMark(column)
	if style := cell.attribute("style-name"); style != "" {
		styleMark = d.styles.markOf("table-cell", style, body.Plain)
	}
	m = max(m, styleMark, t.grid.ColumnMark(column), spreadsheet.HiddenIf(cell.name == "covered-table-cell"))
	t.grid.StartCell(column)
	defer d.EndCell()
	stored := storedValue(cell)
	shown := ""
	if stored != "" {
		shown = plainText(cell.child("p"))
	}
	number, err := strconv.ParseFloat(cell.attribute("value"), 64)
	switch {
	case stored == "NaN": // a gap in a chart
	case cell.attribute("date-value") != "":
		d.writeInstead(cell, spreadsheet.ISODate(stored), m)
	case shown == "":
		isFormattedAway := err == nil && cell.child("p").name != ""
		d.Marked(max(m, spreadsheet.HiddenIf(isFormattedAway)), stored)
		d.writeApart(cell, m)
	case err == nil && !strings.HasPrefix(shown, "#") && !showsAll(shown, number):
		d.writeInstead(cell, spreadsheet.WithStoredNumber(shown, number), m)
	default:
		d.writeApart(cell, m)
	}
}

// writeInstead replaces the text of a cell, and keeps the comments and charts that are anchored in it.
func (d *document) writeInstead(cell *node, text string, m body.Mark) {
	d.Marked(m, text+" ")
	for _, child := range cell.children {
		if child.name != "p" {
			d.write(child, m)
		}
	}
}

// storedValue gives a cell's value, or its formula if it has never been calculated.
func storedValue(cell *node) string {
	if len(cell.element.Attr) == 0 {
		return ""
	}
	stored := cmp.Or(cell.attribute("value"), cell.attribute("date-value"), cell.attribute("time-value"),
		spreadsheet.Boolean(cell.attribute("boolean-value")), cell.attribute("string-value"))
	if stored == "" && cell.child("p").name == "" {
		return strings.TrimPrefix(cell.attribute("formula"), "of:")
	}
	return stored
}

// showsAll reports whether a cell's text, in whatever locale, has all the digits and the sign of its number.
func showsAll(shown string, number float64) bool {
	digits := strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, shown)
	stored, wholeDigits := spreadsheet.DecimalDigits(math.Abs(number))
	hasSign := number >= 0 || strings.ContainsAny(shown, "-−(")
	return number == 0 || (hasSign && strings.Trim(digits, "0") == stored && len(digits) >= wholeDigits)
}
