package browse

import (
	"fmt"
	"path"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/words"
)

// longestParagraph is in bytes. It bounds the work of wrapping, in a file that has no line breaks.
const longestParagraph = 4000

// text is a file's details and its indexed text, cut into paragraphs.
type text struct {
	paragraphs []paragraph
	chunks     []placedChunk
	// lastPage is the file's, even if only some pages are here. It is 0 without page numbers.
	lastPage int
}

// placedChunk says where a chunk's paragraphs are.
type placedChunk struct {
	api.Chunk
	printable, folded string
	// heading is the paragraph that names the chunk's page, and first the chunk's own first one.
	heading, first int
	// offsets holds the start of each of its paragraphs in the printable text.
	offsets []int
}

// newText puts the file's details, and what there is to say about its text, above that text.
func newText(file kb.Entry, remarks []paragraph, read indexed.Text) *text {
	t := &text{paragraphs: slices.Concat(details(file), remarks), lastPage: read.LastPage}
	isPDF := file.File.MimeType == "application/pdf" || strings.EqualFold(path.Ext(file.Name()), ".pdf")
	startsItem := itemStart()
	heading := 0
	lastPages := ""
	for _, chunk := range read.Chunks {
		if chunk.Text == "" {
			continue
		}
		if len(t.chunks) > 0 {
			t.paragraphs = append(t.paragraphs, paragraph{})
		}
		if pages := pageRange(chunk.StartPage, chunk.EndPage); pages != lastPages && pages != "" {
			heading = len(t.paragraphs)
			lastPages = pages
			t.paragraphs = append(t.paragraphs, paragraph{text: "── " + pages + " ──", style: layout.Faint})
		}
		placed := placedChunk{Chunk: chunk, printable: printable(chunk.Text), heading: heading, first: len(t.paragraphs)}
		placed.folded = fold(placed.printable)
		shown := placed.printable
		if isPDF {
			shown = reflow(shown, startsItem)
		}
		offset := 0
		for _, piece := range split(shown) {
			placed.offsets = append(placed.offsets, offset)
			t.paragraphs = append(t.paragraphs, paragraph{text: strings.TrimSuffix(piece, "\n"), isContent: true, chunk: len(t.chunks), offset: offset})
			offset += len(piece)
		}
		t.chunks = append(t.chunks, placed)
	}
	return t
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

// printable escapes a text before it is wrapped, since an escape is wider than what it stands for.
func printable(text string) string {
	return strings.ReplaceAll(layout.EscapeBlock(words.Composed(text)), "\t", "  ")
}

// split cuts a text into its lines, and those into pieces of at most longestParagraph. It keeps every byte.
func split(text string) (pieces []string) {
	for line := range strings.Lines(text) {
		for len(line) > longestParagraph {
			end := strings.LastIndexByte(line[:longestParagraph], ' ') + 1
			if end == 0 {
				for end = longestParagraph; !utf8.RuneStart(line[end]); {
					end--
				}
			}
			pieces = append(pieces, line[:end])
			line = line[end:]
		}
		pieces = append(pieces, line)
	}
	return pieces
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

// chunkAt gives the chunk that holds a place, or else the one that comes next.
func chunkAt(chunks []placedChunk, at place) int {
	return sort.Search(len(chunks)-1, func(i int) bool { return chunks[i].first+len(chunks[i].offsets) > at.paragraph })
}

// placeOf turns an offset in the chunk's printable text into a place among the text's paragraphs.
func (c *placedChunk) placeOf(offset int) place {
	number, isStart := slices.BinarySearch(c.offsets, offset)
	if !isStart {
		number--
	}
	return place{paragraph: c.first + number, offset: offset - c.offsets[number]}
}
