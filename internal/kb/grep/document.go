package grep

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"unique-cli/internal/text/markup"
)

// Chunk is a passage as it is stored. A page of 0 means none.
type Chunk struct {
	Text               string
	StartPage, EndPage int
}

// Document is the text of a file, put together again.
type Document struct {
	text   string
	pieces []piece
	// borders are the white space that we put between two chunks. Each may stand for nothing, a space or a line break.
	borders []int
}

// piece is where a chunk's text starts in the document.
type piece struct{ offset, startPage, endPage int }

// Join puts all chunks of a file together, in order. Unless they are exact, white space may have been lost between them.
func Join(chunks []Chunk, exact bool) Document {
	passages := make([]string, len(chunks))
	for i, chunk := range chunks {
		passages[i] = chunk.Text
	}
	joined := markup.Join(passages, exact)
	d := Document{text: joined.Stored, borders: joined.Borders}
	for i, chunk := range chunks {
		d.pieces = append(d.pieces, piece{offset: joined.Starts[i], startPage: chunk.StartPage, endPage: chunk.EndPage})
	}
	return d
}

func (d *Document) joined() markup.Joined {
	return markup.Joined{Stored: d.text, Borders: d.borders, StartsFile: true}
}

// asSeen gives the document without its markup.
func (d *Document) asSeen(parsed *markup.Text) Document {
	seen := Document{text: parsed.Plain}
	for _, p := range d.pieces {
		p.offset, _ = parsed.PlainOffset(p.offset)
		seen.pieces = append(seen.pieces, p)
	}
	seen.pieces[0].offset = 0
	for _, border := range d.borders {
		if offset, isKept := parsed.PlainOffset(border); isKept {
			seen.borders = append(seen.borders, offset)
		}
	}
	return seen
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
