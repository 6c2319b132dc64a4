package browse

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
)

// longestParagraph is in bytes. It bounds the work of wrapping, in a file that has no line breaks.
const longestParagraph = 4000

// text is a file's indexed text, cut into paragraphs.
type text struct {
	paragraphs []paragraph
	chunks     []placedChunk
	// problem says why there is no text, or what is wrong with it.
	problem string
}

// placedChunk says where a chunk's paragraphs are.
type placedChunk struct {
	api.Chunk
	// heading is the paragraph that names the chunk's page, and first the chunk's own first one.
	heading, first int
	// offsets holds the start of each of its paragraphs in the chunk's printable text.
	offsets []int
}

func newText(chunks []api.Chunk) *text {
	t := &text{}
	heading := 0
	lastPages := ""
	for _, chunk := range chunks {
		if len(t.paragraphs) > 0 {
			t.paragraphs = append(t.paragraphs, paragraph{page: chunk.StartPage})
		}
		if pages := pageRange(chunk.StartPage, chunk.EndPage); pages != lastPages && pages != "" {
			heading = len(t.paragraphs)
			lastPages = pages
			t.paragraphs = append(t.paragraphs, paragraph{text: "── " + pages + " ──", style: faint, page: chunk.StartPage})
		}
		placed := placedChunk{Chunk: chunk, heading: heading, first: len(t.paragraphs)}
		offset := 0
		for _, piece := range split(printable(chunk.Text)) {
			placed.offsets = append(placed.offsets, offset)
			offset += len(piece)
			t.paragraphs = append(t.paragraphs, paragraph{text: strings.TrimSuffix(piece, "\n"), page: chunk.StartPage, isContent: true})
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
	return strings.ReplaceAll(output.EscapeBlock(text), "\t", "  ")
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

// chunkOf finds the passage of a hit. It is nil if the text has changed since the search.
func (t *text) chunkOf(hit *api.Hit) *placedChunk {
	for i, chunk := range t.chunks {
		isSame := chunk.ID == hit.ChunkID && chunk.ID != ""
		if (isSame || (chunk.Text == hit.Text && chunk.StartPage == hit.StartPage)) && len(chunk.offsets) > 0 {
			return &t.chunks[i]
		}
	}
	return nil
}

// placeOf turns an offset in the chunk's printable text into a place among the text's paragraphs.
func (c *placedChunk) placeOf(offset int) place {
	number, isStart := slices.BinarySearch(c.offsets, offset)
	if !isStart {
		number--
	}
	return place{paragraph: c.first + number, offset: offset - c.offsets[number]}
}
