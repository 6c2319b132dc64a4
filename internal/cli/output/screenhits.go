package output

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/kb"
	"unique-cli/internal/text/layout"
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
	marker := NewMarker(q.Text)
	labels := p.hitLabels(hits)
	var order []string
	linesOf := map[string][]string{}
	rows := 0
	for i, hit := range hits {
		lines := p.passageLines(hit.Text, labels[i], marker, q.Phrases, screen.Columns)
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
func (p *Printer) hitLabels(hits []kb.Hit) []string {
	labels := make([]string, len(hits))
	widest := 0
	for i, hit := range hits {
		labels[i] = fmt.Sprintf("%3d. ", i+1)
		if p.Numbered {
			labels[i] = fmt.Sprintf("%-4s ", hitNumber(i+1))
		}
		if hit.StartPage > 0 {
			labels[i] += pageRange(hit.StartPage, hit.EndPage) + "  "
		}
		widest = max(widest, len(labels[i]))
	}
	for i, label := range labels {
		labels[i] = label + strings.Repeat(" ", widest-layout.Width(label))
	}
	return labels
}

// pathLine cuts a long path at its start, since the name matters most.
func (p *Printer) pathLine(path string, columns int) string {
	name := strings.LastIndexByte(path, '/') + 1
	line := slices.Concat(layout.Styled(layout.Folder, path[:name]), layout.Styled(layout.Strong, path[name:]))
	return p.Palette.Render(line.CutStart(columns))
}

func (p *Printer) passageLines(text, label string, marker *Marker, phrases []string, columns int) (lines []string) {
	room := layout.Columns(max(columns-len(label), narrowestPassage))
	excerpt := marker.around(oneLine(text), phrases).Excerpt(layout.Current, room, linesPerPassage)
	for _, line := range layout.Hang(layout.Styled(layout.Faint, label), len(label), excerpt) {
		lines = append(lines, p.Palette.Render(line))
	}
	return lines
}
