// Package body is the one model of a document's text. A format says what it finds, such as a paragraph, a
// cell or a note, and this package decides how that is written.
package body

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// MaxTextSize bounds the text of one file, with all that is attached to it.
	MaxTextSize = 32 << 20
	// MaxNesting bounds how deep cells, notes and a format's own elements may lie within each other.
	MaxNesting = 256
)

// The errors for a file that passes these limits.
var (
	ErrTooMuchText = fmt.Errorf("its text is larger than the limit of %d MiB", MaxTextSize>>20)
	ErrTooDeep     = fmt.Errorf("it nests deeper than the limit of %d levels", MaxNesting)
)

// Page is some of a document's text. Its number is 0 in a document without pages.
type Page struct {
	Number int
	Text   string
}

// Body is the one model of a document's text. Readers say what they find: paragraphs,
// list numbers, rows and cells, marked text and notes. How each is written is decided here.
// Its methods do not fail: once a limit is passed they do nothing, and Err says why.
type Body struct {
	pages []Page
	// open holds the page at the bottom, and above it the cells and notes that have begun.
	open []*block
	// notes wait for the end of the paragraph or row that they belong to.
	notes      []string
	pageNumber int
	size       int
	err        error
}

// Mark is what sets a piece of text apart from its sentence.
type Mark int

// The marks, from the weakest to the strongest.
const (
	Plain Mark = iota
	Superscript
	Subscript
	// Struck is crossed out, and Hidden is not shown at all. Neither may read as part of the sentence.
	Struck
	Hidden
)

// block is text that is being collected: a page, a cell or a note.
type block struct {
	text strings.Builder
	// gap is the separator that comes before more text, if any comes.
	gap  string
	mark Mark
	// label is set for a note.
	label  string
	isCell bool
	// row holds the cells so far of a row that has begun in this block.
	row   []string
	inRow bool
}

func (b *Body) top() *block {
	if len(b.open) == 0 {
		b.open = []*block{{}}
	}
	return b.open[len(b.open)-1]
}

// grow counts what is about to be kept, and reports whether there is room for it.
func (b *Body) grow(bytes int) bool {
	b.size += bytes
	if b.size > MaxTextSize {
		b.err = cmp.Or(b.err, ErrTooMuchText)
	}
	return b.err == nil
}

// Text adds running text. Any run of white space in it is one space.
func (b *Body) Text(text string) { b.Marked(Plain, text) }

// Marked adds text with a mark. Pieces with the same mark run together.
func (b *Body) Marked(m Mark, text string) {
	if !b.grow(len(text)) {
		return
	}
	top := b.top()
	for _, r := range text {
		switch {
		case unicode.IsSpace(r):
			top.separate(" ")
		case r == '\u00ad' || unicode.IsControl(r): // a soft hyphen would split its word
		default:
			top.setMark(m, r)
			top.text.WriteString(top.gap)
			top.gap = ""
			top.text.WriteRune(r)
		}
	}
}

// Verbatim adds text whose lines and spaces stay as they are, such as a plain file or a page of a PDF.
func (b *Body) Verbatim(text string) {
	if !b.grow(len(text)) {
		return
	}
	top := b.top()
	top.setMark(Plain, ' ')
	top.text.WriteString(top.gap)
	top.gap = ""
	top.text.WriteString(strings.ReplaceAll(strings.ToValidUTF8(text, "\ufffd"), "\u00ad", ""))
}

// Space keeps two pieces of text from running together.
func (b *Body) Space() { b.top().separate(" ") }

// Tab separates the next text by a tab.
func (b *Body) Tab() { b.top().separate("\t") }

// LineBreak starts a new line within a paragraph.
func (b *Body) LineBreak() {
	top := b.top()
	top.setMark(Plain, ' ')
	top.separate("\n")
}

// EndParagraph may be called at any boundary of a block. Empty paragraphs leave no trace.
func (b *Body) EndParagraph() {
	b.LineBreak()
	if len(b.open) > 1 || b.top().inRow {
		return
	}
	for _, note := range b.notes {
		b.top().writeLine(note)
	}
	b.notes = nil
}

// ListNumber starts a paragraph with its automatic number, such as "14.1" or "(a)".
func (b *Body) ListNumber(number string) {
	b.Text(number)
	b.Space()
}

// Bullet starts a paragraph of a list without numbers.
func (b *Body) Bullet() { b.ListNumber("•") }

// Checkbox adds a form's box, ticked or not.
func (b *Body) Checkbox(ticked bool) {
	box := "☐"
	if ticked {
		box = "☒"
	}
	b.Space()
	b.Text(box)
	b.Space()
}

// NoteReference marks the place of a footnote, so that CHF 500 with footnote 1 is not CHF 5001.
func (b *Body) NoteReference(number string) {
	b.top().setMark(Plain, ' ')
	b.Marked(Superscript, number)
}

// StartNote begins text that is not part of the body, with a label such as "comment", "footnote 2" or
// "speaker notes". It comes on a line of its own, after the paragraph or the row in which it began.
func (b *Body) StartNote(label string) { b.push(&block{label: label}) }

// EndNote ends the innermost note, with any cells that are still open in it.
func (b *Body) EndNote() {
	for len(b.open) > 1 && b.top().isCell {
		b.EndCell()
	}
	if len(b.open) < 2 {
		return
	}
	label := b.top().label
	// Each line has the label, so that none of a long comment reads as the body.
	for line := range strings.SplitSeq(b.pop(), "\n") {
		if strings.TrimSpace(line) != "" && b.grow(len(label)) {
			b.notes = append(b.notes, "["+label+"] "+line)
		}
	}
}

// Note is StartNote, Text and EndNote in one.
func (b *Body) Note(label, text string) {
	b.StartNote(label)
	b.Text(text)
	b.EndNote()
}

func (b *Body) push(inner *block) {
	if len(b.open) > MaxNesting {
		b.err = cmp.Or(b.err, ErrTooDeep)
	}
	b.top()
	b.open = append(b.open, inner)
}

func (b *Body) pop() string {
	b.finishRow()
	top := b.top()
	top.setMark(Plain, ' ')
	b.open = b.open[:len(b.open)-1]
	return top.text.String()
}

// StartPage ends the page before, with whatever is still open on it. A document without pages never calls it.
func (b *Body) StartPage(number int) {
	b.endPage()
	b.pageNumber = number
}

// CloseDownTo ends the cells and notes that a damaged document has left open.
func (b *Body) CloseDownTo(open int) {
	for len(b.open) > open {
		if b.top().isCell {
			b.EndCell()
		} else {
			b.EndNote()
		}
	}
	b.finishRow()
}

func (b *Body) endPage() {
	b.CloseDownTo(1)
	b.EndParagraph()
	if text := b.top().text.String(); strings.TrimSpace(text) != "" {
		b.pages = append(b.pages, Page{Number: b.pageNumber, Text: text})
	}
	b.open = nil
}

// separate asks for a space, a tab or a line break before the next text. The strongest wins.
func (k *block) separate(with string) {
	const byStrength = " \t\n"
	if k.text.Len() > 0 && strings.Index(byStrength, with) >= strings.Index(byStrength, k.gap) {
		k.gap = with
	}
}

// writeLine keeps the tabs of a line, also those at its start.
func (k *block) writeLine(line string) {
	k.setMark(Plain, ' ')
	if k.text.Len() > 0 && !strings.HasSuffix(k.text.String(), "\n") {
		k.text.WriteByte('\n')
	}
	k.text.WriteString(line)
	k.gap = "\n"
}

// setMark writes what ends the present mark and starts another, before the character next.
func (k *block) setMark(m Mark, next rune) {
	if m == k.mark {
		return
	}
	if k.mark == Struck || k.mark == Hidden {
		k.text.WriteByte(']')
		k.separate(" ")
	} else if k.mark != Plain && unicode.IsDigit(next) {
		k.separate(" ")
	}
	k.mark = m
	last, _ := utf8.DecodeLastRuneInString(k.text.String())
	opening := ""
	switch {
	case m == Superscript:
		opening = "^"
	case m == Subscript && unicode.IsDigit(last): // H2O stays one word
		opening = "_"
	case m == Struck:
		k.separate(" ")
		opening = "[struck: "
	case m == Hidden:
		k.separate(" ")
		opening = "[hidden: "
	}
	if opening != "" {
		k.text.WriteString(k.gap + opening)
		k.gap = ""
	}
}

// LinesOf gives the lines that write would add to the body.
func (b *Body) LinesOf(write func()) []string {
	b.StartNote("")
	depth := len(b.open)
	write()
	b.CloseDownTo(depth)
	return strings.Split(b.pop(), "\n")
}

// OpenCount gives the level to which CloseDownTo returns, for a reader that is about to read a part.
func (b *Body) OpenCount() int { return max(len(b.open), 1) }

// IsEmpty reports that no page has ended with text, and that the open page, cell or note has none.
func (b *Body) IsEmpty() bool { return len(b.pages) == 0 && b.top().text.Len() == 0 }

// TextSize gives the bytes that have been counted against MaxTextSize.
func (b *Body) TextSize() int { return b.size }

// Fail stops the body from taking more text.
func (b *Body) Fail(err error) { b.err = err }

// Err says why the body takes no more text, or is nil.
func (b *Body) Err() error { return b.err }

// Finish ends the last page, and gives the pages that have text.
func (b *Body) Finish() []Page {
	b.endPage()
	return b.pages
}
