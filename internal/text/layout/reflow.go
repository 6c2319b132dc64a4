package layout

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/text/markup"
)

// In characters: a line that is shorter than shortestWrapped was not broken by the margin,
// and one that is shorter than shortestFull only if the sentence plainly goes on.
const (
	shortestWrapped = 20
	shortestFull    = 35
)

// Blocks gives the parts of a text that are wrapped as one: its lines, with one blank line for each run of them.
// In a printed text, lines that only a page's margin has parted make one block. In doubt a break stays,
// since two rows of a table that are run together would mislead.
func Blocks(text *markup.Text, lines []markup.Line, isPrinted bool) (blocks []markup.Line) {
	for i, line := range lines {
		if i > 0 {
			above := lines[i-1]
			if line.Kind != markup.Code && text.IsBlank(line) && text.IsBlank(above) {
				continue
			}
			mayRunOn := isPrinted && line.Kind == markup.Prose && (above.Kind == markup.Prose || above.Kind == markup.Item)
			if mayRunOn && !startsItem(text.Of(line)) && runsOn(text.Of(above), text.Of(line)) {
				blocks[len(blocks)-1].End = line.End
				continue
			}
		}
		blocks = append(blocks, line)
	}
	return blocks
}

// startsItem reports the start of a line of code, or of an item that Markdown does not know, such as "4.2 Fees".
func startsItem(line string) bool {
	first, _ := utf8.DecodeRuneInString(line)
	if unicode.IsSpace(first) || strings.ContainsRune("#<{}•◦▪■●·—", first) {
		return true
	}
	number, rest, _ := strings.Cut(line, " ")
	title, _ := utf8.DecodeRuneInString(rest)
	return unicode.IsDigit(first) && strings.Contains(number, ".") && strings.Trim(number, "0123456789.") == "" && unicode.IsUpper(title)
}

func runsOn(line, next string) bool {
	length := utf8.RuneCountInString(line)
	first, _ := utf8.DecodeRuneInString(next)
	switch {
	case length < shortestWrapped || next == "" || line[0] == '#' || isRow(line) || isRow(next):
		return false
	case endsInFigure(line) && endsInFigure(next):
		return false
	case unicode.IsLetter(first) && !unicode.IsUpper(first):
		return share(line, isLowerCase) > 0
	}
	last, _ := utf8.DecodeLastRuneInString(line)
	isFull := length >= shortestFull && length*4 >= utf8.RuneCountInString(next)*3
	isProse := share(line, isLowerCase) >= 0.4
	return isFull && isProse && !strings.ContainsRune(".:;?!。>{}", last)
}

// isRow reports cells that are set apart, or a line that is largely figures.
func isRow(line string) bool {
	cells := strings.Fields(line)
	last := len(cells) - 1
	endsInTwoFigures := last > 0 && isFigure(cells[last]) && isFigure(cells[last-1])
	return endsInTwoFigures || strings.ContainsAny(line, "|\t") || strings.Count(line, "  ") > 1 || (last > 1 && share(line, isFigure) >= 0.5)
}

func endsInFigure(line string) bool {
	return isFigure(line[strings.LastIndexByte(line, ' ')+1:]) && !strings.HasSuffix(line, ".")
}

func isFigure(word string) bool {
	return strings.ContainsFunc(word, unicode.IsDigit) && !strings.ContainsFunc(word, unicode.IsLetter)
}

// isLowerCase also holds in a script that has no capitals.
func isLowerCase(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return unicode.IsLetter(first) && !unicode.IsUpper(first)
}

// share is the part of a line's words that are of a kind.
func share(line string, isOfKind func(word string) bool) float64 {
	var all, ofKind float64
	for word := range strings.FieldsSeq(line) {
		all++
		if isOfKind(word) {
			ofKind++
		}
	}
	return ofKind / max(all, 1)
}
