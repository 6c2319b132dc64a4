package output

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// CutMiddle fits escaped, unstyled text into so many columns, with an ellipsis in place of its middle.
// Names that look alike mostly differ at one of their ends.
func CutMiddle(text string, width int) string {
	if ansi.StringWidth(text) <= width {
		return text
	}
	if width < 1 {
		return ""
	}
	start := ansi.Truncate(text, (width-1)/2, "")
	end := keepEnd(text[len(start):], width-ansi.StringWidth(start))
	return start + strings.Replace(end, ellipsis+" ", ellipsis, 1)
}
