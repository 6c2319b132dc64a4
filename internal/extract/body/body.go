package extract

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
	// maxNesting bounds how deep cells, notes and a format's own elements may lie within each other.
	maxNesting = 256
)

// The errors for a file that passes these limits.
var (
	errTooMuchText = fmt.Errorf("its text is larger than the limit of %d MiB", MaxTextSize>>20)
	errTooDeep     = fmt.Errorf("it nests deeper than the limit of %d levels", maxNesting)
)

// Page is some of a document's text. Its number is 0 in a document without pages.
type Page struct {
	Number int
	Text   string
}

// body is the one model of a document's text. Readers say what they find: paragraphs,
// list numbers, rows and cells, marked text and notes. How each is written is decided here.
// Its methods do not fail: once a limit is passed they do nothing, and err says why.
type body struct {
	pages []Page
	// open holds the page at the bottom, and above it the cells and notes that have begun.
	open []*block
	// notes wait for the end of the paragraph or row that they belong to.
	notes      []string
	pageNumber int
	size       int
	err        error
}

// mark is what sets a piece of text apart from its sentence.
type mark int

const (
	plain mark = iota
	superscript
	subscript
	// struck is crossed out, and hidden is not shown at all. Neither may read as part of the sentence.
	struck
	hidden
)

// block is text that is being collected: a page, a cell or a note.
type block struct {
	text strings.Builder
	// gap is the separator that comes before more text, if any comes.
	gap  string
	mark mark
	// label is set for a note.
	label  string
	isCell bool
	// row holds the cells so far of a row that has begun in this block.
	row   []string
	inRow bool
}

func (b *body) top() *block {
	if len(b.open) == 0 {
		b.open = []*block{{}}
	}
	return b.open[len(b.open)-1]
}

// grow counts what is about to be kept, and reports whether there is room for it.
func (b *body) grow(bytes int) bool {
	b.size += bytes
	if b.size > MaxTextSize {
		b.err = cmp.Or(b.err, errTooMuchText)
	}
	return b.err == nil
}

// text adds running text. Any run of white space in it is one space.
func (b *body) text(text string) { b.marked(plain, text) }

// marked adds text with a mark. Pieces with the same mark run together.
func (b *body) marked(m mark, text string) {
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

// verbatim adds text whose lines and spaces stay as they are, such as a plain file or a page of a PDF.
func (b *body) verbatim(text string) {
	if !b.grow(len(text)) {
		return
	}
	top := b.top()
	top.setMark(plain, ' ')
	top.text.WriteString(top.gap)
	top.gap = ""
	top.text.WriteString(strings.ReplaceAll(strings.ToValidUTF8(text, "\ufffd"), "\u00ad", ""))
}

// space keeps two pieces of text from running together.
func (b *body) space() { b.top().separate(" ") }

func (b *body) tab() { b.top().separate("\t") }

// lineBreak starts a new line within a paragraph.
func (b *body) lineBreak() {
	top := b.top()
	top.setMark(plain, ' ')
	top.separate("\n")
}

// endParagraph may be called at any boundary of a block. Empty paragraphs leave no trace.
func (b *body) endParagraph() {
	b.lineBreak()
	if len(b.open) > 1 || b.top().inRow {
		return
	}
	for _, note := range b.notes {
		b.top().writeLine(note)
	}
	b.notes = nil
}

// listNumber starts a paragraph with its automatic number, such as "14.1" or "(a)".
func (b *body) listNumber(number string) {
	b.text(number)
	b.space()
}

// bullet starts a paragraph of a list without numbers.
func (b *body) bullet() { b.listNumber("•") }

// checkbox adds a form's box, ticked or not.
func (b *body) checkbox(ticked bool) {
	box := "☐"
	if ticked {
		box = "☒"
	}
	b.space()
	b.text(box)
	b.space()
}

// noteReference marks the place of a footnote, so that CHF 500 with footnote 1 is not CHF 5001.
func (b *body) noteReference(number string) {
	b.top().setMark(plain, ' ')
	b.marked(superscript, number)
}

// startNote begins text that is not part of the body, with a label such as "comment", "footnote 2" or
// "speaker notes". It comes on a line of its own, after the paragraph or the row in which it began.
func (b *body) startNote(label string) { b.push(&block{label: label}) }

func (b *body) endNote() {
	for len(b.open) > 1 && b.top().isCell {
		b.endCell()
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

// note is startNote, text and endNote in one.
func (b *body) note(label, text string) {
	b.startNote(label)
	b.text(text)
	b.endNote()
}

func (b *body) push(inner *block) {
	if len(b.open) > maxNesting {
		b.err = cmp.Or(b.err, errTooDeep)
	}
	b.top()
	b.open = append(b.open, inner)
}

func (b *body) pop() string {
	b.finishRow()
	top := b.top()
	top.setMark(plain, ' ')
	b.open = b.open[:len(b.open)-1]
	return top.text.String()
}

// startPage ends the page before, with whatever is still open on it. A document without pages never calls it.
func (b *body) startPage(number int) {
	b.endPage()
	b.pageNumber = number
}

// closeDownTo ends the cells and notes that a damaged document has left open.
func (b *body) closeDownTo(open int) {
	for len(b.open) > open {
		if b.top().isCell {
			b.endCell()
		} else {
			b.endNote()
		}
	}
	b.finishRow()
}

func (b *body) endPage() {
	b.closeDownTo(1)
	b.endParagraph()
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
	k.setMark(plain, ' ')
	if k.text.Len() > 0 && !strings.HasSuffix(k.text.String(), "\n") {
		k.text.WriteByte('\n')
	}
	k.text.WriteString(line)
	k.gap = "\n"
}

// setMark writes what ends the present mark and starts another, before the character next.
func (k *block) setMark(m mark, next rune) {
	if m == k.mark {
		return
	}
	if k.mark == struck || k.mark == hidden {
		k.text.WriteByte(']')
		k.separate(" ")
	} else if k.mark != plain && unicode.IsDigit(next) {
		k.separate(" ")
	}
	k.mark = m
	last, _ := utf8.DecodeLastRuneInString(k.text.String())
	opening := ""
	switch {
	case m == superscript:
		opening = "^"
	case m == subscript && unicode.IsDigit(last): // H2O stays one word
		opening = "_"
	case m == struck:
		k.separate(" ")
		opening = "[struck: "
	case m == hidden:
		k.separate(" ")
		opening = "[hidden: "
	}
	if opening != "" {
		k.text.WriteString(k.gap + opening)
		k.gap = ""
	}
}

// linesOf gives the lines that write would add to the body.
func (b *body) linesOf(write func()) []string {
	b.startNote("")
	depth := len(b.open)
	write()
	b.closeDownTo(depth)
	return strings.Split(b.pop(), "\n")
}

// openCount gives the level to which CloseDownTo returns, for a reader that is about to read a part.
func (b *body) openCount() int { return max(len(b.open), 1) }

// isEmpty reports that no page has ended with text, and that the open page, cell or note has none.
func (b *body) isEmpty() bool { return len(b.pages) == 0 && b.top().text.Len() == 0 }

// textSize gives the bytes that have been counted against MaxTextSize.
func (b *body) textSize() int { return b.size }

// fail stops the body from taking more text.
func (b *body) fail(err error) { b.err = err }

// Err says why the body takes no more text, or is nil.
func (b *body) Err() error { return b.err }

// finish ends the last page, and gives the pages that have text.
func (b *body) finish() []Page {
	b.endPage()
	return b.pages
}
