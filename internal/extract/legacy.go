package extract

import (
	"strings"
	"unicode"
)

// textBuffer collects running text, without runs of blank space.
type textBuffer struct {
	strings.Builder
	pending string
}

// separate asks for a space, a tab or a line break before the next text. The strongest wins.
func (b *textBuffer) separate(with string) {
	if b.Len() > 0 && len(b.pending) <= 1 && strings.Index(" \t\n", with) >= strings.Index(" \t\n", b.pending) {
		b.pending = with
	}
}

func (b *textBuffer) write(text string) error {
	for _, r := range text {
		if unicode.IsSpace(r) {
			b.separate(" ")
			continue
		}
		b.WriteString(b.pending)
		b.WriteRune(r)
		b.pending = ""
	}
	if b.Len() > MaxTextSize {
		return errTooMuchText
	}
	return nil
}

func (b *textBuffer) take() string {
	text := b.String()
	*b = textBuffer{}
	return text
}

// addPage adds a page that a textBuffer has collected.
func (r *reading) addPage(number int, text string) error {
	if r.depth == 0 {
		r.startPage(number)
	}
	r.verbatim(text)
	return r.check()
}
