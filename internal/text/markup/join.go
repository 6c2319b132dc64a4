package markup

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Joined is passages that follow each other in a file, put together again.
type Joined struct {
	Stored string
	// Starts has the offset of each passage.
	Starts []int
	// Borders are the line breaks that we put between two passages. Each may stand for nothing, a space or a line break.
	Borders []int
	// StartsFile is set if the first passage is the first of its file.
	StartsFile bool
}

// Join puts passages together, which must be in order. Unless they are exact, white space may have been lost between them.
func Join(passages []string, exact bool) Joined {
	var j Joined
	var text strings.Builder
	for _, passage := range withWholeCharacters(passages) {
		part := strings.ReplaceAll(passage, "\r\n", "\n")
		part = norm.NFC.String(strings.ReplaceAll(part, "\r", "\n"))
		if !exact && text.Len() > 0 && part != "" && !strings.HasSuffix(text.String(), "\n") && part[0] != '\n' {
			j.Borders = append(j.Borders, text.Len())
			text.WriteByte('\n')
		}
		j.Starts = append(j.Starts, text.Len())
		text.WriteString(part)
	}
	j.Stored = strings.TrimSuffix(text.String(), "\n")
	return j
}

// withWholeCharacters gives an accent back to its letter, and a line feed to its carriage return.
func withWholeCharacters(passages []string) []string {
	whole := make([]string, len(passages))
	last := -1 // the last one that has text
	for i, passage := range passages {
		if last >= 0 {
			length := norm.NFC.FirstBoundaryInString(passage)
			if length < 0 {
				length = len(passage)
			} else if strings.HasSuffix(whole[last], "\r") && strings.HasPrefix(passage, "\n") {
				length = 1
			}
			whole[last] += passage[:length]
			passage = passage[length:]
		}
		whole[i] = passage
		if passage != "" {
			last = i
		}
	}
	return whole
}

// Parse reads the passages as one text. A border that cuts a tag, a link or a row is closed first.
func (j Joined) Parse() *Text {
	p := parser{startsFile: j.StartsFile}
	p.source = j.Stored
	if len(j.Borders) > 0 {
		source := make([]byte, 0, len(j.Stored))
		from := 0
		for _, border := range j.Borders {
			source = append(source, j.Stored[from:border]...)
			from = border + 1
			glue := glueFor(string(source[max(len(source)-glueReach, 0):]), j.Stored[from:min(from+glueReach, len(j.Stored))])
			if glue == "" {
				p.text.closed = append(p.text.closed, border)
			} else {
				p.borders = append(p.borders, len(source))
			}
			source = append(source, glue...)
		}
		p.source = string(append(source, j.Stored[from:]...))
	}
	return p.parse()
}

// Raw gives the passages as they are stored, with each line as Code.
func (j Joined) Raw() *Text {
	var p parser
	p.source = j.Stored
	p.code(0, len(p.source))
	return p.finish()
}

// glueReach is how many bytes on each side of a border are looked at. It is more than most rows have.
const glueReach = 2000

// glueFor chooses what a border stands for: the reading that leaves the least markup unread, and else a line break.
func glueFor(before, after string) string {
	lineStart := strings.LastIndexByte(before, '\n') + 1
	above := before[strings.LastIndexByte(before[:max(lineStart-1, 0)], '\n')+1 : max(lineStart-1, 0)]
	before = before[lineStart:]
	after, below, _ := strings.Cut(after, "\n")
	below, _, _ = strings.Cut(below, "\n")
	candidates := []string{"\n", "", " "}
	lacksTab, cutsTabs := cutsTabRow(above, before, after, below)
	cutsCell := cutsTabs || cutsRow(above, before, after)
	switch {
	case lacksTab:
		return "\t"
	case cutsFigure(before, after) && (cutsCell || strings.HasPrefix(strings.TrimLeft(after, figureSigns), "</t")):
		return ""
	case cutsCell:
		candidates = []string{" ", ""}
	}
	touching := before[strings.LastIndexByte(before, ' ')+1:] + strings.SplitN(after, " ", 2)[0]
	isBetweenTags := strings.HasSuffix(before, ">") && strings.HasPrefix(after, "<")
	isInTag := strings.LastIndexByte(before, '<') > strings.LastIndexByte(before, '>')
	if isBetweenTags || (!isInTag && !strings.ContainsAny(touching, "<>&;*_~`[]\\=")) {
		return candidates[0]
	}
	best, leastText := "", 0
	for i, glue := range candidates {
		// A table's tag before it makes sure of any that the border has cut.
		text := Parse("<tr><td>" + before + glue + after + "</td></tr>").Plain
		if length := len(strings.Join(strings.FieldsFunc(text, unicode.IsSpace), "")); i == 0 || length < leastText {
			best, leastText = glue, length
		}
	}
	return best
}

// cutsRow reports a border within a row of a pipe table. above is the line before that row.
func cutsRow(above, before, after string) bool {
	if !startsWithBar(before) {
		return false
	}
	if !endsWithBar(before) || !startsWithBar(after) {
		isWhole := isPipeRow(before) && (!endsWithBar(after) || (isPipeRow(above) && len(bars(before)) >= len(bars(above))))
		return !isWhole && strings.Contains(after, "|")
	}
	return isPipeRow(above) && len(bars(before)) < len(bars(above)) && len(bars(before))+len(bars(after)) == len(bars(above))
}

// cutsTabRow reports a border within a row of cells with tabs between them, and whether it has swallowed one of the tabs.
// The two parts must add up to the row above or below, and the second must not start with a label of its own.
func cutsTabRow(above, before, after, below string) (lacksTab, cuts bool) {
	whole := above
	if !isTabRow(above) {
		whole = below
	}
	first, _, _ := strings.Cut(after, "\t")
	if !isTabRow(whole) || before == "" || (first != "" && !IsFigure(first)) || !strings.Contains(before+after, "\t") {
		return false, false
	}
	lacking := strings.Count(whole, "\t") - strings.Count(before, "\t") - strings.Count(after, "\t")
	if !strings.Contains(before, "\t") && !isTabRow(above) {
		return false, false // a title above the table
	}
	return lacking == 1, lacking == 0 || lacking == 1
}

const figureSigns = "0123456789,.'’()%-"

// cutsFigure reports that a border has only parts of a figure on its two sides, up to the ends of their cell.
func cutsFigure(before, after string) bool {
	head, tail := strings.TrimRight(before, figureSigns), strings.TrimLeft(after, figureSigns)
	if head == before || tail == after {
		return false
	}
	head, tail = strings.TrimRight(head, " $€£"), strings.TrimLeft(tail, " ")
	return (head == "" || strings.ContainsAny(head[len(head)-1:], ">|\t")) && (tail == "" || strings.ContainsAny(tail[:1], "<|\t"))
}
