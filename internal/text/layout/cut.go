package layout

import (
	"slices"
	"strings"
)

// Ellipsis stands for text that is left out. It is one column wide.
const Ellipsis = "…"

// headEnd gives the length of the longest start of text that fits into a width.
func headEnd(text string, width int) (end int) {
	for end < len(text) {
		character, columns := firstCharacter(text[end:])
		width -= columns
		if width < 0 {
			break
		}
		end += len(character)
	}
	return end
}

// tailStart gives the offset of the longest end of text that fits into a width.
func tailStart(text string, width int) (start int) {
	for excess := Width(text) - width; excess > 0 && start < len(text); {
		character, columns := firstCharacter(text[start:])
		excess -= columns
		start += len(character)
	}
	return start
}

// keeping gives a start and an end of the line that have at most these widths, with an ellipsis between them.
func (l Line) keeping(headWidth, tailWidth int) Line {
	text := l.String()
	head, leftOut := l.splitAt(headEnd(text, headWidth))
	_, tail := l.splitAt(tailStart(text, tailWidth))
	return slices.Concat(head, Line{{Ellipsis, leftOut[0].Style &^ (Match | Current)}}, tail)
}

// Cut ends with an ellipsis if the line is wider than width.
func (l Line) Cut(width int) Line { return l.cutAfter(width-1, width) }

// CutStart is Cut for a line whose end matters most.
func (l Line) CutStart(width int) Line { return l.cutAfter(0, width) }

// CutMiddle is Cut for a name, since names that look alike mostly differ at one of their ends.
func (l Line) CutMiddle(width int) Line { return l.cutAfter((width-1)/2, width) }

// cutAfter keeps up to headWidth columns of the line's start, and fills the rest of the width from its end.
func (l Line) cutAfter(headWidth, width int) Line {
	switch {
	case width < 1:
		return nil
	case l.Width() <= width:
		return l
	case headWidth == width-1:
		return l.keeping(headWidth, 0)
	}
	text := l.String()
	return l.keeping(headWidth, width-1-Width(text[:headEnd(text, headWidth)]))
}

// CutPath cuts the folders and keeps the name whole, if that leaves the folders a little room.
func (l Line) CutPath(width int) Line {
	const leastForFolders = 6
	folders, name := l.splitAt(strings.LastIndexByte(strings.TrimSuffix(l.String(), "/"), '/') + 1)
	if room := width - name.Width(); room >= leastForFolders {
		return slices.Concat(folders.CutMiddle(room), name)
	}
	if len(folders) == 0 || l.Width() <= width || width < leastForFolders {
		return l.CutMiddle(width)
	}
	return slices.Concat(Styled(folders[0].Style, Ellipsis+"/"), name.CutMiddle(width-2))
}
