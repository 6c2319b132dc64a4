package markup

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/html"
)

// inline writes a paragraph or a cell.
func (p *parser) inline(start, end int) {
	for start < end {
		length, flags := p.emphasisIn(p.source[start:end])
		s := stretch{parser: p, start: start, limit: start + length, end: end, flags: flags}
		start = s.write()
	}
	p.tagged, p.emphasis = 0, 0
}

// stretch is a part of a paragraph whose emphasis has been read in one go.
type stretch struct {
	*parser
	// The stretch is from start to limit. end is that of the paragraph, up to which a tag or a comment may reach.
	start, limit, end int
	// flags has the emphasis of each byte from start on. It is nil if there is none.
	flags []Emphasis
	// The backslashes before literalUpTo are text, and those before escapesUpTo may be escapes.
	literalUpTo, escapesUpTo int
}

func (s *stretch) flagAt(at int) Emphasis {
	if s.flags == nil {
		return 0
	}
	return s.flags[at-s.start]
}

func (s *stretch) write() (next int) {
	at := s.start
	for at < s.limit {
		flag := s.flagAt(at)
		s.emphasis = (flag | s.tagged) &^ (literal | hidden)
		switch {
		case flag&hidden != 0:
			s.hadMarkup = true
			at++
		case s.isWhiteSpaceToChange(at):
			s.whiteSpace(at)
			at++
		default:
			if end := s.markupAt(at, flag); end > at {
				at = end
				continue
			}
			end := at + 1
			for end < s.limit && !mayStartMarkup(s.source[end]) && s.flagAt(end) == flag {
				end++
			}
			s.copy(at, end)
			at = end
		}
	}
	return at
}

func mayStartMarkup(b byte) bool { return b == '<' || b == '&' || b == '\\' || b == '\n' || b == '\t' }

func (s *stretch) isWhiteSpaceToChange(at int) bool {
	b := s.source[at]
	return b == '\n' || (b == '\t' && s.inCell) || (b == ' ' && (s.inCell || s.hadMarkup) && s.lastByte() <= ' ')
}

func (s *stretch) whiteSpace(at int) {
	if s.source[at] == '\n' && !s.inCell {
		s.endLine(at)
	} else {
		s.space(at, at+1)
	}
}

// markupAt writes the tag, comment, entity or escape at an offset, and gives its end. Without one, it gives the offset.
func (s *stretch) markupAt(at int, flag Emphasis) (end int) {
	text := s.source[at:s.end]
	switch {
	case s.inCell && strings.HasPrefix(text, `\|`):
		s.put("|", at, at+2)
		return at + 2
	case flag&literal != 0:
	case text[0] == '\\' && len(text) > 1 && isPunctuation(text[1]) && s.mayEscape(at):
		s.put(text[1:2], at, at+2)
		return at + 2
	case text[0] == '&':
		return s.entity(at, s.end)
	case text[0] == '<':
		if c, isComment := readComment(text); isComment {
			return s.comment(at, c)
		}
		if t, isTag := s.readTag(text); isTag && s.isSure(at, t) {
			s.tag(at, t)
			return at + t.length
		}
	}
	return at
}

func isPunctuation(b byte) bool { return b > ' ' && b <= '~' && !isAlphanumeric(b) }

func isAlphanumeric(b byte) bool { return isDigit(b) || (b|0x20 >= 'a' && b|0x20 <= 'z') }

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// mayEscape is false in a path or a formula, such as \\server\share\_old. A converter
// that had escaped anything there would have escaped the backslash before a letter too.
func (s *stretch) mayEscape(at int) bool {
	if at >= max(s.literalUpTo, s.escapesUpTo) {
		from := s.start + strings.LastIndexAny(s.source[s.start:at], " \t\n") + 1
		end := s.limit
		if length := strings.IndexAny(s.source[at:s.limit], " \t\n"); length >= 0 {
			end = at + length
		}
		if hasBareBackslash(s.source[from:end]) {
			s.literalUpTo = end
		} else {
			s.escapesUpTo = end
		}
	}
	return at >= s.literalUpTo
}

func hasBareBackslash(word string) bool {
	if len(word) > len(`C:\`) && word[1:3] == `:\` && word[3] != '\\' && isAlphanumeric(word[0]) {
		return true
	}
	for i := 0; i+1 < len(word); i++ {
		if word[i] == '\\' {
			if !isPunctuation(word[i+1]) {
				return true
			}
			i++
		}
	}
	return false
}

// entity writes the entity at an offset, and gives its end. Without one, it gives the offset.
func (p *parser) entity(at, limit int) (end int) {
	decoded, length := readEntity(p.source[at:limit])
	if length > 0 {
		p.put(decoded, at, at+length)
		p.text.names = append(p.text.names, name{start: at + 1, end: at + length - 1, isEntity: true})
	}
	return at + length
}

// readEntity gives a length of 0 unless the text starts with a whole, known entity that is safe to show.
func readEntity(text string) (decoded string, length int) {
	const longestEntity = 34
	end := 1
	for end < min(len(text), longestEntity) && (isAlphanumeric(text[end]) || (end == 1 && text[end] == '#')) {
		end++
	}
	if end == len(text) || text[end] != ';' {
		return "", 0
	}
	if text[:end] == "&amp" { // by far the most common one
		return "&", end + 1
	}
	decoded = html.UnescapeString(text[:end+1])
	first, _ := utf8.DecodeRuneInString(decoded)
	// HTML also decodes a known start of a name, so that &notice; would become ¬ice;.
	isWhole := decoded == ";" || !strings.HasSuffix(decoded, ";")
	switch {
	case strings.ContainsRune("\t\n\r", first):
		return " ", end + 1
	case !isWhole || first == utf8.RuneError || unicode.In(first, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control):
		return "", 0
	}
	return decoded, end + 1
}

// comment writes the words of a running header on a line of their own, and leaves out any other comment of a converter.
func (p *parser) comment(at int, c comment) (end int) {
	end = at + c.length
	if c.wordsStart == c.wordsEnd {
		p.hide(at+len(commentOpening), end-len(commentClosing))
		if end < len(p.source) && p.source[end] > ' ' {
			p.space(at, end)
		}
		return end
	}
	p.hide(at+len(commentOpening), at+c.wordsStart-len(`="`))
	p.partBlocks(at)
	if !p.inCell {
		p.line.Kind = Running
	}
	for from := at + c.wordsStart; from < at+c.wordsEnd; from++ {
		switch b := p.source[from]; {
		case b == '&' && p.entity(from, at+c.wordsEnd) > from:
			from += strings.IndexByte(p.source[from:], ';')
		case b == '\n' || b == '\t':
			p.space(from, from+1)
		default:
			p.copy(from, from+1)
		}
	}
	p.partBlocks(end)
	return end
}

// partBlocks starts a new line, or in a cell a new word.
func (p *parser) partBlocks(at int) {
	if p.inCell {
		p.space(at, at)
	} else {
		p.breakLine(at)
	}
}

func (p *parser) tag(at int, t tag) {
	p.hideTag(at, t)
	switch {
	case t.role == inlineRole && t.closes:
		p.tagged &^= t.emphasis
	case t.role == inlineRole:
		p.tagged |= t.emphasis
	case p.inCell && isDigit(p.lastByte()) && at+t.length < len(p.source) && isDigit(p.source[at+t.length]):
		p.put("; ", at, at+t.length) // a space would make one figure of two
	default:
		p.partBlocks(at)
		p.listTag(at, t)
	}
	switch {
	case t.closes:
	// As in the text of local documents, 10^2 must not read as 102.
	case t.name == "sup":
		p.put("^", at, at+t.length)
	case t.name == "sub" && isDigit(p.lastByte()):
		p.put("_", at, at+t.length)
	case t.name == "figcaption" && !p.inCell:
		p.line.Kind = Caption
	}
	if t.closes && (t.name == "sup" || t.name == "sub") && at+t.length < len(p.source) && isDigit(p.source[at+t.length]) {
		p.space(at, at+t.length)
	}
}

// listTag writes the bullet or the number that a browser would show for an item.
func (p *parser) listTag(at int, t tag) {
	last := len(p.lists) - 1
	switch {
	case t.name != "ol" && t.name != "ul" && t.name != "li":
	case t.closes && t.name != "li":
		p.lists = p.lists[:max(last, 0)]
	case t.closes:
	case t.name == "ol":
		p.lists = append(p.lists, cmp.Or(t.number, 1))
	case t.name == "ul":
		p.lists = append(p.lists, 0)
	case t.number == 0 && (last < 0 || p.lists[last] == 0):
		p.put("• ", at, at)
	case last < 0:
		p.put(strconv.Itoa(t.number)+". ", at, at)
	default:
		p.lists[last] = cmp.Or(t.number, p.lists[last]) + 1
		p.put(strconv.Itoa(p.lists[last]-1)+". ", at, at)
	}
}
