package output

import (
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/markup"
)

// Chunks prints a file's indexed text as it is stored.
func (p *Printer) Chunks(records *Records[Chunk], file entry.Entry, chunks []api.Chunk) {
	var line strings.Builder
	for i, c := range chunks {
		if p.Format != Text && p.Format != Sources {
			hit := api.Hit{ID: file.ID(), ChunkID: c.ID, Title: file.Name(), Text: c.Text, StartPage: c.StartPage, EndPage: c.EndPage}
			records.Add(Chunk{newHitRecord(hit), plainField{c.Parse().String()}})
			continue
		}
		text := layout.EscapeBlock(c.Text)
		if p.Format == Sources {
			text = defuse(text)
		}
		if i > 0 && line.Len() == 0 {
			p.Line("")
		}
		onNewPages := i == 0 || chunks[i-1].StartPage != c.StartPage || chunks[i-1].EndPage != c.EndPage
		if c.StartPage > 0 && (onNewPages || p.Format == Sources) {
			text = p.Palette.Paint(layout.Faint, "["+pageRange(c.StartPage, c.EndPage)+"]") + " " + text
		}
		line.WriteString(text)
		if !c.Continues || p.Format == Sources || i == len(chunks)-1 {
			p.Line(line.String())
			line.Reset()
		}
	}
}

// Chunk has the fields of a hit.
type Chunk struct {
	hitRecord
	plainField
}

// NewChunks is for Chunks.
func NewChunks(p *Printer) (*Records[Chunk], error) {
	return NewRecords[Chunk](p, "id", "chunkId", "title", "text", "startPage", "endPage")
}

// Formatted prints a file's text for a person: wrapped, with its emphasis, and with its tables aligned.
func (p *Printer) Formatted(file entry.Entry, text indexed.Text) {
	parsed := text.Parse()
	page := layout.NewPage(parsed.Text)
	p.eachSection(text, parsed, func(label string, lines []markup.Line) {
		for _, block := range layout.Blocks(parsed.Text, lines, file.File.IsPDF()) {
			p.Lines(page.Block(layout.Styled(layout.Faint, label), block, layout.Window{Width: p.Width}, nil)...)
			label = ""
		}
	})
}

// Plain prints a file's text without its markup, and with tabs between cells.
func (p *Printer) Plain(text indexed.Text) {
	parsed := text.Parse()
	p.eachSection(text, parsed, func(label string, lines []markup.Line) {
		for _, line := range lines {
			shown := layout.EscapeBlock(parsed.Export(line.Start, line.End))
			switch {
			case label == "":
			case line.Kind == markup.TableRow: // the label must not become a part of the first cell
				p.Line(p.Palette.Paint(layout.Faint, label))
			default:
				shown = p.Palette.Paint(layout.Faint, label) + " " + shown
			}
			p.Line(shown)
			label = ""
		}
	})
}

// eachSection hands on a text's sections with the labels of their pages, and prints a blank line between them.
func (p *Printer) eachSection(text indexed.Text, parsed indexed.Parsed, show func(label string, lines []markup.Line)) {
	lastLabel := ""
	for i, section := range parsed.Sections() {
		if i > 0 && !section.ContinuesTable {
			p.Line("")
		}
		label := ""
		if chunk := text.Chunks[section.Chunk]; chunk.StartPage > 0 {
			label = "[" + pageRange(chunk.StartPage, chunk.EndPage) + "]"
		}
		if label == lastLabel {
			show("", section.Lines)
		} else {
			show(label, section.Lines)
		}
		lastLabel = label
	}
}
