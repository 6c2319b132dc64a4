package local

import (
	"fmt"
	"slices"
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
	// frontMatterPlace is the last place. Its chunk comes first in a file's text, and a search does not see it.
	frontMatterPlace = 1<<chunkBits - 1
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
	// Verbatim tells the client that what looks like a mark of ingestion is the file's own text.
	Verbatim bool `json:"verbatim"`
}

func newChunk(number int64, page int, text string) chunk {
	c := chunk{ID: fmt.Sprintf("chunk_%d", number), Text: text, Order: int(number & (1<<chunkBits - 1)), Verbatim: true}
	if c.Order == frontMatterPlace {
		c.Order = -1
	}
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
	slices.SortFunc(chunks, func(a, b chunk) int { return a.Order - b.Order })
	return chunks
}

// indexedText is a file's text on its way into the store.
type indexedText struct {
	frontMatter passage
	passages    []passage
	terms       postings.Document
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
	if matter := text.frontMatter; matter.text != "" {
		t.exec("INSERT INTO chunks VALUES (?, ?, ?)", f.number<<chunkBits+frontMatterPlace, matter.page, matter.text)
	}
	t.index().Put(f.number, postings.Text, text.terms)
}

// split cuts a page into even pieces of about chunkSize bytes, at the best break nearby.
// Put together they give the page, ended by a line break. A blank page has none.
func split(page string) []string {
	var pieces []string
	start := 0
	for at := 0; at < len(page); {
		rest := page[at:]
		length := len(rest)
		if count := (len(rest) + chunkSize - 1) / chunkSize; count > 1 {
			length = breakBefore(rest, min(len(rest)/count+chunkSize/10, chunkSize))
		}
		at += length
		if strings.TrimSpace(rest[:length]) != "" {
			pieces = append(pieces, page[start:at])
			start = at
		}
	}
	if len(pieces) > 0 {
		last := &pieces[len(pieces)-1]
		*last = strings.TrimSuffix(*last+page[start:], "\n") + "\n"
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
