package uql

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// scanner reads the words, signs and strings of an expression.
type scanner struct {
	source string
	at     int
}

func (s *scanner) errorAt(offset int, format string, args ...any) error {
	return &Error{Source: s.source, Offset: offset, Message: fmt.Sprintf(format, args...)}
}

// expected reports what should have come next, and what came instead.
func (s *scanner) expected(what string) error {
	start := s.skipSpace()
	found := s.peekWord()
	if found == "" {
		if start == len(s.source) {
			return s.errorAt(start, "expected %s, but the filter ends", what)
		}
		found = string(s.peek())
	}
	return s.errorAt(start, "expected %s, found %q", what, brief(found))
}

func (s *scanner) peek() rune {
	r, _ := utf8.DecodeRuneInString(s.source[s.at:])
	return r
}

func (s *scanner) skipSpace() int {
	s.while(unicode.IsSpace)
	return s.at
}

func (s *scanner) while(wanted func(rune) bool) string {
	rest := s.source[s.at:]
	taken := rest[:len(rest)-len(strings.TrimLeftFunc(rest, wanted))]
	s.at += len(taken)
	return taken
}

func isWordChar(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || r == '_' || r == '-'
}

func (s *scanner) peekWord() string {
	start := s.skipSpace()
	word := s.while(isWordChar)
	s.at = start
	return word
}

// keyword takes the next word if it is this one, in any case.
func (s *scanner) keyword(word string) bool {
	found := s.peekWord()
	if !strings.EqualFold(found, word) {
		return false
	}
	s.at += len(found)
	return true
}

// sign takes the first of these signs that comes next.
func (s *scanner) sign(signs ...string) bool {
	s.skipSpace()
	for _, sign := range signs {
		if strings.HasPrefix(s.source[s.at:], sign) {
			s.at += len(sign)
			return true
		}
	}
	return false
}

// closingQuotes lists what ends a string that r opens. Word processors curl
// quotes, in a style that depends on the language.
func closingQuotes(r rune) string {
	switch r {
	case '"', '\'':
		return string(r)
	case '“', '”', '„':
		return `”“"`
	case '‘', '’', '‚':
		return `’‘'`
	case '«':
		return "»"
	}
	return ""
}

func (s *scanner) atQuote() bool { return closingQuotes(s.peek()) != "" }

func (s *scanner) quoted() (string, error) {
	start := s.at
	open := s.peek()
	body := start + utf8.RuneLen(open)
	var text strings.Builder
	escaped := false
	for i, r := range s.source[body:] {
		switch {
		case escaped:
			text.WriteString(unescape(r))
			escaped = false
		case r == '\\':
			escaped = true
		case strings.ContainsRune(closingQuotes(open), r):
			s.at = body + i + utf8.RuneLen(r)
			return text.String(), nil
		default:
			text.WriteRune(r)
		}
	}
	if strings.ContainsAny(s.source[body:], "“”‘’") {
		return "", s.errorAt(start, "unterminated string: a curly quote does not close a straight one")
	}
	return "", s.errorAt(start, "unterminated string: the closing quote is missing")
}

func unescape(r rune) string {
	switch r {
	case 'n':
		return "\n"
	case 't':
		return "\t"
	case 'r':
		return "\r"
	case '"', '\'', '\\':
		return string(r)
	}
	return `\` + string(r) // like patterns need \% and \_
}
