package indexed

import (
	"cmp"

	"unique-cli/internal/text/markup"
)

// Parsed is the chunks of a Text as one text.
type Parsed struct {
	*markup.Text
	// Stored is the chunks put together, and Starts has the offset in Plain of each.
	Stored string
	Starts []int
	of     Text
}

// Parse reads the chunks together, so that a table keeps its header from one to the next.
func (text Text) Parse() Parsed { return text.readWith(markup.Joined.Parse) }

// Raw is Parse for showing the markup itself.
func (text Text) Raw() Parsed { return text.readWith(markup.Joined.Raw) }

func (text Text) readWith(read func(markup.Joined) *markup.Text) Parsed {
	passages := make([]string, len(text.Chunks))
	for i, chunk := range text.Chunks {
		passages[i] = cmp.Or(chunk.Untrimmed, chunk.Text)
	}
	joined := markup.Join(passages, text.isExact)
	joined.StartsFile = text.startsFile
	parsed := Parsed{Text: read(joined), Stored: joined.Stored, of: text}
	for _, start := range joined.Starts {
		offset, _ := parsed.PlainOffset(start)
		parsed.Starts = append(parsed.Starts, offset)
	}
	return parsed
}

// Section is the lines that start in a chunk, without the blank ones at their ends.
// It takes in the next chunks too, if they are on the same pages and are known to go straight on.
type Section struct {
	Chunk int
	Lines []markup.Line
	// ContinuesTable is set if its first line and the line before it are rows of one table.
	ContinuesTable bool
}

// Sections divides the text, for showing where its pages start.
func (p Parsed) Sections() (sections []Section) {
	chunks := p.of.Chunks
	next := 0
	for first := 0; first < len(chunks); {
		after := first + 1
		for after < len(chunks) && p.of.isExact && chunks[after].StartPage == chunks[first].StartPage && chunks[after].EndPage == chunks[first].EndPage {
			after++
		}
		start := next
		for next < len(p.Lines) && (after == len(chunks) || p.Lines[next].Start < p.Starts[after]) {
			next++
		}
		end := next
		for start < end && p.IsBlank(p.Lines[start]) {
			start++
		}
		for start < end && p.IsBlank(p.Lines[end-1]) {
			end--
		}
		if start < end {
			table := p.Lines[start].Table
			sections = append(sections, Section{Chunk: first, Lines: p.Lines[start:end], ContinuesTable: start > 0 && table != nil && p.Lines[start-1].Table == table})
		}
		first = after
	}
	return sections
}
