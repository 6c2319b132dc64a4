package rtf

import (
	"sort"

	"unique-cli/internal/extract/body"
)

const (
	// maxTables is how deep tables keep their rows.
	maxTables = 32
	// edgeSlack is how far, in twentieths of a point, the edges of one column may differ between rows.
	edgeSlack = 100
)

// table is the place in the tables of the body or of one note. RTF marks only where cells and rows end.
type table struct {
	openCells int
	// inRow holds from a row's definition or first cell to its end.
	inRow bool
	// left and edges are the left edge of the row and the right edges of its cells, as last defined.
	left  int
	edges []int
	// row is the outermost row that has begun, and draftRow what a draft has found out about it.
	row, draftRow *row
	grid          *grid
	cells, column int

	// ListNumber waits for the text of its paragraph, and awaitsFootnote for the note that a reference belongs to.
	listNumber                            string
	isInNote, awaitsFootnote, inParagraph bool
	// isDropCap is set in a paragraph that is only the large first letter of the next.
	isDropCap bool
}

type row struct {
	left  int
	edges []int
	grid  *grid
}

// grid holds the edges of the row with the most cells in a table.
type grid struct{ edges []int }

func (p *reader) tableWord(word string, number int) bool {
	if p.destination != toBody || p.html != nil {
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
		p.tableDepth = min(max(number, 0), maxTables)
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
		if isOutermost && len(t.edges) < body.MaxGap {
			t.edges = append(t.edges, number)
		}
	case "cell":
		p.endCell(1)
	case "nestcell":
		p.endCell(max(p.tableDepth, 2))
	case "nestrow":
		p.r.EndRow()
	case "row":
		p.endRow()
	default:
		return false
	}
	return true
}

// enterCell opens or closes cells until as many are open as the paragraph lies deep.
func (p *reader) enterCell(depth int) {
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
		p.r.StartCell()
	}
}

// placeCell moves a cell of the outermost table to its column, past those that wider cells have taken.
func (p *reader) placeCell() {
	t := &p.table
	if t.row == nil {
		p.startRow()
	}
	if row := t.draftRow; row != nil && t.cells < len(row.edges) && len(row.edges) < len(row.grid.edges) {
		left := row.left
		if t.cells > 0 {
			left = row.edges[t.cells-1]
		}
		column := max(sort.SearchInts(row.grid.edges, left+edgeSlack), t.column)
		p.r.SkipCells(column - t.column)
		t.column = column
	}
	t.cells++
	t.column++
}

func (p *reader) startRow() {
	t := &p.table
	if t.grid == nil {
		t.grid = &grid{}
	}
	t.inRow = true
	t.cells = 0
	t.column = 0
	t.row = &row{grid: t.grid}
	if len(p.rows) < len(p.draftRows) {
		t.draftRow = p.draftRows[len(p.rows)]
	}
	p.rows = append(p.rows, t.row)
	p.r.StartRow()
}

func (p *reader) endCell(depth int) {
	p.enterCell(depth)
	p.closeCells(depth - 1)
	p.table.inParagraph = false
}

func (p *reader) closeCells(depth int) {
	for ; p.table.openCells > depth; p.table.openCells-- {
		p.r.EndCell()
	}
}

func (p *reader) endRow() {
	t := &p.table
	p.closeCells(0)
	if t.row != nil {
		t.row.left = t.left
		t.row.edges = t.edges
		if len(t.edges) > len(t.row.grid.edges) {
			t.row.grid.edges = t.edges
		}
		p.r.EndRow()
	}
	t.row = nil
	t.inRow = false
}
