package markup

import (
	"strconv"
	"strings"

	"golang.org/x/net/html"
)

// role is what a tag does to the text.
type role uint8

const (
	noRole role = iota
	inlineRole
	blockRole
	// The others belong to tables.
	tableRole
	groupRole
	rowRole
	cellRole
	captionRole
)

// tag is an HTML tag that a converter writes.
type tag struct {
	name     string
	role     role
	emphasis Emphasis
	// length is in bytes. columns and rows are what a cell spans.
	length, columns, rows int
	// number is the one that a list starts at, or that an item has.
	number                int
	closes, hasAttributes bool
}

func (t tag) isOfTable() bool { return t.role >= tableRole }

// meaningOf knows capitals only in the tags of tables, since <A> and <B> are also names of parties.
func meaningOf(name string) (role, Emphasis) {
	switch name {
	case "td", "th", "TD", "TH":
		return cellRole, 0
	case "tr", "TR":
		return rowRole, 0
	case "table", "TABLE":
		return tableRole, 0
	case "thead", "tbody", "tfoot", "colgroup", "col", "THEAD", "TBODY", "TFOOT":
		return groupRole, 0
	case "caption", "CAPTION":
		return captionRole, 0
	case "br", "BR", "p", "div", "ul", "ol", "li", "figure", "figcaption", "h1", "h2", "h3", "h4", "h5", "h6":
		return blockRole, 0
	case "b", "strong":
		return inlineRole, Bold
	case "i", "em":
		return inlineRole, Italic
	case "u", "ins", "a":
		return inlineRole, Underlined
	case "s", "del", "strike":
		return inlineRole, Struck
	case "sup", "sub", "span", "font", "mark", "small", "code":
		return inlineRole, 0
	}
	return noRole, 0
}

// tagReader remembers the tags with attributes, since a table repeats them and the tokenizer is slow to start.
type tagReader struct {
	known map[string]tag
	// lastClosing has the offset of the last closing tag of a name, or -1.
	lastClosing map[string]int
}

// readTag reads the tag at the start of a text.
func (r *tagReader) readTag(text string) (t tag, isTag bool) {
	if len(text) < len("<a>") || text[0] != '<' {
		return t, false
	}
	t.closes = text[1] == '/'
	start := 1
	if t.closes {
		start++
	}
	end := start
	for end < len(text) && isAlphanumeric(text[end]) {
		end++
	}
	t.name = text[start:end]
	t.role, t.emphasis = meaningOf(t.name)
	if t.role == noRole {
		return t, false
	}
	t.length = end
	for t.length < len(text) && text[t.length] != '>' && text[t.length] != '<' {
		t.length++
	}
	if t.length == len(text) || text[t.length] == '<' {
		return t, false
	}
	t.length++
	t.columns, t.rows = 1, 1
	if rest := text[end : t.length-1]; rest == "" || strings.Trim(rest, " \n/") == "" {
		return t, true
	} else if t.closes || rest[0] > ' ' {
		return t, false
	}
	if _, isKnown := r.known[text[:t.length]]; !isKnown {
		if r.known == nil {
			r.known = map[string]tag{}
		}
		r.known[text[:t.length]] = withAttributes(t, text[:t.length])
	}
	t = r.known[text[:t.length]]
	return t, t.hasAttributes
}

// withAttributes leaves hasAttributes unset if the words in a tag are prose, as in <table of contents>.
func withAttributes(t tag, text string) tag {
	tokenizer := html.NewTokenizer(strings.NewReader(text))
	tokenizer.Next()
	attributes := tokenizer.Token().Attr
	t.hasAttributes = len(attributes) > 0
	for _, attribute := range attributes {
		switch {
		case attribute.Key == "colspan":
			t.columns = spanOf(attribute.Val)
		case attribute.Key == "rowspan":
			t.rows = spanOf(attribute.Val)
		case attribute.Key == "start" || attribute.Key == "value":
			t.number, _ = strconv.Atoi(attribute.Val)
		case attribute.Val == "" && attribute.Key != "nowrap" && !strings.Contains(text, attribute.Key+"="):
			t.hasAttributes = false
		}
	}
	return t
}

func spanOf(value string) int {
	if span, err := strconv.Atoi(strings.TrimSpace(value)); err == nil && span >= 1 && span <= MaxSpan {
		return span
	}
	return 1
}

// isClosedAfter reports that a closing tag of this name follows an offset.
func (p *parser) isClosedAfter(at int, name string) bool {
	last, isKnown := p.lastClosing[name]
	if !isKnown {
		if p.lastClosing == nil {
			p.lastClosing = map[string]int{}
		}
		last = strings.LastIndex(p.source, "</"+name+">")
		p.lastClosing[name] = last
	}
	return last > at
}

// isSure tells a tag in running text from a placeholder, as in "pay <figure> francs".
func (p *parser) isSure(at int, t tag) bool {
	if t.isOfTable() {
		return p.inCell // it belongs to a table within that cell
	}
	isBreak := strings.EqualFold(t.name, "br")
	return t.closes || t.hasAttributes || isBreak || (t.role == blockRole && p.lineIsEmpty()) || p.isClosedAfter(at, t.name)
}

func (p *parser) hideTag(at int, t tag) {
	start := at + len("<")
	if t.closes {
		start++
	}
	p.hide(start, at+t.length-len(">"))
}

const (
	commentOpening = "<!--"
	commentClosing = "-->"
)

// comment is one that a converter writes. The words of a running header are a range of it.
type comment struct{ length, wordsStart, wordsEnd int }

// readComment reads the comment at the start of a text. A person's comment is none, and so stays text.
func readComment(text string) (c comment, isComment bool) {
	const longestComment = 1000
	if !strings.HasPrefix(text, commentOpening) {
		return c, false
	}
	body, _, isClosed := strings.Cut(text[len(commentOpening):min(len(text), longestComment)], commentClosing)
	if !isClosed {
		return c, false
	}
	c.length = len(commentOpening) + len(body) + len(commentClosing)
	name, words, hasWords := strings.Cut(strings.TrimSpace(body), `="`)
	switch name {
	case "PageHeader", "PageFooter", "PageNumber":
		c.wordsStart = strings.IndexByte(text, '"') + 1
		c.wordsEnd = c.wordsStart + len(words) - len(`"`)
		return c, strings.HasSuffix(words, `"`)
	case "PageBreak", "page break", "image", "rich cell", "formula-not-decoded", "missing-text", "missing-table", "missing-form-item", "missing-key-value-item":
		return c, !hasWords
	}
	return c, false
}
