package markup

import (
	"slices"
	"strings"
)

// isTabRow reports cells that tabs part. A tab that only indents, or follows a clause's number, makes no row.
func isTabRow(line string) bool {
	if strings.IndexByte(line, '\t') < 0 {
		return false
	}
	first, rest, hasCells := strings.Cut(strings.Trim(line, " \t"), "\t")
	isClause := (isMarker(first) || strings.Trim(first, "0123456789.") == "") && !strings.Contains(rest, "\t") && !IsFigure(rest)
	return hasCells && !isClause
}

// startsTabTable needs a second row, unless the passage ends or starts with this one, or it holds an amount.
func (p *parser) startsTabTable(at int, line string) bool {
	if !isTabRow(line) {
		return false
	}
	next := at + len(line) + 1
	return at == 0 || next >= len(p.source) || hasAmount(line) || p.continuesTabTable(next)
}

func hasAmount(line string) bool { return slices.ContainsFunc(strings.Split(line, "\t")[1:], isAmount) }

// continuesTabTable also takes a short line between rows of amounts, such as "Liabilities" in a balance sheet.
func (p *parser) continuesTabTable(at int) bool {
	const longestLabel = 60
	line := p.lineFrom(at)
	if isTabRow(line) || (strings.HasPrefix(line, "\t") && IsFigure(line)) {
		return true
	}
	next := p.lineFrom(at + len(line) + 1)
	return !isBlank(line) && len(line) <= longestLabel && line[0] != '#' && isTabRow(next) && hasAmount(next)
}

func (p *parser) tabTable(at int) (next int) {
	w := p.newTable(at)
	isKnownFirst := p.startsFile || len(p.text.Lines) > 1 || (len(p.text.Lines) == 1 && strings.HasPrefix(p.source, "#"))
	for isFirst := true; at < len(p.source) && (isFirst || p.continuesTabTable(at)); isFirst = false {
		line := p.lineFrom(at)
		for cell := range strings.SplitSeq(line, "\t") {
			w.cell(at, at+len(cell), 1, 1)
			at += len(cell) + 1
		}
		w.endRow(at - 1)
	}
	w.hadMarkup = false
	if len(w.table.Rows) == 0 {
		return at
	}
	// A short first row that starts with a figure has lost its first cells.
	first := &w.table.Rows[0]
	if first.Line == 0 && !p.startsFile && w.firstWidth < w.table.Columns && IsFigure(w.textOf(first.Cells[0])) {
		first.CutAtStart = true
	}
	if w.firstRowIsHeader(isKnownFirst) {
		w.table.HeaderRows = 1
	}
	w.endTable()
	return at
}
