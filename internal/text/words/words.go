// Package words is the one analyser of the local search. It turns text into terms in the
// same way for the index, for a query, and for marking a query's words in a passage.
package words

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Kind is what a token is in its text.
type Kind int

// The kinds of token.
const (
	// Word is a word or a number.
	Word Kind = iota
	// Whole is a reference, a section number, an address or a name such as AT&T. Its parts follow it.
	Whole
	// Part is a part of a Whole, between its signs.
	Part
	// Piece is the letters or the digits of a word such as FY2018, or one character of a script without spaces.
	Piece
	// Joined is neighbours read as one: long-term as longterm, 1 250 000 as 1250000, or two characters of such a script.
	Joined
)

const (
	// wholeMark keeps the term of 4.2 or fy2018 apart from every word.
	wholeMark = "="
	// longestTerm is in bytes. Only noise is longer.
	longestTerm = 100
	// mostCached bounds the memory of an Analyser.
	mostCached = 200_000
)

// Token is a term with its place in the text.
type Token struct {
	Term string
	// Spelling is the word without case and accents, before stemming. It is "" for all but words of letters.
	Spelling   string
	Kind       Kind
	Start, End int
}

// InSequence reports a token that stands in the row of the text's words, and not beside it.
func (t Token) InSequence() bool { return t.Kind != Whole && t.Kind != Joined }

// Analyser remembers the words that it has seen, since stemming is slow. Its zero value
// is ready. It is not safe for concurrent use.
type Analyser struct{ known map[string][]Token }

// Tokens yields a text's tokens in order.
func (a *Analyser) Tokens(text string) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		s := scanner{analyser: a, text: text, yield: yield}
		for start, word := range Split(text) {
			if s.stopped {
				return
			}
			s.add(span{start, start + len(word)})
		}
		s.flush()
	}
}

// tokensOf analyses one run of letters and digits. The offsets count from its start.
func (a *Analyser) tokensOf(word string) []Token {
	if tokens, ok := a.known[word]; ok {
		return tokens
	}
	if a.known == nil || len(a.known) >= mostCached {
		a.known = map[string][]Token{}
	}
	word = strings.Clone(word) // else the cache would keep the whole text alive
	tokens := analyse(word)
	if len(word) <= longestTerm {
		a.known[word] = tokens
	}
	return tokens
}

func analyse(word string) []Token {
	if first, _ := utf8.DecodeRuneInString(word); IsCJK(first) {
		return characterTokens(word)
	}
	pieces := splitAtDigits(word)
	if len(pieces) == 1 {
		return []Token{wordToken(word, 0, Word)}
	}
	tokens := []Token{{Term: wholeTerm(word), Kind: Whole, End: len(word)}}
	at := 0
	for _, piece := range pieces {
		tokens = append(tokens, wordToken(piece, at, Piece))
		at += len(piece)
	}
	return tokens
}

func wordToken(word string, start int, kind Kind) Token {
	token := Token{Term: shortened(Fold(word)), Kind: kind, Start: start, End: start + len(word)}
	if first, _ := utf8.DecodeRuneInString(word); unicode.IsLetter(first) {
		token.Spelling = token.Term
		token.Term = Stem(token.Spelling)
	}
	return token
}

func wholeTerm(text string) string { return wholeMark + shortened(Fold(text)) }

func shortened(term string) string {
	if len(term) <= longestTerm {
		return term
	}
	return strings.ToValidUTF8(term[:longestTerm], "")
}

func splitAtDigits(word string) (pieces []string) {
	start := 0
	wasDigit := false
	for i, r := range word {
		if i > 0 && unicode.IsDigit(r) != wasDigit {
			pieces = append(pieces, word[start:i])
			start = i
		}
		wasDigit = unicode.IsDigit(r)
	}
	return append(pieces, word[start:])
}

// characterTokens is for a script without spaces, where any two neighbours may be a word.
func characterTokens(word string) (tokens []Token) {
	var previous Token
	for at, r := range word {
		character := Token{Term: Fold(string(r)), Kind: Piece, Start: at, End: at + utf8.RuneLen(r)}
		if at > 0 {
			tokens = append(tokens, Token{Term: previous.Term + character.Term, Kind: Joined, Start: previous.Start, End: character.End})
		}
		tokens = append(tokens, character)
		previous = character
	}
	if len(tokens) == 1 {
		tokens[0].Kind = Word
	}
	return tokens
}
