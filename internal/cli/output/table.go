package output

import (
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/uql"
)

const (
	// ampleName is the width beyond which a name gives way to the size and the date.
	ampleName = 72
	// legibleName is the width below which a column that repeats one value gives way to the name.
	legibleName = 48
	// A column is cut below these widths only if the table cannot fit otherwise. A date has ten characters.
	shortName, shortCell, shortestCell = 24, 10, 4
)

// ShowsTables reports that a person reads the output, so that its layout and order need not be those of a pipe.
func (p *Printer) ShowsTables() bool { return p.Format == Text && p.Terminal }

// hitNumber is how every list writes the number of a file.
func hitNumber(n int) string { return "%" + strconv.Itoa(n) }

// FileTable says what the table of ls or find shows.
type FileTable struct {
	ByPath, IDs bool
	// Named holds the fields that the sort and the filter name, the most important first.
	Named []uql.Subject
	// Query is marked in the names.
	Query string
}

// Files prints the table of ls or find, with as many columns as there is room for.
func (p *Printer) Files(rows []Row, t FileTable) {
	columns := []Column{builtIn(nameField)}
	if t.ByPath {
		columns[0] = builtIn(pathField)
	}
	if t.IDs {
		columns = append(columns, builtIn(idField))
	}
	if slices.ContainsFunc(rows, func(row Row) bool { return row.Note != "" }) {
		columns = append(columns, Column{Subject: uql.Subject{Field: noteField}})
	}
	required := len(columns)
	for _, subject := range t.Named {
		subject.As = uql.AsStored // what could not be converted would not show
		column := NewColumn(subject)
		if !column.isName() && !slices.ContainsFunc(columns, column.sameAs) {
			columns = append(columns, column)
		}
	}
	p.table(rows, columns, t.Query, func(l *tableLayout) {
		for i := len(l.columns) - 1; i >= required && l.width(cells.legible) > p.Width; i-- {
			if l.columns[i].repeats() {
				l.columns = slices.Delete(l.columns, i, i+1)
			}
		}
		for len(l.columns) > required && l.width(cells.short) > p.Width {
			l.columns = l.columns[:len(l.columns)-1]
		}
		if len(l.columns) == len(columns) {
			l.addSizeAndDate(p.Width, len(columns) == required)
		}
		// The id and the note go last, so that the eye need not cross them.
		l.columns = slices.Concat(l.columns[:1], l.columns[required:], l.columns[1:required])
	})
}

func (c Column) sameAs(other Column) bool {
	return c.Field == other.Field && slices.Equal(c.Path, other.Path)
}

// cells is a column with its text.
type cells struct {
	Column
	text []string
	// width starts as that of the widest cell.
	width int
}

func newCells(column Column, rows []Row) cells {
	c := cells{Column: column, text: make([]string, len(rows)), width: layout.Width(layout.Escape(column.Heading))}
	for i, row := range rows {
		c.text[i] = column.readable(row)
		c.width = max(c.width, layout.Width(c.text[i]))
	}
	return c
}

// isWhole reports a column that is of no use if it is cut.
func (c cells) isWhole() bool { return c.Field == idField || c.Field == linkField }

func (c cells) current() int { return c.width }

func (c cells) ample() int {
	if c.isName() {
		return min(c.width, ampleName)
	}
	return c.width
}

func (c cells) legible() int {
	if c.isName() {
		return min(c.width, legibleName)
	}
	return c.width
}

// repeats reports one value in every row, as for a key that -m names.
func (c cells) repeats() bool {
	return len(c.text) > 1 && !slices.ContainsFunc(c.text, func(text string) bool { return text != c.text[0] })
}

func (c cells) short() int {
	switch {
	case c.isName() || c.Field == textField:
		return min(c.width, shortName)
	case c.Field == uql.Meta || c.Field == typeField || c.Field == noteField:
		return min(c.width, shortCell)
	}
	return c.width
}

func (c cells) shortest() int {
	if c.isWhole() {
		return c.width
	}
	return min(c.width, shortestCell)
}

// excess ranks the columns for cutting. Names and passages get twice the room of other cells.
func (c cells) excess() int {
	if c.isName() || c.Field == textField {
		return c.width
	}
	return 2 * c.width
}

type tableLayout struct {
	rows    []Row
	columns []cells
	// margin is the room for the numbers.
	margin int
}

func (l *tableLayout) width(of func(cells) int) int {
	total := l.margin - columnGap
	for _, c := range l.columns {
		total += of(c) + columnGap
	}
	return total
}

// addSizeAndDate adds the most that fits without cutting a name of usual length.
func (l *tableLayout) addSizeAndDate(room int, orSizeAlone bool) {
	size := builtIn(uql.Size)
	day := builtIn(uql.Updated)
	day.dayOnly = true
	choices := [][]Column{{size, builtIn(uql.Updated)}, {size, day}}
	if orSizeAlone {
		choices = append(choices, []Column{size})
	}
	before := l.columns
	for _, choice := range choices {
		for _, column := range choice {
			shown := slices.ContainsFunc(before, func(c cells) bool { return c.sameAs(column) })
			if !shown && l.width(cells.ample) <= room && slices.ContainsFunc(l.rows, func(row Row) bool { return column.Value(row) != nil }) {
				l.columns = append(l.columns, newCells(column, l.rows))
			}
		}
		if l.width(cells.ample) <= room {
			return
		}
		l.columns = before
	}
}

// shrink narrows the widest columns until the table fits, or each is at its least.
func (l *tableLayout) shrink(room int, least func(cells) int) {
	for l.width(cells.current) > room {
		var widest *cells
		for i, c := range l.columns {
			if c.width > least(c) && (widest == nil || c.excess() > widest.excess()) {
				widest = &l.columns[i]
			}
		}
		if widest == nil {
			return
		}
		widest.width = min(widest.width-1, max(room, least(*widest)))
	}
}

// table prints rows in the terminal's width. At the prompt it numbers all but the folders. adjust may change the columns.
func (p *Printer) table(rows []Row, columns []Column, query string, adjust func(*tableLayout)) {
	if len(rows) == 0 {
		return
	}
	l := tableLayout{rows: rows}
	numbers := make([]string, len(rows))
	count := 0
	for i, row := range rows {
		if p.Numbered && (row.File != nil || row.Hit != nil) {
			count++
			numbers[i] = hitNumber(count)
			l.margin = len(numbers[i]) + columnGap
		}
	}
	for _, column := range columns {
		l.columns = append(l.columns, newCells(column, rows))
	}
	if adjust != nil {
		adjust(&l)
	}
	l.shrink(p.Width, cells.short)
	// If a link makes the rows wrap anyway, more cuts would gain nothing.
	if l.width(cells.shortest) <= p.Width {
		l.shrink(p.Width, cells.shortest)
	}
	p.tableLine(l, "", func(c cells) string {
		return p.Palette.Render(layout.Styled(layout.Faint, c.Heading).CutMiddle(c.width))
	})
	marker := NewMarker(query)
	for i, row := range rows {
		p.tableLine(l, numbers[i], func(c cells) string { return p.Palette.Render(c.cell(c.text[i], row, query, marker)) })
	}
}

func (p *Printer) tableLine(l tableLayout, number string, cell func(cells) string) {
	line := p.Palette.Paint(layout.Faint, number)
	padding := l.margin - len(number)
	for _, c := range l.columns {
		text := cell(c)
		spare := c.width - layout.Width(text)
		if c.Field == uql.Size {
			padding += spare
			spare = 0
		}
		if text != "" {
			line += strings.Repeat(" ", padding) + text
			padding = 0
		}
		padding += spare + columnGap
	}
	p.Line(line)
}

func (c cells) cell(text string, row Row, query string, marker *Marker) layout.Line {
	switch {
	case c.Field == textField:
		return marker.Passage(row.Hit.Parse(), nil).Line(c.width)
	case c.Field == idField || c.Field == noteField:
		return layout.Styled(layout.Faint, text).CutMiddle(c.width)
	case !c.isName():
		return layout.Styled(layout.Plain, text).CutMiddle(c.width)
	case row.Hit == nil && row.File == nil:
		return layout.Styled(layout.Folder, text).CutPath(c.width)
	case row.Hit == nil && query != "":
		return highlighted(text, fuzzy.Highlights(query, text)).CutPath(c.width)
	}
	return layout.Styled(layout.Plain, text).CutPath(c.width)
}
