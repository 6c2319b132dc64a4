package extract

import "sort"

const (
	// rtfMaxTables is how deep tables keep their rows.
	rtfMaxTables = 32
	// rtfEdgeSlack is how far, in twentieths of a point, the edges of one column may differ between rows.
	rtfEdgeSlack = 100
)

// rtfTable is the place in the tables of the body or of one note. RTF marks only where cells and rows end.
type rtfTable struct {
	openCells int
	// inRow holds from a row's definition or first cell to its end.
	inRow bool
	// left and edges are the left edge of the row and the right edges of its cells, as last defined.
	left  int
	edges []int
	// row is the outermost row that has begun, and draftRow what a draft has found out about it.
	row, draftRow *rtfRow
	grid          *rtfGrid
	cells, column int

	// listNumber waits for the text of its paragraph, and awaitsFootnote for the note that a reference belongs to.
	listNumber                            string
	isInNote, awaitsFootnote, inParagraph bool
}

type rtfRow struct {
	left  int
	edges []int
	grid  *rtfGrid
}

// rtfGrid holds the edges of the row with the most cells in a table.
type rtfGrid struct{ edges []int }

func (p *rtfReader) tableWord(word string, number int) bool {
	if p.destination != rtfBody || p.html != nil {
		return false
	}
	t := &p.table
	isOutermost := p.tableDepth <= 1
	switch word {
	case "pard":
		p.tableDepth = 0
		p.list = nil
		p.listLevel = 0
	case "intbl":
		p.tableDepth = max(p.tableDepth, 1)
	case "itap":
		p.tableDepth = min(max(number, 0), rtfMaxTables)
	case "trowd":
		if isOutermost {
			t.inRow = true
			t.left = 0
			t.edges = nil
		}
	case "trleft":
		if isOutermost {
			t.left = number
		}
	case "cellx":
		if isOutermost && len(t.edges) < maxGap {
			t.edges = append(t.edges, number)
		}
	case "cell":
		p.endCell(1)
	case "nestcell":
		p.endCell(max(p.tableDepth, 2))
	case "nestrow":
		p.r.endRow()
	case "row":
		p.endRow()
	default:
		return false
	}
	return true
}

// enterCell opens or closes cells until as many are open as the paragraph lies deep.
func (p *rtfReader) enterCell(depth int) {
	t := &p.table
	if t.inRow {
		depth = max(depth, 1)
	}
	if depth == 0 {
		t.grid = nil
	}
	p.closeCells(depth)
	for ; t.openCells < depth; t.openCells++ {
		if t.openCells == 0 {
			p.placeCell()
		}
		p.r.startCell()
	}
}

// placeCell moves a cell of the outermost table to its column, past those that wider cells have taken.
func (p *rtfReader) placeCell() {
	t := &p.table
	if t.row == nil {
		p.startRow()
	}
	if row := t.draftRow; row != nil && t.cells < len(row.edges) && len(row.edges) < len(row.grid.edges) {
		left := row.left
		if t.cells > 0 {
			left = row.edges[t.cells-1]
		}
		column := max(sort.SearchInts(row.grid.edges, left+rtfEdgeSlack), t.column)
		p.r.skipCells(column - t.column)
		t.column = column
	}
	t.cells++
	t.column++
}

func (p *rtfReader) startRow() {
	t := &p.table
	if t.grid == nil {
		t.grid = &rtfGrid{}
	}
	t.inRow = true
	t.cells = 0
	t.column = 0
	t.row = &rtfRow{grid: t.grid}
	if len(p.rows) < len(p.draftRows) {
		t.draftRow = p.draftRows[len(p.rows)]
	}
	p.rows = append(p.rows, t.row)
	p.r.startRow()
}

func (p *rtfReader) endCell(depth int) {
	p.enterCell(depth)
	p.closeCells(depth - 1)
	p.table.inParagraph = false
}

func (p *rtfReader) closeCells(depth int) {
	for ; p.table.openCells > depth; p.table.openCells-- {
		p.r.endCell()
	}
}

func (p *rtfReader) endRow() {
	t := &p.table
	p.closeCells(0)
	if t.row != nil {
		t.row.left = t.left
		t.row.edges = t.edges
		if len(t.edges) > len(t.row.grid.edges) {
			t.row.grid.edges = t.edges
		}
		p.r.endRow()
	}
	t.row = nil
	t.inRow = false
}
