package layout

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// word is a part of a text that no line break may cut, with the spaces behind it.
type word struct {
	// The word's own text is from start to end. Its spaces reach from there to the next word.
	start, end    int
	width, spaces int
}

// wordsOf breaks after spaces, and next to a wide character, since those scripts have no spaces.
// A figure such as 1 250 000 is one word. A word that is wider than widest comes as single characters.
func wordsOf(text string, widest int) iter.Seq[word] {
	return func(yield func(word) bool) {
		for at := 0; at < len(text); {
			w := nextWord(text, at)
			at = w.end + w.spaces
			for w.width > widest {
				character, width := firstCharacter(text[w.start:w.end])
				if len(character) == w.end-w.start {
					break
				}
				if !yield(word{start: w.start, end: w.start + len(character), width: width}) {
					return
				}
				w.start += len(character)
				w.width -= width
			}
			if !yield(w) {
				return
			}
		}
	}
}

func nextWord(text string, start int) word {
	w := word{start: start, end: start}
	for w.end < len(text) && (text[w.end] != ' ' || groupsDigits(text, w.end)) {
		character, width := firstCharacter(text[w.end:])
		if width > 1 && w.end > start {
			break
		}
		w.end += len(character)
		w.width += width
		if width > 1 {
			break
		}
	}
	w.spaces = len(text[w.end:]) - len(strings.TrimLeft(text[w.end:], " "))
	return w
}

// groupsDigits reports that the space at an offset stands between the thousands of a figure.
func groupsDigits(text string, at int) bool {
	const group = 3
	before, _ := utf8.DecodeLastRuneInString(text[:at])
	after := text[at+1 : min(at+1+group+1, len(text))]
	return unicode.IsDigit(before) && len(after)-len(strings.TrimLeft(after, "0123456789")) == group
}

// Room is the width of a text's first line, and that of its other lines.
type Room struct{ First, Rest int }

// Columns is a Room whose lines are all this wide.
func Columns(width int) Room { return Room{First: width, Rest: width} }

// fill yields the start and the end of each line, without the spaces at its end.
func fill(text string, room Room, widest int) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		var start, end, used int
		width := room.First
		for w := range wordsOf(text, widest) {
			if used+w.width > width {
				// After a label, even the first word may have to go to the next line.
				if end > start || width < room.Rest {
					if !yield(start, end) {
						return
					}
					width = room.Rest
				}
				start, used = w.start, 0
			}
			end = w.end
			used += w.width + w.spaces
		}
		yield(start, end)
	}
}

// Wrap breaks the line between words. Only a word that is wider than a whole line is itself broken.
// There is always at least one line.
func (l Line) Wrap(room Room) (lines []Line) {
	// span is the first one that reaches the next line, and offset is where that span starts.
	var span, offset int
	for start, end := range fill(l.String(), room, room.Rest) {
		var line Line
		for span < len(l) && offset < end {
			s := l[span]
			if from, to := max(start-offset, 0), min(end-offset, len(s.Text)); from < to {
				line = append(line, Span{s.Text[from:to], s.Style})
			}
			if offset+len(s.Text) > end {
				break
			}
			offset += len(s.Text)
			span++
		}
		lines = append(lines, line)
	}
	return lines
}

// Hang puts a label before the first line, and indents the others.
func Hang(label Line, indent int, lines []Line) []Line {
	for i, line := range lines {
		if i == 0 {
			lines[i] = slices.Concat(label, line)
		} else if len(line) > 0 {
			lines[i] = slices.Concat(Blank(indent), line)
		}
	}
	return lines
}

// WrapMessage breaks escaped text between words, and indents all lines but the first.
// A path or an address that is too wide stays whole, so that it can be copied.
func WrapMessage(text string, width, indent int) (lines []string) {
	margin := ""
	for start, end := range fill(text, Room{First: width, Rest: width - indent}, 2*len(text)) {
		lines = append(lines, margin+text[start:end])
		margin = strings.Repeat(" ", indent)
	}
	return lines
}

// Rows cuts text into rows as a terminal does by itself, and finds the place of the byte at cursor. Spaces
// fill a row that ends early, at a line break or before a wide character, so that all but the last are full.
func Rows(text string, cursor, width int) (rows []string, cursorRow, cursorColumn int) {
	start, column := 0, 0
	endRow := func(end, next int) {
		rows = append(rows, text[start:end]+strings.Repeat(" ", max(width-column, 0)))
		start, column = next, 0
	}
	for at := 0; at < len(text); {
		character, columns := firstCharacter(text[at:])
		if column > 0 && column+columns > width {
			endRow(at, at)
		}
		if at <= cursor {
			cursorRow, cursorColumn = len(rows), column
		}
		column += columns
		at += len(character)
		if character == "\n" {
			endRow(at-1, at)
		} else if column >= width {
			endRow(at, at)
		}
	}
	if cursor >= len(text) {
		cursorRow, cursorColumn = len(rows), column
	}
	return append(rows, text[start:]), cursorRow, cursorColumn
}
