package layout

import (
	"slices"
	"strings"

	"unique-cli/internal/text/markup"
)

// tabWidth is how many spaces stand for a tab that parts no cells.
const tabWidth = 2

// Page lays out a parsed text. It remembers its tables, and so is not safe for concurrent use.
type Page struct {
	Text   *markup.Text
	tables map[*markup.Table]*tidyTable
}

// NewPage lays out nothing yet.
func NewPage(text *markup.Text) *Page {
	return &Page{Text: text, tables: map[*markup.Table]*tidyTable{}}
}

// Window is the room for a text.
type Window struct {
	Width int
	// Scrolls is set if a table may be wider than the window. Its first Shift columns after the labels are then out of view.
	Scrolls bool
	Shift   int
}

// Paint gives a range of the text as one line, with its emphasis and its part of the marks.
func (p *Page) Paint(start, end int, marks []Mark) (l Line) {
	lines := p.Text.Lines
	for number := p.Text.LineAt(start); number < len(lines) && lines[number].Start < end; number++ {
		if lines[number].Start > start {
			l = append(l, Span{Text: " "})
		}
		l = p.paint(l, styleOfKind(lines[number]), max(start, lines[number].Start), min(end, lines[number].End), marks, tabWidth)
	}
	return l
}

func (p *Page) paint(l Line, base Style, start, end int, marks []Mark, spacesForTab int) Line {
	add := func(style Style, from, to int) {
		for part := range divide(from, to, marks) {
			text := strings.ReplaceAll(p.Text.Plain[part.Start:part.End], "\t", strings.Repeat(" ", spacesForTab))
			l = append(l, Styled(style|part.Style, text)...)
		}
	}
	for _, look := range p.Text.LooksIn(start, end) {
		from, to := max(look.Start, start), min(look.End, end)
		add(base, start, from)
		if look.Emphasis&markup.Struck != 0 {
			l = append(l, Styled(Faint, markup.StruckOpening)...)
			add(base|Faint, from, to)
			l = append(l, Styled(Faint, markup.StruckClosing)...)
		} else {
			add(base|styleOfEmphasis(look.Emphasis), from, to)
		}
		start = to
	}
	add(base, start, end)
	return l
}

func styleOfKind(line markup.Line) Style {
	switch line.Kind {
	case markup.Heading:
		return Strong
	case markup.Running:
		return Faint
	case markup.Caption:
		return Italic
	default:
		return Plain
	}
}

func styleOfEmphasis(emphasis markup.Emphasis) (style Style) {
	if emphasis&markup.Bold != 0 {
		style |= Strong
	}
	if emphasis&markup.Italic != 0 {
		style |= Italic
	}
	if emphasis&markup.Underlined != 0 {
		style |= Underlined
	}
	return style
}

// Block lays out one of Blocks. A label, such as the page, goes before it.
func (p *Page) Block(label Line, block markup.Line, window Window, marks []Mark) []Line {
	if block.Kind == markup.TableRow {
		rows := p.gridOf(block.Table, window).block(block.Row, window.Shift, marks)
		if len(label) > 0 {
			return slices.Insert(rows, 0, label)
		}
		return rows
	}
	// The lines of an item, or of indented text, hang under its first word.
	text := p.Text.Of(block)
	margin := text[:len(text)-len(strings.TrimLeft(text, " \t"))]
	if block.Kind == markup.Item {
		margin = text[:markup.MarkerLength(text)]
	}
	indent := min(Width(margin)+tabWidth*strings.Count(margin, "\t"), window.Width/2)
	if len(label) > 0 {
		label = slices.Concat(label, Blank(1))
	}
	room := Room{First: window.Width - label.Width(), Rest: window.Width - indent}
	return Hang(label, indent, p.Paint(block.Start, block.End, marks).Wrap(room))
}

// Header gives the lines that name the columns of a row. There are none unless the row is aligned under them.
func (p *Page) Header(row markup.Line, window Window, marks []Mark) (lines []Line) {
	if row.Kind != markup.TableRow || row.Row < row.Table.HeaderRows {
		return nil
	}
	g := p.gridOf(row.Table, window)
	for number := 0; number < row.Table.HeaderRows && g.isAligned; number++ {
		lines = append(lines, g.block(number, window.Shift, marks)...)
	}
	return lines
}

// MostShift is how far a row's table can scroll sideways. It is 0 for any other line.
func (p *Page) MostShift(row markup.Line, window Window) int {
	if row.Kind != markup.TableRow {
		return 0
	}
	return p.gridOf(row.Table, window).mostShift()
}

// ShiftFor gives the least Shift at which the cell at an offset of a row is in view.
func (p *Page) ShiftFor(row markup.Line, offset int, window Window) int {
	if row.Kind != markup.TableRow {
		return 0
	}
	g := p.gridOf(row.Table, window)
	cells := g.rows[row.Row].cells
	at := slices.IndexFunc(cells, func(c cell) bool { return c.end > offset })
	if at < 0 {
		return 0
	}
	return g.shiftFor(cells[at].first)
}

func (p *Page) tidy(table *markup.Table) *tidyTable {
	if p.tables[table] == nil {
		p.tables[table] = newTidyTable(p.Text, table)
	}
	return p.tables[table]
}

func (p *Page) gridOf(table *markup.Table, window Window) *grid {
	tidy := p.tidy(table)
	if tidy.grid == nil {
		tidy.grid = newGrid(p, tidy.rows, table.HeaderRows)
	}
	tidy.grid.fitWrapping(window)
	return tidy.grid
}

// Rows shows some rows of a table by themselves, under its header. They must be in order, and of its body.
// If they are too wide for that, each value gets a line with its heading.
func (p *Page) Rows(table *markup.Table, numbers []int, width int, marks []Mark) (lines []Line) {
	tidy := p.tidy(table)
	rows := slices.Clone(tidy.rows[:table.HeaderRows])
	for _, number := range numbers {
		rows = append(rows, tidy.wholeRow(number))
	}
	g := newGrid(p, rows, table.HeaderRows)
	g.fitUnwrapped(width)
	for number, row := range g.rows {
		isHeader := number < g.headerRows
		switch {
		case g.isAligned:
			lines = append(lines, g.aligned(number, 0, marks)...)
		case isHeader && len(numbers) > 0 && !g.joined(row, marks).Has(Match):
		case !isHeader && g.headerRows > 0:
			if number > g.headerRows {
				lines = append(lines, nil)
			}
			lines = append(lines, g.record(row, marks, mostLinesOfValue)...)
		default:
			lines = append(lines, g.joined(row, marks).Excerpt(Match, Columns(width), 2*mostLinesOfValue)...)
		}
	}
	return lines
}

// mostLinesOfValue keeps a cell that holds pages of prose from burying the other results.
const mostLinesOfValue = 12

// Row gives a row as one line of this width: its label, and what there is room for round its Current match.
func (p *Page) Row(line markup.Line, width int, marks []Mark) Line {
	g := &grid{page: p}
	cells := p.tidy(line.Table).wholeRow(line.Row).cells
	values := g.joined(row{cells[1:]}, marks)
	if !values.Has(Current) {
		return g.joined(row{cells}, marks).Excerpt(Current, Columns(width), 1)[0]
	}
	label := slices.Concat(g.paint(cells[0], Plain, marks).Cut(max(width/2, width-values.Width()-Width(betweenCells))), Styled(Faint, betweenCells))
	return slices.Concat(label, values.Excerpt(Current, Columns(max(width-label.Width(), 1)), 1)[0]).Cut(width)
}
