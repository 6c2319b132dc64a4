package markup

import (
	"slices"
	"strings"
)

// tableTagIn gives the offset of the first tag in a line that surely belongs to a table, or -1.
func (p *parser) tableTagIn(lineStart int, line string) int {
	for from := 0; ; from++ {
		skipped := strings.IndexByte(line[from:], '<')
		if skipped < 0 {
			return -1
		}
		from += skipped
		at := lineStart + from
		t, isTag := p.readTag(p.source[at:])
		if !isTag || !t.isOfTable() || (from > 0 && line[from-1] == '`') {
			continue
		}
		after := p.skipSpace(at + t.length)
		following, isFollowed := p.readTag(p.source[after:])
		switch {
		case after == len(p.source) || (isFollowed && following.isOfTable()) || p.isCutTagAt(after):
			return at
		case t.closes && strings.Contains(p.source[at:after], "\n"):
			return at
		case !t.closes && t.role >= cellRole && (from == 0 || p.isClosedAfter(at, t.name)):
			return at
		}
	}
}

func (p *parser) skipSpace(at int) int {
	for at < len(p.source) && p.source[at] <= ' ' && strings.IndexByte(" \t\n", p.source[at]) >= 0 {
		at++
	}
	return at
}

// longestCutTag is in bytes. It leaves room for both spans of a cell.
const longestCutTag = 40

// cutTagForms are the tags that we know again from their start or their end, with 2 for any number.
func cutTagForms() []string {
	forms := []string{`<td colspan="2" rowspan="2">`, `<td rowspan="2" colspan="2">`, `<th colspan="2" rowspan="2">`, `<th rowspan="2" colspan="2">`}
	for _, name := range []string{"td", "th", "tr", "table", "thead", "tbody", "caption"} {
		forms = append(forms, "<"+name+">", "</"+name+">", "<"+name+` colspan="2">`, "<"+name+` rowspan="2">`)
	}
	return forms
}

func withOneDigit(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' {
			return '2'
		}
		return r
	}, text)
}

// skipCutTag passes over the end of a table's tag at the start of the source, as in d>14,550</td>.
func (p *parser) skipCutTag() (start int) {
	end := strings.IndexByte(p.source[:min(len(p.source), longestCutTag)], '>') + 1
	if end == 0 || p.source[0] == '<' || p.startsFile {
		return 0
	}
	fragment := withOneDigit(p.source[:end])
	next := strings.IndexByte(p.source[end:], '<')
	following, isFollowed := p.readTag(p.source[end+max(next, 0):])
	if !isFollowed || !following.isOfTable() || !slices.ContainsFunc(cutTagForms(), func(form string) bool { return strings.HasSuffix(form, fragment) }) {
		return 0
	}
	p.hide(0, end-len(">"))
	return end
}

// isCutTagAt reports that the source ends with the start of a table's tag, from an offset on.
func (p *parser) isCutTagAt(at int) bool {
	if at == len(p.source) || len(p.source)-at > longestCutTag || p.source[at] != '<' {
		return false
	}
	fragment := withOneDigit(p.source[at:])
	return !strings.HasSuffix(fragment, ">") && slices.ContainsFunc(cutTagForms(), func(form string) bool { return strings.HasPrefix(form, fragment) })
}

// htmlWriter reads one table. It follows the tags as they come, because a parser
// that builds a tree would drop the cells of a table whose opening tag is missing.
type htmlWriter struct {
	*tableWriter
	// hasStart is set if the table's opening tag is in the text.
	hasStart, inRow, inHead bool
	// headings and data count the row's cells with text, by their tags, beyond the first column.
	headings, data int
	// labelIsHeading is set if the row's first column has text in a heading, and namesRows once such a row has had data.
	labelIsHeading, namesRows bool
	// rowsBegun counts the rows, and spannedUpTo has for each column the row up to which a cell from above fills it.
	rowsBegun   int
	spannedUpTo [MaxSpan]int
}

// htmlTable starts at a table's tag, or within its first cell.
func (p *parser) htmlTable(at int) (next int) {
	w := htmlWriter{tableWriter: p.newTable(at)}
	if t, isTag := p.readTag(p.source[at:]); !isTag || !t.isOfTable() {
		at = w.htmlCell(at, tag{columns: 1, rows: 1})
	}
	for isOpen := true; isOpen; {
		at, isOpen = w.step(at)
	}
	w.row.CutAtEnd = w.inRow && isBlank(p.source[at:])
	w.endHTMLRow(at)
	w.settleHeader()
	w.endTable()
	return at
}

// step reads the tag or comment that follows an offset. Anything else ends the table.
func (w *htmlWriter) step(from int) (next int, isOpen bool) {
	at := w.skipSpace(from)
	t, isTag := w.readTag(w.source[at:])
	switch {
	case isTag && t.role == tableRole && !t.closes && (w.hasStart || w.rowsBegun > 0):
		return from, false
	case isTag && t.isOfTable():
	case w.isCutTagAt(at):
		w.hide(at+len("<"), len(w.source))
		return len(w.source), false
	default:
		c, isComment := readComment(w.source[at:])
		if !isComment {
			return from, false
		}
		w.inCell = len(w.row.Cells) > 0 // a row stays one line
		next = w.comment(at, c)
		if w.inCell && c.wordsStart < c.wordsEnd {
			w.row.Cells[len(w.row.Cells)-1].End = len(w.plain)
		}
		w.inCell = false
		return next, true
	}
	w.hideTag(at, t)
	return w.follow(t, at+t.length), t.role != tableRole || !t.closes
}

// follow does what a tag says, and reads the text that it opens.
func (w *htmlWriter) follow(t tag, at int) (next int) {
	switch {
	case t.role == cellRole && !t.closes:
		return w.htmlCell(at, t)
	case t.role == cellRole:
		return at
	}
	w.endHTMLRow(at)
	switch {
	case t.role == groupRole:
		w.inHead = strings.EqualFold(t.name, "thead") && !t.closes
	case t.closes:
	case t.role == tableRole:
		w.hasStart = true
	case t.role == rowRole:
		w.beginRow()
	case t.role == captionRole:
		return w.caption(at)
	}
	return at
}

func (w *htmlWriter) beginRow() {
	w.inRow = true
	w.rowsBegun++
}

func (w *htmlWriter) htmlCell(at int, t tag) (next int) {
	if !w.inRow {
		w.beginRow()
		w.row.CutAtStart = !w.hasStart && w.rowsBegun == 1
	}
	for w.column < len(w.spannedUpTo) && w.spannedUpTo[w.column] >= w.rowsBegun {
		w.column++
	}
	for column := w.column; t.rows > 1 && column < min(w.column+t.columns, len(w.spannedUpTo)); column++ {
		w.spannedUpTo[column] = w.rowsBegun + t.rows - 1
	}
	end := w.cellEnd(at)
	cellsBefore, column := len(w.row.Cells), w.column
	w.cell(at, end, t.columns, t.rows)
	isHeading := w.inHead || strings.EqualFold(t.name, "th")
	switch {
	case len(w.row.Cells) == cellsBefore:
	case column == 0:
		w.labelIsHeading = isHeading
	case isHeading:
		w.headings++
	default:
		w.data++
	}
	return end
}

func (w *htmlWriter) endHTMLRow(at int) {
	isHeader := w.data == 0 && (w.headings > 0 || w.labelIsHeading) && !w.row.CutAtStart
	number := len(w.table.Rows)
	switch hadText := w.endRow(at); {
	case !hadText || !isHeader:
		w.namesRows = w.namesRows || w.labelIsHeading
	case number == w.table.HeaderRows:
		w.table.HeaderRows++
	default:
		w.markedHeaders = append(w.markedHeaders, number)
	}
	w.inRow, w.labelIsHeading = false, false
	w.headings, w.data = 0, 0
}

func (w *htmlWriter) caption(at int) (next int) {
	end := w.cellEnd(at)
	w.inCell = true
	w.inline(at, end)
	w.inCell = false
	if !w.lineIsEmpty() {
		w.line.Kind, w.line.Table = Caption, w.table
		w.table.Caption = len(w.text.Lines)
	}
	w.breakLine(end)
	return end
}

// cellEnd finds the tag that ends a cell, past any table within it.
// A cell that is never closed ends at a blank line, so that it cannot swallow the rest of the text.
func (w *htmlWriter) cellEnd(start int) int {
	depth := 0
	for at := start; ; at++ {
		skipped := strings.IndexByte(w.source[at:], '<')
		end := at + skipped
		if skipped < 0 {
			end = len(w.source)
		}
		t, isTag := w.readTag(w.source[end:])
		isOwnClosing := isTag && t.closes && t.role >= cellRole
		if blank := strings.Index(w.source[at:end], "\n\n"); blank >= 0 && !isOwnClosing && !isBlank(w.source[at:end]) && (!isTag || t.isOfTable()) {
			return at + blank
		}
		switch {
		case end == len(w.source) || w.isCutTagAt(end):
			return end
		case !isTag || !t.isOfTable():
		case t.role == tableRole && !t.closes:
			depth++
		case depth == 0:
			return end
		case t.role == tableRole:
			depth--
		}
		at = end
	}
}

// settleHeader distrusts a header whose table began in the passage before, unless it is as wide as the table.
// Cells from a missing row above it may fill its first columns, and each heading would then stand over the wrong one.
func (w *htmlWriter) settleHeader() {
	t := w.table
	switch {
	case t.HeaderRows > 0 && !w.hasStart && w.firstWidth != t.Columns:
		t.HeaderRows = 0
		t.Rows[0].CutAtStart = true
	case t.HeaderRows == 0 && w.hasStart && !w.namesRows && w.firstRowIsHeader(false):
		t.HeaderRows = 1
	}
}
