package output

import (
	"os"

	"github.com/fatih/color"
)

// Style is how a piece of text stands out.
type Style = color.Attribute

// The styles in use.
const (
	Plain       Style = color.Reset
	Strong      Style = color.Bold
	Faint       Style = color.Faint
	FolderStyle Style = color.FgBlue
	MatchStyle  Style = color.FgHiYellow
	ErrorStyle  Style = color.FgRed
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
func (p Palette) Paint(style Style, text string) string {
	text = Escape(text)
	if !p || style == Plain || text == "" {
		return text
	}
	// The library's own switch is global and looks only at standard output.
	c := color.New(style)
	c.EnableColor()
	return c.Sprint(text)
}

// Highlight escapes text and marks the byte ranges in it.
func (p Palette) Highlight(text string, spans [][2]int) string {
	marked := ""
	at := 0
	for _, span := range spans {
		if span[0] >= at {
			marked += Escape(text[at:span[0]]) + p.Paint(MatchStyle, text[span[0]:span[1]])
			at = span[1]
		}
	}
	return marked + Escape(text[at:])
}
