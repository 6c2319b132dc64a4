package markup

import (
	"slices"
	"strings"
)

// bars gives the offsets of the bars that part a line's cells.
func bars(line string) []int {
	offsets := make([]int, 0, strings.Count(line, "|"))
	for at := range len(line) {
		if line[at] == '|' && (at == 0 || line[at-1] != '\\') {
			offsets = append(offsets, at)
		}
	}
	return offsets
}

func startsWithBar(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " "), "|") }

func endsWithBar(line string) bool {
	line = strings.TrimRight(line, " ")
	return strings.HasSuffix(line, "|") && !strings.HasSuffix(line, `\|`)
}

func isPipeRow(line string) bool {
	return startsWithBar(line) && endsWithBar(line) && len(strings.TrimSpace(line)) > 1
}

// isDelimiterRow reports the line of dashes under a header.
func isDelimiterRow(line string) bool {
	if strings.Trim(line, "|-: ") != "" || !strings.Contains(line, "|") || !strings.Contains(line, "-") {
		return false
	}
	cells := strings.Split(strings.Trim(line, "| "), "|")
	return !slices.ContainsFunc(cells, isBlank)
}

// isDrawnRule reports a line such as +---+---+. A table that is drawn with those is aligned as it stands.
func isDrawnRule(line string) bool {
	return strings.HasPrefix(strings.TrimLeft(line, " "), "+") && strings.Trim(line, "+-=: ") == ""
}

func (p *parser) startsPipeTable(at int, line string) bool {
	if strings.IndexByte(line, '|') < 0 {
		return false
	}
	next := p.lineFrom(at + len(line) + 1)
	switch {
	case isDelimiterRow(next):
		return startsWithBar(line) || at == 0 || len(bars(line)) == len(bars(next))
	case !isPipeRow(line):
		return at == 0 && !p.startsFile && endsWithBar(line) && startsWithBar(next)
	case p.isInDrawnTable(at):
		return false
	}
	// A single line could be a formula, such as |x| + |y|.
	return startsWithBar(next) || (strings.HasPrefix(line, "| ") && len(bars(line)) > 2)
}

// isInDrawnTable looks for a rule a few rows up.
func (p *parser) isInDrawnTable(at int) bool {
	const rowsToRule = 50
	for rows := 0; at > 0 && rows < rowsToRule; rows++ {
		at = strings.LastIndexByte(p.source[:at-1], '\n') + 1
		if line := p.lineFrom(at); !startsWithBar(line) {
			return isDrawnRule(line)
		}
	}
	return at > 0 // these rows were not taken for a table either
}

func (p *parser) pipeTable(at int) (next int) {
	w := p.newTable(at)
	first := p.lineFrom(at)
	// Without the outer bars, any line with a bar is a row.
	hasOuterBars := startsWithBar(first) || startsWithBar(p.lineFrom(at+len(first)+1))
	hasEmptyHeader := false
	for number := 0; at < len(p.source); number++ {
		line := p.lineFrom(at)
		next = at + len(line) + 1
		isRow := startsWithBar(line) || (!hasOuterBars && len(bars(line)) > 0)
		if number > 0 && (!isRow || p.startsAnotherTable(at, next)) {
			break
		}
		if number <= 1 && isDelimiterRow(line) {
			hasEmptyHeader = number == 1 && len(w.table.Rows) == 0
			if len(w.table.Rows) == 1 && !w.table.Rows[0].CutAtStart {
				w.table.HeaderRows = 1
			}
		} else {
			w.row.CutAtStart = hasOuterBars && !startsWithBar(line)
			w.row.CutAtEnd = hasOuterBars && next >= len(p.source) && !endsWithBar(line)
			w.pipeRow(at, line)
		}
		at = next
	}
	w.hadMarkup = false
	w.settleCutRows()
	if hasEmptyHeader && w.firstRowIsHeader(false) {
		w.table.HeaderRows = 1
	}
	w.endTable()
	return at
}

// startsAnotherTable reports a header within a run of rows. Single dashes may just be empty values, except after a border.
func (p *parser) startsAnotherTable(at, next int) bool {
	below := p.lineFrom(next)
	_, followsBorder := slices.BinarySearch(p.borders, at-1)
	return isDelimiterRow(below) && (followsBorder || strings.Contains(below, "---"))
}

func (w *tableWriter) pipeRow(at int, line string) {
	start := 0
	for i, bar := range bars(line) {
		if i > 0 || !startsWithBar(line) {
			w.cell(at+start, at+bar, 1, 1)
		}
		start = bar + 1
	}
	if !isBlank(line[start:]) {
		w.cell(at+start, at+len(line), 1, 1)
	}
	w.endRow(at + len(line))
}

// settleCutRows finds a first row that was cut just before a bar. It looks whole, but is too short.
func (w *tableWriter) settleCutRows() {
	t := w.table
	if len(t.Rows) > 1 && t.Rows[0].Line == 0 && !w.startsFile && w.firstWidth < t.Columns {
		t.Rows[0].CutAtStart = true
		t.HeaderRows = 0
	}
}
