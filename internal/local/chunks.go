package local

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"unique-cli/internal/local/postings"
	"unique-cli/internal/local/rank"
	"unique-cli/internal/text/words"
)

const (
	// chunkSize lets most printed pages stay whole, so a table keeps its heading.
	chunkSize = 4000
	// chunkBits is how many low bits of a chunk's number give its place in the file.
	// The higher bits are the file's number.
	chunkBits = 20
)

// passage is a chunk on its way into the store.
type passage struct {
	page int
	text string
}

// chunk is a chunk in a reply. Its pages are null in a document without pages.
type chunk struct {
	ID        string `json:"id"`
	Text      string `json:"text"`
	StartPage *int   `json:"startPage"`
	EndPage   *int   `json:"endPage"`
	Order     int    `json:"order"`
}

func newChunk(number int64, page int, text string) chunk {
	c := chunk{ID: fmt.Sprintf("chunk_%d", number), Text: text, Order: int(number & (1<<chunkBits - 1))}
	if page > 0 {
		c.StartPage = &page
		c.EndPage = &page
	}
	return c
}

func (f *File) chunkRange() []any { return []any{f.number << chunkBits, (f.number+1)<<chunkBits - 1} }

func (t *txn) chunks(f *File) []chunk {
	chunks := []chunk{}
	var number int64
	var page int
	var text string
	t.each("SELECT number, page, text FROM chunks WHERE number BETWEEN ? AND ? ORDER BY number", f.chunkRange(), []any{&number, &page, &text}, func() {
		chunks = append(chunks, newChunk(number, page, text))
	})
	return chunks
}

// indexedText is a file's text on its way into the store.
type indexedText struct {
	passages []passage
	terms    postings.Document
}

// analysed does the slow part of indexing, which needs no transaction.
func analysed(a *words.Analyser, passages []passage) indexedText {
	texts := make([]string, len(passages))
	for i, p := range passages {
		texts[i] = p.text
	}
	return indexedText{passages: passages, terms: rank.TextDocument(a, texts)}
}

func (t *txn) replaceChunks(f *File, text indexedText) {
	t.exec("DELETE FROM chunks WHERE number BETWEEN ? AND ?", f.chunkRange()...)
	for i, p := range text.passages {
		t.exec("INSERT INTO chunks VALUES (?, ?, ?)", f.number<<chunkBits+int64(i), p.page, p.text)
	}
	t.index().Put(f.number, postings.Text, text.terms)
}

// split cuts text into even pieces of at most chunkSize bytes, at the best break nearby.
func split(text string) []string {
	var pieces []string
	for len(text) > 0 {
		end := len(text)
		if count := (len(text) + chunkSize - 1) / chunkSize; count > 1 {
			end = breakBefore(text, min(len(text)/count+chunkSize/10, chunkSize))
		}
		if piece := strings.Trim(text[:end], "\n"); strings.TrimSpace(piece) != "" {
			pieces = append(pieces, piece)
		}
		text = text[end:]
	}
	return pieces
}

func breakBefore(text string, limit int) int {
	for _, mark := range []string{"\n\n", "\n", ". ", "。", " "} {
		if at := strings.LastIndex(text[:limit], mark); at > limit/2 {
			return at + len(mark)
		}
	}
	for limit > 1 && !utf8.RuneStart(text[limit]) {
		limit--
	}
	return limit
}
