package grep

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Chunk is a passage of plain text. A page of 0 means none.
type Chunk struct {
	Text               string
	StartPage, EndPage int
}

// Document is the text of a file, put together again.
type Document struct {
	text   string
	pieces []piece
	// borders are the line breaks that we put between two chunks. Each may stand for nothing, a space or a line break.
	borders []int
}

// piece is where a chunk's text starts in the document.
type piece struct{ offset, startPage, endPage int }

// Join puts chunks together, which must be in order. Unless they are exact, white space may have been lost between them.
func Join(chunks []Chunk, exact bool) Document {
	var d Document
	var text strings.Builder
	for _, chunk := range withWholeCharacters(chunks) {
		part := strings.ReplaceAll(chunk.Text, "\r\n", "\n")
		part = norm.NFC.String(strings.ReplaceAll(part, "\r", "\n"))
		if !exact && text.Len() > 0 && !strings.HasSuffix(text.String(), "\n") && part[0] != '\n' {
			d.borders = append(d.borders, text.Len())
			text.WriteByte('\n')
		}
		d.pieces = append(d.pieces, piece{offset: text.Len(), startPage: chunk.StartPage, endPage: chunk.EndPage})
		text.WriteString(part)
	}
	d.text = strings.TrimSuffix(text.String(), "\n")
	return d
}

// withWholeCharacters gives an accent back to its letter, and a line feed to its carriage return. It leaves no chunk empty.
func withWholeCharacters(chunks []Chunk) (whole []Chunk) {
	for _, chunk := range chunks {
		if len(whole) > 0 {
			last := &whole[len(whole)-1]
			length := norm.NFC.FirstBoundaryInString(chunk.Text)
			if length < 0 {
				length = len(chunk.Text)
			} else if strings.HasSuffix(last.Text, "\r") && strings.HasPrefix(chunk.Text, "\n") {
				length = 1
			}
			last.Text += chunk.Text[:length]
			chunk.Text = chunk.Text[length:]
		}
		if chunk.Text != "" {
			whole = append(whole, chunk)
		}
	}
	return whole
}

func (d *Document) isBorder(offset int) bool {
	_, found := slices.BinarySearch(d.borders, offset)
	return found
}

func (d *Document) pieceAt(offset int) piece {
	after := sort.Search(len(d.pieces), func(i int) bool { return d.pieces[i].offset > offset })
	return d.pieces[after-1]
}

func (d *Document) lineStart(offset int) int { return strings.LastIndexByte(d.text[:offset], '\n') + 1 }

func (d *Document) lineEnd(offset int) int {
	if length := strings.IndexByte(d.text[offset:], '\n'); length >= 0 {
		return offset + length
	}
	return len(d.text)
}

// runeAt and runeBefore give -1 beyond the text.
func (d *Document) runeAt(offset int) rune {
	for _, r := range d.text[offset:] {
		return r
	}
	return -1
}

func (d *Document) runeBefore(offset int) rune {
	if r, size := utf8.DecodeLastRuneInString(d.text[:offset]); size > 0 {
		return r
	}
	return -1
}
