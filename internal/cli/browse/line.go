package browse

import (
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/clipperhouse/uax29/v2/graphemes"

	"unique-cli/internal/cli/output"
)

const ellipsis = "…"

// style is what a piece of text is. Each style shows without colour too.
type style int

const (
	plain style = iota
	faint
	strong
	folderName
	match
	currentMatch
	failure
)

func (s style) attributes(colour bool) (attributes ansi.Style) {
	switch s {
	case plain:
		return nil
	case faint:
		return attributes.Faint()
	case match:
		attributes = attributes.Underline(true)
	case currentMatch:
		attributes = attributes.Underline(true).Reverse(true)
	}
	attributes = attributes.Bold()
	// These can be read on light and on dark backgrounds, which yellow cannot.
	colours := map[style]ansi.BasicColor{folderName: ansi.Blue, match: ansi.Magenta, currentMatch: ansi.Magenta, failure: ansi.Red}
	if hue, has := colours[s]; has && colour {
		attributes = attributes.ForegroundColor(hue)
	}
	return attributes
}

// span is text that is safe to print.
type span struct {
	text  string
	style style
}

// line is one row of the screen, or a part of it.
type line []span

// styled is the only way for text to get on the screen, so nothing from the server can send an escape sequence.
func styled(style style, text string) line {
	if text == "" {
		return nil
	}
	return line{{text: output.Escape(text), style: style}}
}

// mark is a range of bytes that stands out.
type mark struct {
	start, end int
	style      style
}

// highlighted gives text[from:to], with its part of the marks in text.
func highlighted(base style, text string, from, to int, marks []mark) (l line) {
	for _, m := range marks {
		start, end := max(m.start, from), min(m.end, to)
		if start < end {
			l = append(append(l, styled(base, text[from:start])...), styled(m.style, text[start:end])...)
			from = end
		}
	}
	return append(l, styled(base, text[from:to])...)
}

func cells(text string) int { return ansi.StringWidthWc(text) }

func (l line) width() (width int) {
	for _, s := range l {
		width += cells(s.text)
	}
	return width
}

func blank(width int) line { return styled(plain, strings.Repeat(" ", max(width, 0))) }

// letters splits a line into what the eye takes for single characters.
func (l line) letters() (letters line) {
	for _, s := range l {
		for each := graphemes.FromString(s.text); each.Next(); {
			letters = append(letters, span{each.Value(), s.style})
		}
	}
	return letters
}

// shortened gives the first letters that fit into a width together with an ellipsis, and that ellipsis.
func (l line) shortened(width int) line {
	room := width - cells(ellipsis)
	if room < 0 {
		return nil
	}
	for i, letter := range l {
		room -= cells(letter.text)
		if room < 0 {
			return append(l[:i:i], span{ellipsis, letter.style})
		}
	}
	return l
}

// cut ends with an ellipsis if the line is wider than width.
func (l line) cut(width int) line {
	if l.width() <= width {
		return l
	}
	return l.letters().shortened(width)
}

// cutStart is cut for a line whose end matters most.
func (l line) cutStart(width int) line {
	if l.width() <= width {
		return l
	}
	letters := l.letters()
	slices.Reverse(letters)
	letters = letters.shortened(width)
	slices.Reverse(letters)
	return letters
}

// cutMiddle is cut for a name, which may differ from its neighbours only at its end.
func (l line) cutMiddle(width int) line {
	if l.width() <= width {
		return l
	}
	var whole strings.Builder
	for _, s := range l {
		whole.WriteString(s.text)
	}
	start, _, _ := strings.Cut(output.CutMiddle(whole.String(), width), ellipsis)
	head := l.cut(cells(start) + cells(ellipsis))
	tail := l.cutStart(width - head.width() + cells(ellipsis))
	return slices.Concat(head, tail[min(1, len(tail)):]).cut(width)
}

// fit makes a line exactly this wide.
func (l line) fit(width int) line {
	l = l.cut(width)
	return slices.Concat(l, blank(width-l.width()))
}

// spread puts right at the right edge, and gives left the rest.
func spread(left, right line, width int) line {
	if len(right) == 0 || right.width() >= width/2 {
		return left.fit(width)
	}
	return slices.Concat(left.fit(width-right.width()-1), blank(1), right)
}

// render gives the line with its escape sequences. A selected one is drawn as a bar.
func (l line) render(colour, selected bool) string {
	var text strings.Builder
	for _, s := range l {
		if selected && s.style == faint {
			s.style = plain
		}
		attributes := s.style.attributes(colour && !selected)
		if selected {
			attributes = attributes.Reverse(true)
		}
		text.WriteString(attributes.Styled(s.text))
	}
	return text.String()
}
