package body

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func written(write func(b *Body)) string {
	var b Body
	write(&b)
	return b.Finish()[0].Text
}

func TestMarkedTextNeverReadsAsPartOfItsSentence(t *testing.T) {
	assert.Equal(t, "14.1 The seller is [struck: not at all] liable for CHF 500^1 7 m^2 of H2O.\n[footnote 1] Net.\nNext ☒ Yes", written(func(b *Body) {
		b.ListNumber("14.1")
		b.Text("The seller  is ")
		b.Marked(Struck, "not at")
		b.Marked(Struck, " all")
		b.Text("liable for CHF 500")
		b.NoteReference("1")
		b.Note("footnote 1", "Net.")
		b.Text("7 m")
		b.Marked(Superscript, "2")
		b.Text(" of H")
		b.Marked(Subscript, "2")
		b.Text("O.")
		b.EndParagraph()
		b.Text("Next")
		b.Checkbox(true)
		b.Text("Yes")
	}))
}

func TestEachValueStaysUnderItsHeading(t *testing.T) {
	assert.Equal(t, "\tDebit\tCredit\nInterest paid\t\ta | b\n[comment] Check.\nAfter", written(func(b *Body) {
		b.StartRow()
		b.SkipCells(1)
		b.Cell("Debit")
		b.Cell("Credit")
		b.Cell("")
		b.EndRow()
		b.StartRow()
		b.StartCell()
		b.Text("Interest")
		b.Note("comment", "Check.")
		b.EndParagraph()
		b.Text("paid")
		b.EndCell()
		b.Cell("")
		b.StartCell()
		b.StartRow()
		b.Cell("a")
		b.Cell("b")
		b.EndRow()
		b.EndCell()
		b.EndRow()
		b.Text("After")
	}))
}
