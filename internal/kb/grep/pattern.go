// Package grep finds a pattern in the text of a document that comes in chunks.
package grep

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/text/markup"

	"golang.org/x/text/unicode/norm"
)

const (
	// maxPatternLength is far more than a list of names needs. Matching slows down with the length.
	maxPatternLength = 64 << 10
	// whiteSpace includes the no-break spaces that word processors put in names and amounts.
	whiteSpace = `[\s\v\x{85}\pZ]`
)

// Options say how a pattern is read.
type Options struct {
	IgnoreCase bool
	// Fixed takes the pattern as text, not as a regular expression.
	Fixed bool
	// Word accepts only a match with no letter, digit or underscore on either side.
	Word bool
}

// Pattern is a compiled pattern. It is safe for concurrent use.
type Pattern struct {
	program                 *syntax.Prog
	wholeWords, ignoresCase bool
	// mayStart is false for the bytes at which no match can start, and maySecond for those that cannot follow such a byte.
	mayStart, maySecond [256]bool
	// needed is the skeleton of a text that every match holds. Looking for it is much faster than matching.
	needed []byte
	// signs are the signs of markup that the pattern spells.
	signs string
}

// Compile reads a pattern in Go's syntax. White space in it matches any run of white space, line breaks included.
// A plain character also matches its typeset forms.
func Compile(pattern string, options Options) (*Pattern, error) {
	switch {
	case strings.TrimSpace(pattern) == "":
		return nil, errors.New("the pattern is empty")
	case len(pattern) > maxPatternLength:
		return nil, fmt.Errorf("the pattern is longer than the limit of %d KiB", maxPatternLength>>10)
	}
	flags := syntax.Perl &^ syntax.OneLine
	if options.IgnoreCase {
		flags |= syntax.FoldCase
	}
	pattern = norm.NFC.String(pattern)
	if options.Fixed {
		pattern = regexp.QuoteMeta(pattern)
	}
	tree, err := syntax.Parse(pattern, flags)
	if err != nil {
		return nil, err
	}
	space, err := syntax.Parse(whiteSpace, syntax.Perl)
	if err != nil {
		return nil, err
	}
	tree = widenSpaces(tree, space)
	program, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, err
	}
	p := &Pattern{program: program, wholeWords: options.Word, needed: skeleton(neededText(tree))}
	p.ignoresCase = options.IgnoreCase || (!options.Fixed && strings.Contains(pattern, "(?i"))
	p.signs = signsIn(tree)
	afterFirst := p.markNext(&p.mayStart, []uint32{uint32(program.Start)})
	p.markNext(&p.maySecond, afterFirst)
	return p, nil
}

// widenSpaces lets the white space of an expression match a line break, and keeps a class such as [^x] within a line.
// Where case is ignored, it lets ß match ss.
func widenSpaces(node, space *syntax.Regexp) *syntax.Regexp {
	switch node.Op {
	case syntax.OpLiteral:
		return widenLiteral(node, space)
	case syntax.OpCharClass:
		switch {
		case inClass(node.Rune, unicode.MaxRune): // a negated class
			node.Rune = withoutLineBreak(node.Rune)
		case inClass(node.Rune, ' '):
			return &syntax.Regexp{Op: syntax.OpAlternate, Sub: []*syntax.Regexp{node, space}}
		case node.Flags&syntax.FoldCase != 0 && inClass(node.Rune, 'ß') && !inClass(node.Rune, 'þ'): // ß is named, not just within a range
			doubleS := &syntax.Regexp{Op: syntax.OpLiteral, Flags: node.Flags, Rune: []rune("SS")}
			return &syntax.Regexp{Op: syntax.OpAlternate, Sub: []*syntax.Regexp{node, doubleS}}
		}
	default:
		for i, sub := range node.Sub {
			node.Sub[i] = widenSpaces(sub, space)
		}
	}
	return node
}

func widenLiteral(literal, space *syntax.Regexp) *syntax.Regexp {
	var parts []*syntax.Regexp
	runes := literal.Rune
	if literal.Flags&syntax.FoldCase != 0 {
		runes = []rune(strings.NewReplacer("ß", "SS", "ẞ", "SS").Replace(string(runes)))
	}
	isSpace := func(r rune) bool { return r < utf8.RuneSelf && unicode.IsSpace(r) }
	for i, r := range runes {
		continuesRun := i > 0 && isSpace(r) == isSpace(runes[i-1])
		switch {
		case isSpace(r) && continuesRun:
		case isSpace(r):
			parts = append(parts, &syntax.Regexp{Op: syntax.OpPlus, Sub: []*syntax.Regexp{space}})
		case continuesRun:
			word := parts[len(parts)-1]
			word.Rune = append(word.Rune, r)
		default:
			parts = append(parts, &syntax.Regexp{Op: syntax.OpLiteral, Flags: literal.Flags, Rune: []rune{r}})
		}
	}
	return &syntax.Regexp{Op: syntax.OpConcat, Sub: parts}
}

// inClass reads a class as regexp/syntax stores it: the first and last character of each range.
func inClass(ranges []rune, r rune) bool {
	for i := 0; i < len(ranges); i += 2 {
		if ranges[i] <= r && r <= ranges[i+1] {
			return true
		}
	}
	return false
}

func withoutLineBreak(ranges []rune) []rune {
	var kept []rune
	for i := 0; i < len(ranges); i += 2 {
		first, last := ranges[i], ranges[i+1]
		if first < '\n' {
			kept = append(kept, first, min(last, '\n'-1))
		}
		if last > '\n' {
			kept = append(kept, max(first, '\n'+1), last)
		}
	}
	return kept
}

// neededText gives the longest literal that no match can lack, or "".
func neededText(node *syntax.Regexp) string {
	longest := ""
	switch node.Op {
	case syntax.OpLiteral:
		return string(node.Rune)
	case syntax.OpConcat, syntax.OpCapture, syntax.OpPlus:
		for _, sub := range node.Sub {
			if text := neededText(sub); len(text) > len(longest) {
				longest = text
			}
		}
	default:
	}
	return longest
}

// signsIn gives the signs of markup among an expression's literals.
func signsIn(node *syntax.Regexp) (signs string) {
	for _, r := range node.Rune {
		if node.Op == syntax.OpLiteral && strings.ContainsRune(markup.Signs, r) && !strings.ContainsRune(signs, r) {
			signs += string(r)
		}
	}
	var all strings.Builder
	for _, sub := range node.Sub {
		all.WriteString(signsIn(sub))
	}
	return signs + all.String()
}
