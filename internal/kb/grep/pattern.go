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

	"golang.org/x/text/unicode/norm"
)

const (
	// maxPatternLength is far more than a list of names needs. Matching slows down with the length.
	maxPatternLength = 64 << 10
	// notInWord is one character that cannot be part of a word, in any script.
	notInWord = `[^\pL\pN\pM_]`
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
	anywhere *regexp.Regexp
	// asWord is nil unless whole words are wanted. Its first group is the match.
	asWord *regexp.Regexp
	// needed is case-folded text that every match holds. Looking for it is much faster than matching.
	needed string
}

// Compile reads a pattern in Go's syntax. White space in it matches any run of white space, line breaks included.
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
	p := &Pattern{needed: fold(neededText(tree))}
	p.anywhere, err = regexp.Compile(tree.String())
	if err == nil && options.Word {
		p.asWord, err = regexp.Compile(notInWord + "(" + tree.String() + ")(?:" + notInWord + `|\z)`)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// widenSpaces lets the white space of an expression match a line break, and keeps a class such as [^x] within a line.
func widenSpaces(node, space *syntax.Regexp) *syntax.Regexp {
	switch node.Op {
	case syntax.OpLiteral:
		return widenLiteral(node, space)
	case syntax.OpCharClass:
		negated := inClass(node.Rune, unicode.MaxRune)
		if negated {
			node.Rune = withoutLineBreak(node.Rune)
		} else if inClass(node.Rune, ' ') {
			return &syntax.Regexp{Op: syntax.OpAlternate, Sub: []*syntax.Regexp{node, space}}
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
	for i, r := range literal.Rune {
		continuesRun := i > 0 && unicode.IsSpace(r) == unicode.IsSpace(literal.Rune[i-1])
		switch {
		case unicode.IsSpace(r) && continuesRun:
		case unicode.IsSpace(r):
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

// fold gives one spelling to the letters that a regular expression takes as equal when it ignores case.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf {
			return unicode.ToUpper(r)
		}
		lowest := r
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			lowest = min(lowest, other)
		}
		return lowest
	}, text)
}

// Span is the start and the end of a match, in bytes.
type Span = [2]int

// find gives the first matches in a text, or all of them if most is negative.
func (p *Pattern) find(text string, most int) []Span {
	if p.needed != "" && !strings.Contains(fold(text), p.needed) {
		return nil
	}
	if p.asWord != nil {
		return p.findWords(text, most)
	}
	var spans []Span
	for _, match := range p.anywhere.FindAllStringIndex(text, most) {
		spans = append(spans, Span(match))
	}
	return spans
}

// findWords starts each search at the end of the last word, since one character can end a word and begin the next.
func (p *Pattern) findWords(text string, most int) []Span {
	const beforeFirstWord = "\n"
	padded := beforeFirstWord + text
	var spans []Span
	for at := 0; len(spans) != most; {
		match := p.asWord.FindStringSubmatchIndex(padded[at:])
		if match == nil {
			break
		}
		start, end := at+match[2], at+match[3]
		spans = append(spans, Span{start - len(beforeFirstWord), end - len(beforeFirstWord)})
		at = end
	}
	return spans
}
