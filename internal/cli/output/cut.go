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

// cutPath cuts the folders and keeps the name whole, if that leaves them a little room.
func cutPath(path string, width int) string {
	const leastForFolders = 6
	name := path[strings.LastIndexByte(strings.TrimSuffix(path, "/"), '/')+1:]
	if room := width - ansi.StringWidth(name); room >= leastForFolders {
		return CutMiddle(strings.TrimSuffix(path, name), room) + name
	}
	if name == path || ansi.StringWidth(path) <= width || width < leastForFolders {
		return CutMiddle(path, width)
	}
	return ellipsis + "/" + CutMiddle(name, width-2)
}

// cutRound fits one line of text into so many columns, and keeps the place at an offset in view.
func cutRound(text string, at, width int) string {
	if ansi.StringWidth(text) <= width {
		return text
	}
	leadIn := max(width/4, width-ansi.StringWidth(text[at:]))
	return ansi.Truncate(keepEnd(text[:at], leadIn)+text[at:], width, ellipsis)
}
