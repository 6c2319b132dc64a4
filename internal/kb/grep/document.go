package grep

import (
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const (
	// Two chunks can end and begin alike by chance. So the shared text counts as an overlap
	// only if it has minOverlap bytes, or minWordOverlap bytes that are whole words.
	minOverlap     = 16
	minWordOverlap = 4
	// Shared text that ends with its own first third is taken for text that repeats, such as the rows of a form.
	repeatingShare = 3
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
	// cuts are the line breaks that we put between two chunks, where a word may have been cut in two.
	cuts []int
}

// piece is where a chunk's text starts in the document.
type piece struct{ offset, startPage, endPage int }

// Join puts chunks together, which must be in order. What two neighbours share is kept once.
// Between other neighbours it puts a line break.
func Join(chunks []Chunk) Document {
	var d Document
	var text strings.Builder
	var previous Chunk
	for _, chunk := range chunks {
		chunk.Text = strings.ReplaceAll(chunk.Text, "\r\n", "\n")
		chunk.Text = norm.NFC.String(strings.ReplaceAll(chunk.Text, "\r", "\n"))
		if chunk.Text == "" {
			continue
		}
		shared := overlap(previous, chunk)
		if shared == 0 && text.Len() > 0 {
			if endsInWord(previous.Text) && startsInWord(chunk.Text) {
				d.cuts = append(d.cuts, text.Len())
			}
			text.WriteByte('\n')
		}
		d.pieces = append(d.pieces, piece{offset: text.Len(), startPage: chunk.StartPage, endPage: chunk.EndPage})
		text.WriteString(chunk.Text[shared:])
		previous = chunk
	}
	d.text = text.String()
	return d
}

// overlap counts the bytes at the start of next that only repeat the end of previous.
// In doubt it gives 0, because a line shown twice does less harm than a line left out.
func overlap(previous, next Chunk) int {
	onLaterPage := previous.EndPage > 0 && next.StartPage > previous.EndPage
	if onLaterPage || previous.Text == next.Text {
		return 0
	}
	length := sharedLength(previous.Text, next.Text)
	if length < minWordOverlap {
		return 0
	}
	shared := next.Text[:length]
	repeats := sharedLength(shared[1:], shared)*repeatingShare >= length
	wholeWords := !endsInWord(previous.Text[:len(previous.Text)-length]) && !startsInWord(next.Text[length:])
	if repeats || (length < minOverlap && !wholeWords) {
		return 0
	}
	return length
}

// sharedLength is the length of the longest text that ends left and starts right.
// It is the Knuth-Morris-Pratt search, so its time is linear whatever the text.
func sharedLength(left, right string) int {
	most := min(len(left), len(right))
	left = left[len(left)-most:]
	// fallback[i] is the length of the longest shorter start of right that also ends right[:i+1].
	fallback := make([]int, most)
	extend := func(length int, next byte) int {
		for length > 0 && right[length] != next {
			length = fallback[length-1]
		}
		if right[length] == next {
			length++
		}
		return length
	}
	for i := 1; i < most; i++ {
		fallback[i] = extend(fallback[i-1], right[i])
	}
	length := 0
	for i := range most {
		length = extend(length, left[i])
	}
	return length
}

func inWord(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.N, unicode.M) }

func startsInWord(text string) bool {
	r, _ := utf8.DecodeRuneInString(text)
	return inWord(r)
}

func endsInWord(text string) bool {
	r, _ := utf8.DecodeLastRuneInString(text)
	return inWord(r)
}

func (d Document) pieceAt(offset int) piece {
	after := sort.Search(len(d.pieces), func(i int) bool { return d.pieces[i].offset > offset })
	return d.pieces[after-1]
}

func (d Document) lineStart(offset int) int { return strings.LastIndexByte(d.text[:offset], '\n') + 1 }

func (d Document) lineEnd(offset int) int {
	if length := strings.IndexByte(d.text[offset:], '\n'); length >= 0 {
		return offset + length
	}
	return len(d.text)
}
