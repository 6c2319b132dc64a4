package body

import (
	"slices"
	"strings"
)

const (
	// MaxGap bounds the tabs for a run of empty cells.
	MaxGap = 256
	// A cell with more than so many bytes, in several lines, lays out a page and holds no value.
	longestValue = 1000
)

// StartRow begins a row of a table. A row is one line, with a tab between its cells.
func (b *Body) StartRow() {
	b.finishRow()
	b.EndParagraph()
	b.top().inRow = true
}

// StartCell begins a cell, which may hold paragraphs and tables of its own. Every StartCell needs an EndCell.
func (b *Body) StartCell() {
	b.top().inRow = true
	b.push(&block{isCell: true})
}

// EndCell adds the open cell to its row.
func (b *Body) EndCell() {
	if !b.top().isCell {
		return
	}
	text := b.pop()
	b.top().row = append(b.top().row, text)
	b.grow(1)
}

// Cell is StartCell, Text and EndCell in one.
func (b *Body) Cell(text string) {
	b.StartCell()
	b.Text(text)
	b.EndCell()
}

// SkipCells adds empty cells, as for a gap or a merged cell, so that each value stays under its heading.
func (b *Body) SkipCells(count int) {
	count = min(max(count, 0), MaxGap)
	if b.grow(count) {
		top := b.top()
		top.inRow = true
		top.row = append(top.row, make([]string, count)...)
	}
}

// EndRow writes the row, and after it the notes that began in it.
func (b *Body) EndRow() {
	b.finishRow()
	b.EndParagraph()
}

func (b *Body) finishRow() {
	top := b.top()
	cells := top.row
	top.row = nil
	top.inRow = false
	for len(cells) > 0 && strings.TrimSpace(cells[len(cells)-1]) == "" {
		cells = cells[:len(cells)-1]
	}
	isLayout := func(cell string) bool { return len(cell) > longestValue && strings.Contains(cell, "\n") }
	if len(cells) == 1 || slices.ContainsFunc(cells, isLayout) {
		for _, cell := range cells {
			if cell != "" {
				top.writeLine(cell)
			}
		}
		return
	}
	for i, cell := range cells {
		cells[i] = onOneLine(cell)
	}
	if len(cells) > 0 {
		top.writeLine(strings.Join(cells, "\t"))
	}
}

// onOneLine keeps a cell's own lines and tabs from passing for rows and cells of the table round it.
func onOneLine(cell string) string {
	if !strings.Contains(cell, "\t") {
		return strings.ReplaceAll(cell, "\n", " ")
	}
	return strings.NewReplacer("\t", " | ", "\n", "; ").Replace(cell)
}
