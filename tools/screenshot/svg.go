package main

import (
	"cmp"
	"fmt"
	"html"
	"strings"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
)

// The geometry, in pixels. A cell has the proportions of the common monospaced fonts.
const (
	fontSize   = 15
	cellWidth  = 9
	cellHeight = 20
	baseline   = 15
	margin     = 14
)

// theme is a terminal's colours.
type theme struct {
	background, text string
	colours          map[ansi.BasicColor]string
}

func darkTheme() theme {
	return theme{"#1c1f26", "#dfe2e8", map[ansi.BasicColor]string{ansi.Red: "#f07178", ansi.Blue: "#6cb0f5", ansi.Magenta: "#e08cf0"}}
}

// lightTheme has the colours that xterm comes with.
func lightTheme() theme {
	return theme{"#ffffff", "#000000", map[ansi.BasicColor]string{ansi.Red: "#cd0000", ansi.Blue: "#0000ee", ansi.Magenta: "#cd00cd"}}
}

// stretch is neighbouring cells of one style.
type stretch struct {
	column, width int
	text          string
	style         uv.Style
}

func svg(screen *vt.Emulator, colours theme) string {
	var picture strings.Builder
	fmt.Fprintf(&picture, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%[1]d" height="%[2]d" xml:space="preserve" font-size="%d" font-family="%s">`+"\n",
		screen.Width()*cellWidth+2*margin, screen.Height()*cellHeight+2*margin, fontSize, "DejaVu Sans Mono, Menlo, Consolas, monospace")
	fmt.Fprintf(&picture, `<rect width="100%%" height="100%%" rx="8" fill="%s"/>`+"\n", colours.background)
	for row := range screen.Height() {
		for _, s := range stretches(screen, row) {
			picture.WriteString(s.draw(row, colours))
		}
	}
	return picture.String() + "</svg>\n"
}

func stretches(screen *vt.Emulator, row int) (found []stretch) {
	for column := range screen.Width() {
		cell := screen.CellAt(column, row)
		if cell == nil || cell.Width == 0 {
			continue
		}
		if len(found) == 0 || !found[len(found)-1].style.Equal(&cell.Style) {
			found = append(found, stretch{column: column, style: cell.Style})
		}
		last := &found[len(found)-1]
		last.text += cell.Content
		last.width += cell.Width
	}
	return found
}

func (s stretch) draw(row int, colours theme) (elements string) {
	x := margin + s.column*cellWidth
	y := margin + row*cellHeight
	hue, _ := s.style.Fg.(ansi.BasicColor)
	fill := cmp.Or(colours.colours[hue], colours.text)
	if s.style.Attrs&uv.AttrReverse != 0 {
		elements = fmt.Sprintf(`<rect x="%d" y="%d" width="%d" height="%d" fill="%s" shape-rendering="crispEdges"/>`+"\n", x, y, s.width*cellWidth, cellHeight, fill)
		fill = colours.background
	}
	// Spaces at the ends are left out, since not every viewer keeps them.
	text := strings.TrimSpace(s.text)
	if text == "" {
		return elements
	}
	x += strings.Index(s.text, text) * cellWidth
	attributes := ""
	if s.style.Attrs&uv.AttrBold != 0 {
		attributes += ` font-weight="bold"`
	}
	if s.style.Attrs&uv.AttrFaint != 0 {
		attributes += ` opacity="0.6"`
	}
	if s.style.Underline != uv.UnderlineNone {
		attributes += ` text-decoration="underline"`
	}
	return elements + fmt.Sprintf(`<text x="%d" y="%d" textLength="%d" fill="%s"%s>%s</text>`+"\n",
		x, y+baseline, ansi.StringWidth(text)*cellWidth, fill, attributes, strings.ReplaceAll(html.EscapeString(text), " ", "\u00a0"))
}
