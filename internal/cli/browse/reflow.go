package browse

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// In characters: a line that is shorter than shortestWrapped was not broken by the margin,
// and one that is shorter than shortestFull only if the sentence plainly goes on.
const (
	shortestWrapped = 20
	shortestFull    = 35
)

// reflow puts a space in place of each line break that only a page's margin has made. So every offset stays as it was.
// In doubt a break stays, since two rows of a table that are run together would mislead.
func reflow(text string, startsItem *regexp.Regexp) string {
	lines := strings.Split(text, "\n")
	var flowed strings.Builder
	for i, line := range lines {
		flowed.WriteString(line)
		switch {
		case i == len(lines)-1:
		case !startsItem.MatchString(lines[i+1]) && runsOn(line, lines[i+1]):
			flowed.WriteByte(' ')
		default:
			flowed.WriteByte('\n')
		}
	}
	return flowed.String()
}

// itemStart matches the start of a heading, of an item in a list, or of a line of code.
func itemStart() *regexp.Regexp {
	return regexp.MustCompile(`^(\s|[#<{}•◦▪■●·]|[-–—*] |\(?(\d{1,2}|[a-zA-Z]|[ivx]+)[.)] |\d{1,2}(\.\d+)+\.? \p{Lu})`)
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
	return endsInTwoFigures || strings.Contains(line, "|") || strings.Count(line, "  ") > 1 || (last > 1 && share(line, isFigure) >= 0.5)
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
