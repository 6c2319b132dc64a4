package output

import (
	"fmt"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/answer"
	"unique-cli/internal/kb/search"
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

// plainField comes after the fields that were released before it.
type plainField struct {
	Plain string `json:"plain"`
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
	plainField
}

func newPlacedHitRecord(h search.Hit) placedHitRecord {
	return placedHitRecord{newHitRecord(h.Hit), orNull(h.Path), orNull(h.Key), h.Order, h.Metadata, plainField{h.Parse().String()}}
}

// Hits prints the result of a search, for a program.
func (p *Printer) Hits(hits []search.Hit, query string) error {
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

type sourceRecord struct {
	Number int `json:"number"`
	hitRecord
	plainField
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
		hit := sources[number-1]
		record.Sources = append(record.Sources, sourceRecord{number, newHitRecord(hit), plainField{hit.Parse().String()}})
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
