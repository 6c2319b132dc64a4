package markup

import (
	"slices"
	"strings"
	"unicode"
)

const (
	// MaxSpan is the most rows or columns that a cell can span. A cell that claims more is taken to span one.
	MaxSpan = 100
	// mostHeaderRows is more than a real table has. Further ones count as its body.
	mostHeaderRows = 5
)

// Table is an HTML, pipe or tab-separated table, or the part of one that the text holds.
type Table struct {
	Rows []Row
	// HeaderRows is how many of the first rows name the columns. It is 0 if those are not in the text.
	HeaderRows int
	Columns    int
	// Caption is the number of the line that names the table, or -1.
	Caption int
}

// Row has the cells that hold text. Line is its number among the text's lines.
type Row struct {
	Line  int
	Cells []Cell
	// CutAtStart and CutAtEnd are set if the passage starts or ends within the row.
	CutAtStart, CutAtEnd bool
}

// Cell is a range of Plain. It starts in a column, and spans so many columns and rows.
type Cell struct {
	Start, End    int
	Column        int
	Columns, Rows int
}

// tableWriter writes the rows of one table.
type tableWriter struct {
	*parser
	table *Table
	row   Row
	// column is where the next cell goes, and written is the column that the line's tabs have reached.
	column, written int
	// firstWidth is the number of columns of the first row, with the empty ones.
	firstWidth int
	// markedHeaders are the numbers of the rows that the markup calls headers.
	markedHeaders []int
}

func (p *parser) newTable(at int) *tableWriter {
	if !p.lineIsEmpty() {
		p.breakLine(at)
	}
	return &tableWriter{parser: p, table: &Table{Caption: -1}}
}

// cell writes a range of the source as the row's next cell.
func (w *tableWriter) cell(start, end, columns, rows int) {
	text := strings.TrimLeft(w.source[start:end], " \t\n")
	start = end - len(text)
	end = start + len(strings.TrimRight(text, " \t\n"))
	if start < end {
		w.put(strings.Repeat("\t", w.column-w.written), start, start)
		w.written = w.column
		from := len(w.plain)
		w.inCell = true
		w.inline(start, end)
		w.inCell = false
		to := len(w.plain)
		for to > from && w.plain[to-1] == ' ' {
			to--
		}
		if from < to {
			w.row.Cells = append(w.row.Cells, Cell{Start: from, End: to, Column: w.column, Columns: columns, Rows: rows})
		}
	}
	w.column += columns
}

// endRow reports whether the row had any text. One without is left out.
func (w *tableWriter) endRow(at int) (hadText bool) {
	hadText = len(w.row.Cells) > 0
	if hadText {
		if len(w.table.Rows) == 0 {
			w.firstWidth = w.column
		}
		w.line.Kind, w.line.Table, w.line.Row = TableRow, w.table, len(w.table.Rows)
		w.row.Line = len(w.text.Lines)
		w.table.Rows = append(roomy(w.table.Rows), w.row)
		w.table.Columns = max(w.table.Columns, w.column)
	}
	w.breakLine(at)
	w.row = Row{Cells: make([]Cell, 0, len(w.row.Cells))}
	w.column, w.written = 0, 0
	return hadText
}

// endTable moves a first row that lacks its start to the right, since the cells that it has are its last ones.
func (w *tableWriter) endTable() {
	t := w.table
	t.HeaderRows = min(t.HeaderRows, mostHeaderRows)
	if len(t.Rows) == 0 {
		return
	}
	if t.Rows[0].CutAtStart {
		for i := range t.Rows[0].Cells {
			t.Rows[0].Cells[i].Column += t.Columns - w.firstWidth
		}
	}
	w.splitAtHeaders()
	if t.Caption < 0 {
		w.takeCaptionAbove()
	}
}

// takeCaptionAbove looks for a line such as "Table 3. Fees", which is how Markdown gives a caption.
func (w *tableWriter) takeCaptionAbove() {
	first := w.table.Rows[0].Line
	for number := first - 1; number >= max(first-2, 0); number-- {
		line := &w.text.Lines[number]
		if line.Start == line.End {
			continue
		}
		const enoughToTell = 12
		word, rest, _ := strings.Cut(string(w.plain[line.Start:min(line.End, line.Start+enoughToTell)]), " ")
		namesTable := slices.Contains([]string{"table", "tab.", "tabelle", "tableau", "tabella", "tabla"}, strings.ToLower(word))
		if namesTable && rest != "" && isDigit(rest[0]) && line.Table == nil && line.Kind != Heading {
			line.Kind, line.Table = Caption, w.table
			w.table.Caption = number
		}
		return
	}
}

func (w *tableWriter) textOf(cell Cell) string { return string(w.plain[cell.Start:cell.End]) }

// IsFigure reports a number, with at most a short unit or currency beside it.
func IsFigure(text string) bool {
	const longestUnit = 3
	var letters, digits int
	for _, r := range text {
		if unicode.IsLetter(r) {
			letters++
		} else if unicode.IsDigit(r) {
			digits++
		}
		if letters > longestUnit {
			return false
		}
	}
	return digits > 0
}

// isAmount reports a figure that could not head a column, as a year, a date or Q1 could.
func isAmount(text string) bool {
	if !IsFigure(text) || (len(text) > 1 && unicode.IsLetter(rune(text[0])) && !strings.Contains(text, " ")) {
		return false
	}
	return !holdsYear(text)
}

func holdsYear(text string) bool {
	for number := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsDigit(r) }) {
		if len(number) == len("2025") && (strings.HasPrefix(number, "19") || strings.HasPrefix(number, "20")) {
			return true
		}
	}
	return false
}

// IsOpeningSign reports a cell that belongs to the figure after it, such as $ or US$.
func IsOpeningSign(text string) bool {
	const longestSign = len("US$(")
	isCurrency := func(r rune) bool { return unicode.Is(unicode.Sc, r) }
	if text == "(" {
		return true
	}
	return len(text) <= longestSign && strings.ContainsFunc(text, isCurrency) &&
		strings.TrimFunc(text, func(r rune) bool { return isCurrency(r) || r == '(' || unicode.IsUpper(r) }) == ""
}

// IsClosingSign reports a cell that belongs to the figure before it.
func IsClosingSign(text string) bool {
	return text == ")" || text == "%" || text == ")%" || text == "%)"
}
