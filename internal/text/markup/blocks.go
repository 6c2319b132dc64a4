package markup

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// parser goes through the source line by line. Each of its steps takes an offset, and gives the one at which the next starts.
//
// It finds the blocks itself, because CommonMark's rules would renumber clauses, take indented text for code,
// and know no table whose start is missing.
type parser struct {
	builder
	tagReader
	emphasisReader
	// startsFile is set if nothing of the file comes before the source.
	startsFile bool
	// borders are the offsets of the line breaks that were put between passages.
	borders []int
	// lacksFence is set once no closing fence was found, so that none is sought again.
	lacksFence bool
	// tagged is the emphasis of the HTML tags that are open.
	tagged Emphasis
	// lists has the next number of each open HTML list, or 0 for bullets.
	lists []int
}

func (p *parser) parse() *Text {
	p.plain = make([]byte, 0, len(p.source)+1)
	p.text.Lines = make([]Line, 0, strings.Count(p.source, "\n")+1)
	for at := p.skipCutTag(); at < len(p.source); {
		at = p.block(at)
	}
	return p.finish()
}

// lineFrom gives the rest of the line at an offset, without its line break. It is "" beyond the source.
func (p *parser) lineFrom(at int) string {
	line, _, _ := strings.Cut(p.source[min(at, len(p.source)):], "\n")
	return line
}

func (p *parser) block(at int) (next int) {
	line := p.lineFrom(at)
	if isBlank(line) {
		p.copy(at, at+len(line))
		p.endLine(at + len(line))
		return at + len(line) + 1
	}
	if closing := p.closingFence(at, line); closing >= 0 {
		return p.code(at+len(line)+1, closing)
	}
	if p.tableTagIn(at, line) >= 0 {
		return p.lineWithTables(at)
	}
	if p.startsPipeTable(at, line) {
		return p.pipeTable(at)
	}
	if p.startsTabTable(at, line) {
		return p.tabTable(at)
	}
	if end, isHeading := p.heading(at, line); isHeading {
		return end
	}
	return p.paragraph(at, line)
}

// lineWithTables reads the HTML tables that start in a line, and the text between them.
func (p *parser) lineWithTables(at int) (next int) {
	for end := -1; ; {
		if at > end { // a table has reached into a later line
			end = at + len(p.lineFrom(at))
		}
		start := p.tableTagIn(at, p.source[at:end])
		if start < 0 {
			p.inline(at, end)
			p.endLine(end)
			return end + 1
		}
		if t, _ := p.readTag(p.source[start:]); t.closes && t.role == cellRole && !isBlank(p.source[at:start]) {
			start = at // the passage starts within this cell
		}
		p.inline(at, start)
		at = p.htmlTable(start)
	}
}

// paragraph takes the lines that follow too, since emphasis and links may run over them.
func (p *parser) paragraph(at int, line string) (next int) {
	if MarkerLength(line) > 0 {
		p.line.Kind = Item
	}
	end := at + len(line)
	for {
		following := p.lineFrom(end + 1)
		if !p.continuesParagraph(end+1, following) {
			break
		}
		end += 1 + len(following)
	}
	p.inline(at, end)
	p.endLine(end)
	return end + 1
}

func (p *parser) continuesParagraph(at int, line string) bool {
	text := strings.TrimLeft(line, " ")
	switch {
	case isBlank(text) || strings.IndexByte("#`~|", text[0]) >= 0 || MarkerLength(line) > 0:
		return false
	case strings.IndexByte(line, '\t') >= 0 && p.startsTabTable(at, line):
		return false
	}
	return p.tableTagIn(at, line) < 0 && !p.startsPipeTable(at, line)
}

// MarkerLength gives the length of a list item's bullet or number with the spaces round it, or 0.
func MarkerLength(line string) int {
	const longestMarker = 9
	text := strings.TrimLeft(line, " \t")
	end := strings.IndexAny(text[:min(len(text), longestMarker+1)], " \t")
	if end < 0 || !isMarker(text[:end]) {
		return 0
	}
	return len(line) - len(strings.TrimLeft(text[end:], " \t"))
}

// isMarker knows bullets, and numbers such as 3., 4.2., (b) and iv).
func isMarker(word string) bool {
	if first, size := utf8.DecodeRuneInString(word); size == len(word) {
		return strings.ContainsRune("-*+•◦▪■●·–☒☐", first)
	}
	number := strings.TrimRight(strings.TrimPrefix(word, "("), ".)")
	if number == "" || !strings.ContainsAny(word[len(word)-1:], ".)") {
		return false
	}
	const longestNumber = 3 // 2025. ends a sentence
	isNumber := strings.Trim(number, "0123456789.") == "" && (len(number) <= longestNumber || strings.Contains(number, "."))
	return isNumber || strings.Trim(number, "ivx") == "" || (len(number) == 1 && unicode.IsLetter(rune(number[0])))
}

// heading reads a line that starts with #, or one that is underlined with = or -.
func (p *parser) heading(at int, line string) (next int, isHeading bool) {
	const deepestLevel = 6
	text := strings.TrimLeft(line, "#")
	level := len(line) - len(text)
	end := at + len(line)
	next = end + 1
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(text, " "))
	underline := strings.TrimRight(p.lineFrom(next), " ")
	switch {
	case level == 1 && unicode.IsLower(first): // as in "# of shares"
		return 0, false
	case level > 0 && level <= deepestLevel && strings.HasPrefix(text, " ") && !isBlank(text):
		at = end - len(strings.TrimLeft(text, " "))
	case isRule(underline, "=") || (isRule(underline, "-") && unicode.IsUpper(first) && p.followsBlankLine(at)):
		level = 1 + strings.Count(underline[:1], "-")
		next += len(p.lineFrom(next)) + 1
	default:
		return 0, false
	}
	p.line.Kind, p.line.Level = Heading, uint8(level)
	p.inline(at, end)
	p.endLine(end)
	return next, true
}

func isRule(line, sign string) bool {
	const shortestRule = 3
	return len(line) >= shortestRule && strings.Trim(line, sign) == ""
}

func (p *parser) followsBlankLine(at int) bool {
	return at == 0 || strings.HasSuffix(p.source[:at], "\n\n")
}

// closingFence gives the start of the line that ends a block of code, or -1.
// Without that line, the fence may be the end of a block that began in the passage before.
func (p *parser) closingFence(at int, line string) int {
	const fence = "```"
	language, isFence := strings.CutPrefix(strings.TrimSpace(line), fence)
	if !isFence || p.lacksFence || strings.ContainsAny(language, " `") {
		return -1
	}
	for at += len(line) + 1; at < len(p.source); at += len(line) + 1 {
		line = p.lineFrom(at)
		if strings.TrimSpace(line) == fence {
			return at
		}
	}
	p.lacksFence = true
	return -1
}

func (p *parser) code(at, closing int) (next int) {
	for at < closing {
		end := at + len(p.lineFrom(at))
		p.line.Kind = Code
		p.copy(at, end)
		p.finishLine(end, min(end+1, len(p.source)))
		at = end + 1
	}
	return closing + len(p.lineFrom(closing)) + 1
}
