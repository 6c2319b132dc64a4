package extract

import (
	"slices"
	"strings"
)

const (
	// maxGap bounds the tabs for a run of empty cells.
	maxGap = 256
	// A cell with more than so many bytes, in several lines, lays out a page and holds no value.
	longestValue = 1000
)

// startRow begins a row of a table. A row is one line, with a tab between its cells.
func (b *body) startRow() {
	b.finishRow()
	b.endParagraph()
	b.top().inRow = true
}

// startCell begins a cell, which may hold paragraphs and tables of its own. Every startCell needs an endCell.
func (b *body) startCell() {
	b.top().inRow = true
	b.push(&block{isCell: true})
}

func (b *body) endCell() {
	if !b.top().isCell {
		return
	}
	text := b.pop()
	b.top().row = append(b.top().row, text)
	b.grow(1)
}

// cell is startCell, text and endCell in one.
func (b *body) cell(text string) {
	b.startCell()
	b.text(text)
	b.endCell()
}

// skipCells adds empty cells, as for a gap or a merged cell, so that each value stays under its heading.
func (b *body) skipCells(count int) {
	count = min(max(count, 0), maxGap)
	if b.grow(count) {
		top := b.top()
		top.inRow = true
		top.row = append(top.row, make([]string, count)...)
	}
}

func (b *body) endRow() {
	b.finishRow()
	b.endParagraph()
}

func (b *body) finishRow() {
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
