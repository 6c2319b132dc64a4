package output

import (
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/answer"
	"unique-cli/internal/text/layout"
)

type hitRecord struct {
	ID        string   `json:"id"`
	ChunkID   string   `json:"chunkId"`
	Title     string   `json:"title"`
	Text      string   `json:"text"`
	StartPage *int     `json:"startPage"`
	EndPage   *int     `json:"endPage"`
	URL       string   `json:"url,omitempty"`
	Score     *float64 `json:"score,omitempty"`
}

func newHitRecord(h api.Hit) hitRecord {
	return hitRecord{h.ID, h.ChunkID, h.Name(), h.Text, orNull(h.StartPage), orNull(h.EndPage), h.URL, h.Score}
}

func pageRange(first, last int) string {
	if first == last {
		return fmt.Sprintf("p.%d", first)
	}
	return fmt.Sprintf("p.%d-%d", first, last)
}

func (p *Printer) source(h api.Hit) string {
	text := p.Palette.Paint(layout.Strong, h.Name())
	if h.StartPage > 0 {
		text += " (" + pageRange(h.StartPage, h.EndPage) + ")"
	}
	return text + "  " + p.Palette.Paint(layout.Faint, "["+h.ID+"]")
}

// placedHitRecord is a hit of a search.
type placedHitRecord struct {
	hitRecord
	Path     *string      `json:"path"`
	Key      *string      `json:"key"`
	Order    *float64     `json:"order"`
	Metadata api.Metadata `json:"metadata"`
}

func newPlacedHitRecord(h kb.Hit) placedHitRecord {
	return placedHitRecord{newHitRecord(h.Hit), orNull(h.Path), orNull(h.Key), h.Order, h.Metadata}
}

// Hits prints the result of a search, for a program.
func (p *Printer) Hits(hits []kb.Hit, query string) error {
	columns := []string{"id", "chunkId", "title", "text", "startPage", "endPage", "url", "score", "path", "key", "order", "metadata"}
	return All(p, mapped(slices.Values(hits), newPlacedHitRecord), columns, func() {
		if len(hits) == 0 {
			p.Line("No results found.")
			return
		}
		p.Line(fmt.Sprintf("Found %d result(s):\n", len(hits)))
		words := newQueryWords(query)
		marker := NewMarker(query)
		for i, h := range hits {
			p.Line(fmt.Sprintf("  %3d. %s", i+1, p.source(h.Hit)))
			if text := words.snippet(h.Text, marker); text != "" {
				p.Line("       ..." + p.Palette.Highlight(text, slices.Collect(marker.In(text))) + "...")
			}
		}
	})
}

// Chunks prints a file's indexed text.
func (p *Printer) Chunks(records *Records[Chunk], file kb.Entry, chunks []api.Chunk) {
	var line strings.Builder
	for i, c := range chunks {
		records.Add(Chunk{newHitRecord(api.Hit{ID: file.ID(), ChunkID: c.ID, Title: file.Name(), Text: c.Text, StartPage: c.StartPage, EndPage: c.EndPage})})
		text := layout.EscapeBlock(c.Text)
		if p.Format == Sources {
			text = defuse(text)
		} else if p.Format != Text {
			continue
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
type Chunk struct{ hitRecord }

// NewChunks is for Chunks.
func NewChunks(p *Printer) (*Records[Chunk], error) {
	return NewRecords[Chunk](p, "id", "chunkId", "title", "text", "startPage", "endPage")
}

type sourceRecord struct {
	Number int `json:"number"`
	hitRecord
}

type answerRecord struct {
	Answer  *string        `json:"answer"`
	Model   string         `json:"model,omitempty"`
	Sources []sourceRecord `json:"sources"`
}

// Answer prints a model's answer, then the sources that it cites.
func (p *Printer) Answer(reply answer.Answer, sources []api.Hit) {
	record := answerRecord{Answer: orNull(reply.Text), Model: reply.Model, Sources: []sourceRecord{}}
	for _, number := range reply.Cited {
		record.Sources = append(record.Sources, sourceRecord{number, newHitRecord(sources[number-1])})
	}
	if p.Format != Text {
		Object(p, record)
		return
	}
	if reply.Text != "" {
		p.Line(layout.EscapeBlock(reply.Text))
	}
	if len(reply.Cited) > 0 {
		p.Line("\nSources:")
	}
	for _, number := range reply.Cited {
		margin := "  "
		if p.Numbered {
			margin = p.Palette.Paint(layout.Faint, hitNumber(number)) + margin
		}
		p.Line(fmt.Sprintf("%s[source%d] %s", margin, number, p.source(sources[number-1])))
	}
}
