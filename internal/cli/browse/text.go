package browse

import (
	"fmt"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/markup"
)

// longestParagraph is in bytes. It bounds the work of wrapping, in a file that has no line breaks.
const longestParagraph = 4000

// text is a file's details and its indexed text, cut into paragraphs.
type text struct {
	paragraphs []paragraph
	chunks     []placedChunk
	page       *layout.Page
	// stored is the text with its markup.
	stored string
	// lastPage is the file's, even if only some pages are here. It is 0 without page numbers.
	lastPage int
}

// placedChunk says where a chunk's text is.
type placedChunk struct {
	api.Chunk
	// start and end are the chunk's own range of the file's text.
	start, end int
	// searched is about that range, from searchedStart on. It holds whole lines if it can, so that a match in one is not cut.
	searched, folded string
	searchedStart    int
	// heading is the paragraph that names the chunk's page.
	heading int
}

// newText puts the file's details, and what there is to say about its text, above that text.
func newText(file entry.Entry, remarks []paragraph, read indexed.Text, parsed indexed.Parsed) *text {
	t := &text{page: layout.NewPage(parsed.Text), stored: parsed.Stored, lastPage: read.LastPage}
	t.paragraphs = slices.Grow(slices.Concat(details(file), remarks), len(parsed.Lines)+2*len(read.Chunks))
	t.placeChunks(read.Chunks, parsed)
	lastPages := ""
	for i, section := range parsed.Sections() {
		here := markup.Line{Start: section.Lines[0].Start, End: section.Lines[0].Start}
		if i > 0 && !section.ContinuesTable {
			t.paragraphs = append(t.paragraphs, paragraph{block: here})
		}
		chunk := &t.chunks[section.Chunk]
		if pages := pageRange(chunk.StartPage, chunk.EndPage); pages != lastPages && pages != "" {
			chunk.heading = len(t.paragraphs)
			lastPages = pages
			t.paragraphs = append(t.paragraphs, paragraph{line: layout.Styled(layout.Faint, "── "+pages+" ──"), block: here})
		}
		for _, block := range layout.Blocks(parsed.Text, section.Lines, file.File.IsPDF()) {
			t.addBlock(block)
		}
	}
	for i := 1; i < len(t.chunks); i++ {
		t.chunks[i].heading = max(t.chunks[i].heading, t.chunks[i-1].heading)
	}
	return t
}

func (t *text) placeChunks(chunks []api.Chunk, parsed indexed.Parsed) {
	plain := parsed.Plain
	searchedStart := 0
	for i, chunk := range chunks {
		placed := placedChunk{Chunk: chunk, start: parsed.Starts[i], end: len(plain), searchedStart: searchedStart}
		if i+1 < len(chunks) {
			placed.end = parsed.Starts[i+1]
		}
		searchedEnd := max(placed.end, searchedStart)
		if searchedEnd > 0 {
			searchedEnd += max(strings.IndexByte(plain[searchedEnd-1:min(searchedEnd+longestParagraph, len(plain))], '\n'), 0)
		}
		placed.searched = plain[searchedStart:searchedEnd]
		placed.folded = fold(placed.searched)
		searchedStart = searchedEnd
		t.chunks = append(t.chunks, placed)
	}
}

// addBlock cuts a block into pieces of at most longestParagraph.
func (t *text) addBlock(block markup.Line) {
	plain := t.page.Text.Plain
	for block.Kind != markup.TableRow && block.End-block.Start > longestParagraph {
		piece := block
		piece.End = block.Start + strings.LastIndexByte(plain[block.Start:block.Start+longestParagraph], ' ') + 1
		if piece.End == block.Start {
			for piece.End += longestParagraph; !utf8.RuneStart(plain[piece.End]); {
				piece.End--
			}
		}
		t.paragraphs = append(t.paragraphs, paragraph{block: piece})
		block.Start = piece.End
	}
	t.paragraphs = append(t.paragraphs, paragraph{block: block})
}

func pageRange(start, end int) string {
	switch {
	case start <= 0:
		return ""
	case end > start:
		return fmt.Sprintf("pages %d-%d", start, end)
	}
	return fmt.Sprintf("page %d", start)
}

// chunkOf finds the passage of a hit. It is -1 if the text has changed since the search.
func (t *text) chunkOf(hit *api.Hit) int {
	return slices.IndexFunc(t.chunks, func(c placedChunk) bool {
		return (c.ID == hit.ChunkID && c.ID != "") || (c.Text == hit.Text && c.StartPage == hit.StartPage)
	})
}

// chunkOnPage finds the first chunk that reaches a page, or gives -1.
func (t *text) chunkOnPage(page int) int {
	return slices.IndexFunc(t.chunks, func(c placedChunk) bool { return c.EndPage >= page })
}

// chunkAt gives the chunk in which an offset of the file's text is searched.
func chunkAt(chunks []placedChunk, offset int) int {
	return sort.Search(len(chunks)-1, func(i int) bool { return chunks[i+1].searchedStart > offset })
}
