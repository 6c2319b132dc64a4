package output

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb"
	"unique-cli/internal/query"
)

const (
	linesPerPassage = 2
	// narrowestPassage keeps some words readable, even if the lines must then wrap.
	narrowestPassage = 12
)

// Screen is the room for a result. A Rows of 0 has no end.
type Screen struct{ Columns, Rows int }

// HitsOnScreen prints, for a person, each file's path with its passages under it.
// It takes the best hits that fit, and says how many that were.
func (p *Printer) HitsOnScreen(hits []kb.Hit, q kb.Query, screen Screen) (shown int) {
	if screen.Rows > 0 {
		hits = hits[:min(len(hits), screen.Rows)]
	}
	words := newQueryWords(q.Text)
	labels := hitLabels(hits)
	var order []string
	linesOf := map[string][]string{}
	rows := 0
	for i, hit := range hits {
		lines := p.passageLines(hit.Text, labels[i], words, q.Phrases, screen.Columns)
		if linesOf[hit.ID] == nil {
			lines = slices.Insert(lines, 0, p.pathLine(cmp.Or(hit.Path, hit.Name()), screen.Columns))
		}
		rows += len(lines)
		if screen.Rows > 0 && rows > screen.Rows && i > 0 {
			break
		}
		if linesOf[hit.ID] == nil {
			order = append(order, hit.ID)
		}
		linesOf[hit.ID] = append(linesOf[hit.ID], lines...)
		shown++
	}
	for _, id := range order {
		p.Line(strings.Join(linesOf[id], "\n"))
	}
	return shown
}

// hitLabels gives each hit its number for %N, and its pages, all at one width.
func hitLabels(hits []kb.Hit) []string {
	labels := make([]string, len(hits))
	widest := 0
	for i, hit := range hits {
		labels[i] = fmt.Sprintf("%3d. ", i+1)
		if hit.StartPage > 0 {
			labels[i] += pageRange(hit.StartPage, hit.EndPage) + "  "
		}
		widest = max(widest, len(labels[i]))
	}
	for i, label := range labels {
		labels[i] = runewidth.FillRight(label, widest)
	}
	return labels
}

// pathLine cuts a long path at its start, since the name matters most.
func (p *Printer) pathLine(path string, columns int) string {
	path = Escape(path)
	if extra := runewidth.StringWidth(path) - columns; extra > 0 {
		path = runewidth.TruncateLeft(path, extra+runewidth.StringWidth(ellipsis), ellipsis)
	}
	name := strings.LastIndexByte(path, '/') + 1
	return p.Palette.Paint(FolderStyle, path[:name]) + p.Palette.Paint(Strong, path[name:])
}

func (p *Printer) passageLines(text, label string, words queryWords, phrases []string, columns int) []string {
	lines := excerpt(text, words.bestPlace(text, phrases), max(columns-len(label), narrowestPassage))
	if len(lines) == 0 {
		lines = []string{""}
	}
	margin := p.Palette.Paint(Faint, label)
	for i, line := range lines {
		lines[i] = margin + p.Palette.Highlight(line, slices.Collect(words.in(line)))
		margin = strings.Repeat(" ", len(label))
	}
	return lines
}

// bestPlace gives the offset of the match that is followed by the most different words of the search, a phrase above all.
func (stems queryWords) bestPlace(text string, phrases []string) (best int) {
	const (
		reach       = 100 // bytes, about what shows after a match
		mostChecked = 200
	)
	bestScore := 0
	checked := 0
	for span := range stems.in(text) {
		near := text[max(span[0]-reach/4, 0):min(span[0]+reach, len(text))]
		score := 0
		for _, stem := range stems {
			if strings.Contains(fuzzy.Fold(near), stem) {
				score++
			}
		}
		for _, phrase := range phrases {
			if query.NewText(near).Holds(query.NewText(phrase)) {
				score += len(stems)
			}
		}
		if score > bestScore {
			bestScore = score
			best = span[0]
		}
		checked++
		if checked == mostChecked {
			break
		}
	}
	return best
}
