package output

import (
	"os"
	"strings"

	"unique-cli/internal/text/layout"

	"github.com/fatih/color"
)

// DumbTerminal reports a terminal that would show escape sequences as text, such as an editor's shell window.
func DumbTerminal() bool { return os.Getenv("TERM") == "dumb" }

// Palette colours one stream, or does not.
type Palette bool

// NewPalette decides by --color (auto, always or never), the stream and NO_COLOR.
func NewPalette(mode string, terminal bool) Palette {
	if mode != "auto" {
		return mode == "always"
	}
	return Palette(terminal && os.Getenv("NO_COLOR") == "" && !DumbTerminal())
}

// Paint escapes text and styles it.
func (p Palette) Paint(style layout.Style, text string) string {
	return p.Render(layout.Styled(style, text))
}

// Highlight escapes text and marks the byte ranges in it.
func (p Palette) Highlight(text string, spans [][2]int) string {
	return p.Render(highlighted(text, spans))
}

func highlighted(text string, spans [][2]int) layout.Line {
	return layout.Marked(layout.Plain, text, 0, len(text), layout.Matches(spans))
}

// Render gives a line with its escape sequences.
func (p Palette) Render(line layout.Line) string {
	if !p {
		return line.String()
	}
	var text strings.Builder
	for _, span := range line {
		if span.Style == layout.Plain {
			text.WriteString(span.Text)
			continue
		}
		// The library's own switch is global and looks only at standard output.
		c := color.New(attributesOf(span.Style)...)
		c.EnableColor()
		text.WriteString(c.Sprint(span.Text))
	}
	return text.String()
}

func attributesOf(style layout.Style) (attributes []color.Attribute) {
	for _, known := range []struct {
		style     layout.Style
		attribute color.Attribute
	}{
		{layout.Strong, color.Bold}, {layout.Faint, color.Faint}, {layout.Italic, color.Italic}, {layout.Underlined, color.Underline},
		{layout.Folder, color.FgBlue}, {layout.Match, color.FgHiYellow}, {layout.Failure, color.FgRed},
	} {
		if style.Has(known.style) {
			attributes = append(attributes, known.attribute)
		}
	}
	return attributes
}
