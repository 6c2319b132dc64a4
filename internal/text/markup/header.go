package markup

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// firstRowIsHeader decides for a table whose markup does not say. The row must hold no amount.
// And either it names a column of amounts, or it is known to be the first and has several columns of words.
func (w *tableWriter) firstRowIsHeader(isKnownFirst bool) bool {
	const fewestColumnsOfWords = 3
	rows := w.table.Rows
	if len(rows) < 2 || rows[0].CutAtStart || w.holdsValue(rows[0], nil) {
		return false
	}
	if isKnownFirst && len(rows[0].Cells) >= fewestColumnsOfWords {
		return true
	}
	return w.standsAboveAmounts(0)
}

// holdsValue reports an amount in a row, or a dash in place of one. A cell that repeats a heading is none.
func (w *tableWriter) holdsValue(row Row, headings map[string]bool) bool {
	return slices.ContainsFunc(row.Cells, func(c Cell) bool {
		text := w.textOf(c)
		isNil := strings.Trim(text, "-–—") == "" || slices.Contains([]string{"n/a", "n.a.", "nil"}, strings.ToLower(text))
		return (isAmount(text) || isNil) && !headings[text]
	})
}

// standsAboveAmounts reports that a row has words or years over a column that mostly holds amounts.
// The amounts may also stand in the next column, behind their currency signs.
func (w *tableWriter) standsAboveAmounts(number int) bool {
	const rowsSampled = 20
	rows := w.table.Rows
	// balance is a column's amounts less its words.
	balance := map[int]int{}
	for _, row := range rows[number+1 : min(len(rows), number+rowsSampled)] {
		for _, cell := range row.Cells {
			if text := w.textOf(cell); isAmount(text) {
				balance[cell.Column]++
			} else if strings.ContainsFunc(text, unicode.IsLetter) && row.Cells[0].Column == 0 {
				balance[cell.Column]--
			}
		}
	}
	return slices.ContainsFunc(rows[number].Cells, func(cell Cell) bool {
		isLabel := strings.ContainsFunc(w.textOf(cell), func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
		return cell.Column > 0 && isLabel && cmp.Or(balance[cell.Column], balance[cell.Column+1]) > 0
	})
}

// lacksOwnLabel reports a row whose first column is empty, holds a unit such as (in millions), or repeats the header's.
func (w *tableWriter) lacksOwnLabel(row Row) bool {
	label := w.textOf(row.Cells[0])
	isUnit := strings.HasPrefix(label, "(") && strings.HasSuffix(label, ")")
	return row.Cells[0].Column > 0 || isUnit || (w.table.HeaderRows > 0 && label == w.textOf(w.table.Rows[0].Cells[0]))
}

// goesOnWithHeader reports that a row is the next one of a header. Markdown allows only one, so converters put the others into the body.
func (w *tableWriter) goesOnWithHeader(number int) bool {
	t := w.table
	if number+1 >= len(t.Rows) || !w.lacksOwnLabel(t.Rows[number]) {
		return false
	}
	// Docling repeats a heading over all the columns and rows that it spans.
	headings := map[string]bool{}
	for _, c := range t.Rows[number-1].Cells {
		headings[w.textOf(c)] = true
	}
	repeats := len(headings) < len(t.Rows[number-1].Cells)
	return !w.holdsValue(t.Rows[number], headings) && (repeats || w.standsAboveAmounts(number))
}

// startsHeader reports a row in the body that names the columns anew, as one for the year before does.
func (w *tableWriter) startsHeader(number int) bool {
	row := w.table.Rows[number]
	if row.CutAtStart || len(row.Cells) < 2 || number+1 == len(w.table.Rows) {
		return false
	}
	if _, isMarked := slices.BinarySearch(w.markedHeaders, number); isMarked {
		return true
	}
	last := w.textOf(row.Cells[len(row.Cells)-1])
	return holdsYear(last) && w.lacksOwnLabel(row) && !w.holdsValue(row, nil) && w.standsAboveAmounts(number)
}

// splitAtHeaders makes a table of each part that has a header of its own, so that no row stands under another part's.
func (w *tableWriter) splitAtHeaders() {
	whole := w.table
	parts := []*Table{{HeaderRows: whole.HeaderRows, Columns: whole.Columns, Caption: whole.Caption}}
	for number, row := range whole.Rows {
		part := parts[len(parts)-1]
		followsHeader := part.HeaderRows > 0 && len(part.Rows) == part.HeaderRows
		switch {
		case len(part.Rows) < part.HeaderRows:
		case followsHeader:
			if part.HeaderRows < mostHeaderRows && (w.goesOnWithHeader(number) || w.startsHeader(number)) {
				part.HeaderRows++
			}
		case !w.startsHeader(number):
		case number == 0:
			part.HeaderRows = 1
		default:
			part = &Table{HeaderRows: 1, Columns: whole.Columns, Caption: -1}
			parts = append(parts, part)
		}
		w.text.Lines[row.Line].Table, w.text.Lines[row.Line].Row = part, len(part.Rows)
		part.Rows = whole.Rows[number-len(part.Rows) : number+1]
	}
	w.table = parts[0]
	if whole.Caption >= 0 {
		w.text.Lines[whole.Caption].Table = parts[0]
	}
}
