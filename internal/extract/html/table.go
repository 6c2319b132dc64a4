package extract

const (
	// htmlMaxTables is how deep tables keep their rows. Deeper ones read as paragraphs.
	htmlMaxTables = 32
	// htmlMaxColumns is the widest span that browsers allow.
	htmlMaxColumns = 1000
)

// htmlTable is the place in a table's grid.
type htmlTable struct {
	depth, row, column int
	// freeFrom gives for a column the first row that no cell from above reaches into.
	freeFrom []int
}

func (p *htmlPage) startTablePart(tag htmlTag) {
	e := p.top()
	if e.name == "table" {
		p.writeMarkers()
		e.table = &htmlTable{depth: e.table.depth + 1}
	}
	table := e.table
	if table.depth > htmlMaxTables {
		return
	}
	switch e.name {
	case "thead", "tbody", "tfoot":
		table.freeFrom = nil
	case "tr":
		table.row++
		table.column = 0
		p.r.startRow()
	case "td", "th":
		for table.column < len(table.freeFrom) && table.freeFrom[table.column] > table.row {
			table.column++
			p.r.skipCells(1)
		}
		e.columns = min(max(tag.number("colspan", 1), 1), htmlMaxColumns)
		table.take(e.columns, tag.number("rowspan", 1))
		p.r.startCell()
	}
}

// take gives a cell its room.
func (t *htmlTable) take(columns, rows int) {
	if rows == 0 { // to the end of the section
		rows = MaxTextSize
	}
	end := t.column + columns
	for column := t.column; rows > 1 && column < min(end, htmlMaxColumns); column++ {
		for len(t.freeFrom) <= column {
			t.freeFrom = append(t.freeFrom, 0)
		}
		t.freeFrom[column] = t.row + rows
	}
	t.column = end
}

func (p *htmlPage) endTablePart(e *htmlElement) {
	if e.columns > 0 {
		p.r.endCell()
		p.r.skipCells(e.columns - 1)
	} else if e.name == "tr" && e.table.depth <= htmlMaxTables {
		p.r.endRow()
	}
}
