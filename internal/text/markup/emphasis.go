package markup

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/yuin/goldmark/ast"
	goldmark "github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// mostSigns bounds what goldmark reads in one go, since its time can grow with the square of the signs.
const mostSigns = 200

// emphasisReader has goldmark find the emphasis, code and links of a paragraph.
type emphasisReader struct {
	markdown goldmark.Parser
	links    *linkParser
}

// emphasisIn reads a start of a paragraph, and gives its length and the emphasis of each of its bytes.
// The flags are nil if it has none.
func (r *emphasisReader) emphasisIn(paragraph string) (length int, flags []Emphasis) {
	length, mayHaveAny := scanSigns(paragraph)
	if !mayHaveAny {
		return length, nil
	}
	if r.markdown == nil {
		r.links = &linkParser{InlineParser: goldmark.NewLinkParser()}
		r.markdown = goldmark.NewParser(
			goldmark.WithBlockParsers(util.Prioritized(anyParagraph{goldmark.NewParagraphParser()}, 1)),
			goldmark.WithInlineParsers(
				util.Prioritized(codeParser{goldmark.NewCodeSpanParser()}, 1),
				util.Prioritized(r.links, 2),
				util.Prioritized(delimiterParser{}, 3),
			),
		)
	}
	source := []byte(paragraph[:length])
	flags = make([]Emphasis, length)
	// A sign is hidden unless goldmark gives it back as text. Nothing else can get lost that way.
	for i, b := range source {
		if isEmphasisSign(b) {
			flags[i] = hidden
		}
	}
	r.links.found = r.links.found[:0]
	setFlags(r.markdown.Parse(text.NewReader(source)), 0, flags)
	for _, found := range r.links.found {
		found.setFlags(source, flags)
	}
	return length, flags
}

func isEmphasisSign(b byte) bool { return b == '*' || b == '_' || b == '~' || b == '`' }

// scanSigns gives the length that holds at most mostSigns, and reports whether goldmark could find anything in it.
func scanSigns(paragraph string) (length int, mayHaveAny bool) {
	var signs, delimiters, lastBreak int
	for at := 0; at < len(paragraph); at++ {
		switch b := paragraph[at]; b {
		case ' ', '\n':
			lastBreak = at
			continue
		case '\\':
			at++
			continue
		case '[':
		case ']':
			mayHaveAny = mayHaveAny || strings.HasPrefix(paragraph[at:], "](")
		case '*', '_', '~', '`':
			isWithinName := b == '_' && at > 0 && at+1 < len(paragraph) && isAlphanumeric(paragraph[at-1]) && isAlphanumeric(paragraph[at+1])
			if isWithinName {
				continue
			}
			delimiters++
			mayHaveAny = mayHaveAny || delimiters > 1
		default:
			continue
		}
		signs++
		if signs > mostSigns {
			if lastBreak > at/2 {
				return lastBreak, mayHaveAny
			}
			return at, mayHaveAny
		}
	}
	return len(paragraph), mayHaveAny
}

func setFlags(node ast.Node, emphasis Emphasis, flags []Emphasis) {
	switch node := node.(type) {
	case *ast.Text:
		for i := node.Segment.Start; i < node.Segment.Stop; i++ {
			flags[i] = emphasis
		}
	case *emphasisNode:
		emphasis |= node.emphasis
	case *ast.CodeSpan:
		emphasis |= literal
	}
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		setFlags(child, emphasis, flags)
	}
}

// anyParagraph also takes an indented line, which CommonMark leaves to blocks of code.
type anyParagraph struct{ goldmark.BlockParser }

func (anyParagraph) CanAcceptIndentedLine() bool { return true }

// codeParser takes no backtick after a letter, where it stands for an apostrophe.
type codeParser struct{ goldmark.InlineParser }

func (p codeParser) Parse(parent ast.Node, block text.Reader, context goldmark.Context) ast.Node {
	if unicode.IsLetter(block.PrecendingCharacter()) {
		return nil
	}
	return p.InlineParser.Parse(parent, block, context)
}

// delimiterParser reads *, _ and ~~, but not where they more likely multiply, mask a number or leave a blank to fill in.
type delimiterParser struct{}

func (delimiterParser) Trigger() []byte { return []byte("*_~") }

func (delimiterParser) Parse(_ ast.Node, block text.Reader, context goldmark.Context) ast.Node {
	const longestRun = 3
	before := block.PrecendingCharacter()
	line, segment := block.PeekLine()
	delimiter := goldmark.ScanDelimiter(line, before, 1, delimiterKind(line[0]))
	length := delimiter.OriginalLength
	after, _ := utf8.DecodeRune(line[length:])
	segment = segment.WithStop(segment.Start + length)
	block.Advance(length)
	isAmbiguous := delimiter.CanOpen && delimiter.CanClose && (length == 1 || (unicode.IsDigit(before) && unicode.IsDigit(after)))
	if isAmbiguous || length > longestRun || (line[0] == '~' && length != len("~~")) {
		return ast.NewTextSegment(segment)
	}
	// Converters write **Term:**text and text**(a)**, which CommonMark would leave as they are.
	if line[0] == '*' && length > 1 && unicode.IsLetter(before) != unicode.IsLetter(after) && !unicode.IsDigit(before) && !unicode.IsDigit(after) {
		delimiter.CanOpen = !unicode.IsSpace(after) && after != utf8.RuneError
		delimiter.CanClose = !unicode.IsSpace(before)
	}
	delimiter.Segment = segment
	context.PushDelimiter(delimiter)
	return delimiter
}

// delimiterKind is the sign of a run of delimiters.
type delimiterKind byte

func (k delimiterKind) IsDelimiter(b byte) bool { return b == byte(k) }

func (delimiterKind) CanOpenCloser(opener, closer *goldmark.Delimiter) bool {
	return opener.Char == closer.Char
}

func (k delimiterKind) OnMatch(length int) ast.Node {
	switch {
	case k == '~':
		return &emphasisNode{emphasis: Struck}
	case length == 1:
		return &emphasisNode{emphasis: Italic}
	}
	return &emphasisNode{emphasis: Bold}
}

type emphasisNode struct {
	ast.Emphasis
	emphasis Emphasis
}

// linkParser notes where the parts of each link are, which goldmark's tree does not keep.
type linkParser struct {
	goldmark.InlineParser
	found []link
}

// link has the offsets of its [ or ![, of its ](, and of its end.
type link struct{ start, middle, end int }

func (p *linkParser) Parse(parent ast.Node, block text.Reader, context goldmark.Context) ast.Node {
	_, before := block.Position()
	node := p.InlineParser.Parse(parent, block, context)
	switch node.(type) {
	case *ast.Link, *ast.Image:
		_, after := block.Position()
		p.found = append(p.found, link{start: node.Pos(), middle: before.Start, end: after.Start})
	}
	return node
}

func (p *linkParser) CloseBlock(parent ast.Node, block text.Reader, context goldmark.Context) {
	if closer, closes := p.InlineParser.(goldmark.CloseBlocker); closes {
		closer.CloseBlock(parent, block, context)
	}
}

// setFlags leaves all of the link as text if it has no address, as in [Clause 4](b).
func (l link) setFlags(source []byte, flags []Emphasis) {
	if !isAddress(string(source[l.middle+len("](") : l.end-len(")")])) {
		clear(flags[l.middle:l.end])
		return
	}
	textStart := l.start + bytes.IndexByte(source[l.start:], '[') + 1
	for i := l.start; i < l.end; i++ {
		if i < textStart || i >= l.middle {
			flags[i] = hidden
		} else {
			flags[i] |= Underlined
		}
	}
}

// isAddress takes what stands in a link's round brackets. A figure, as in [1](2.5), is no address.
func isAddress(text string) bool {
	return strings.ContainsAny(text, ":/#.") && (strings.ContainsFunc(text, unicode.IsLetter) || text == "#" || text == "/")
}
