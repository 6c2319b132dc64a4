package html

import "unique-cli/internal/extract/body"

const (
	// maxTables is how deep tables keep their rows. Deeper ones read as paragraphs.
	maxTables = 32
	// maxColumns is the widest span that browsers allow.
	maxColumns = 1000
)

// table is the place in a table's grid.
type table struct {
	depth, row, column int
	// freeFrom gives for a column the first row that no cell from above reaches into.
	freeFrom []int
}

func (p *page) startTablePart(tag tag) {
	e := p.top()
	if e.name == "table" {
		p.writeMarkers()
		e.table = &table{depth: e.table.depth + 1}
	}
	table := e.table
	if table.depth > maxTables {
		return
	}
	switch e.name {
	case "thead", "tbody", "tfoot":
		table.freeFrom = nil
	case "tr":
		table.row++
		table.column = 0
		p.r.StartRow()
	case "td", "th":
		for table.column < len(table.freeFrom) && table.freeFrom[table.column] > table.row {
			table.column++
			p.r.SkipCells(1)
		}
		e.columns = min(max(tag.number("colspan", 1), 1), maxColumns)
		table.take(e.columns, tag.number("rowspan", 1))
		p.r.StartCell()
	}
}

// take gives a cell its room.
func (t *table) take(columns, rows int) {
	if rows == 0 { // to the end of the section
		rows = body.MaxTextSize
	}
	end := t.column + columns
	for column := t.column; rows > 1 && column < min(end, maxColumns); column++ {
		for len(t.freeFrom) <= column {
			t.freeFrom = append(t.freeFrom, 0)
		}
		t.freeFrom[column] = t.row + rows
	}
	t.column = end
}

func (p *page) endTablePart(e *element) {
	if e.columns > 0 {
		p.r.EndCell()
		p.r.SkipCells(e.columns - 1)
	} else if e.name == "tr" && e.table.depth <= maxTables {
		p.r.EndRow()
	}
}
