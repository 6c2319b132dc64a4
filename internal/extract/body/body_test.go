package extract

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func written(write func(b *body)) string {
	var b body
	write(&b)
	return b.finish()[0].Text
}

func TestMarkedTextNeverReadsAsPartOfItsSentence(t *testing.T) {
	assert.Equal(t, "14.1 The seller is [struck: not at all] liable for CHF 500^1 7 m^2 of H2O.\n[footnote 1] Net.\nNext ☒ Yes", written(func(b *body) {
		b.listNumber("14.1")
		b.text("The seller  is ")
		b.marked(struck, "not at")
		b.marked(struck, " all")
		b.text("liable for CHF 500")
		b.noteReference("1")
		b.note("footnote 1", "Net.")
		b.text("7 m")
		b.marked(superscript, "2")
		b.text(" of H")
		b.marked(subscript, "2")
		b.text("O.")
		b.endParagraph()
		b.text("Next")
		b.checkbox(true)
		b.text("Yes")
	}))
}

func TestEachValueStaysUnderItsHeading(t *testing.T) {
	assert.Equal(t, "\tDebit\tCredit\nInterest paid\t\ta | b\n[comment] Check.\nAfter", written(func(b *body) {
		b.startRow()
		b.skipCells(1)
		b.cell("Debit")
		b.cell("Credit")
		b.cell("")
		b.endRow()
		b.startRow()
		b.startCell()
		b.text("Interest")
		b.note("comment", "Check.")
		b.endParagraph()
		b.text("paid")
		b.endCell()
		b.cell("")
		b.startCell()
		b.startRow()
		b.cell("a")
		b.cell("b")
		b.endRow()
		b.endCell()
		b.endRow()
		b.text("After")
	}))
}
