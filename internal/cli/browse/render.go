package browse

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"unique-cli/internal/text/layout"
)

// attributesOf gives each style a look that shows without colour too.
func attributesOf(style layout.Style, colour bool) (attributes ansi.Style) {
	if style.Has(layout.Match | layout.Underlined) {
		attributes = attributes.Underline(true)
	}
	if style.Has(layout.Current) {
		attributes = attributes.Reverse(true)
	}
	if style.Has(layout.Italic) {
		attributes = attributes.Italic(true)
	}
	if style.Has(layout.Strong | layout.Folder | layout.Match | layout.Failure) {
		attributes = attributes.Bold()
	} else if style.Has(layout.Faint) {
		attributes = attributes.Faint()
	}
	// These can be read on light and on dark backgrounds, which yellow cannot.
	switch {
	case !colour:
	case style.Has(layout.Match):
		return attributes.ForegroundColor(ansi.Magenta)
	case style.Has(layout.Folder):
		return attributes.ForegroundColor(ansi.Blue)
	case style.Has(layout.Failure):
		return attributes.ForegroundColor(ansi.Red)
	}
	return attributes
}

// render gives a line with its escape sequences.
func (m *model) render(line layout.Line) string {
	var text strings.Builder
	for _, span := range line {
		text.WriteString(attributesOf(span.Style, m.Colour).Styled(span.Text))
	}
	return text.String()
}

// renderBar is render for the row under the cursor.
func renderBar(line layout.Line) string {
	var text strings.Builder
	for _, span := range line {
		text.WriteString(attributesOf(span.Style&^layout.Faint, false).Reverse(true).Styled(span.Text))
	}
	return text.String()
}
