package words

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Keyword is a token of a query that counts.
type Keyword struct {
	Token
	// Typed is its text in the query.
	Typed string
	// IsPrefix is set for word*.
	IsPrefix  bool
	Relations Relations
}

// Query is a search as the analyser reads it.
type Query struct {
	// Keywords are in the order of the search, without its stop words, unless those are all it has.
	Keywords []Keyword
	// Phrases holds the terms of each quoted part, with its stop words.
	Phrases [][]string
}

// ParseQuery reads a search. No sign in it is an error.
func (a *Analyser) ParseQuery(search string) (q Query) {
	tokens := slices.Collect(a.Tokens(search))
	var spellings []string
	for _, token := range tokens {
		spellings = append(spellings, token.Spelling)
	}
	isStopWord := stopWordsOf(spellings)
	isShouted := len(tokens) > 2 && !strings.ContainsFunc(search, unicode.IsLower)
	var all []Keyword
	for i, token := range tokens {
		keyword := Keyword{Token: token, Typed: search[token.Start:token.End]}
		keyword.IsPrefix = token.InSequence() && strings.HasPrefix(search[token.End:], "*")
		if token.Kind == Word || token.Kind == Part {
			keyword.Relations = RelationsOf(token.Spelling)
		}
		all = append(all, keyword)
		// IT and US are names, and so is the A of Class A.
		isName := !isShouted && !strings.ContainsFunc(keyword.Typed, unicode.IsLower) && (len(keyword.Typed) > 1 || i > 0)
		if token.Kind != Word || keyword.IsPrefix || isName || !isStopWord(token.Spelling) {
			q.Keywords = append(q.Keywords, keyword)
		}
	}
	if len(q.Keywords) == 0 {
		q.Keywords = all
	}
	for _, phrase := range Phrases(search) {
		q.Phrases = append(q.Phrases, a.Sequence(phrase))
	}
	return q
}

// Sequence gives the terms of a text's words, in a row.
func (a *Analyser) Sequence(text string) (terms []string) {
	for token := range a.Tokens(text) {
		if token.InSequence() {
			terms = append(terms, token.Term)
		}
	}
	return terms
}

// Prefix is what the spellings, or the numbers, of a word* begin with.
func (k Keyword) Prefix() string {
	if k.Spelling == "" {
		return k.Term
	}
	return Plain(k.Spelling)
}

// IsSlight reports a keyword that is too small a piece to make a hit or be marked, as the FY of FY2018.
func (k Keyword) IsSlight() bool {
	const shortestPiece = 3
	return k.Kind == Piece && !k.IsPrefix && utf8.RuneCountInString(k.Typed) < shortestPiece
}

func (k Keyword) matches(token Token) bool {
	switch {
	case k.IsSlight():
		return false
	case token.Term == k.Term:
		return true
	case token.Spelling == "":
		return k.IsPrefix && strings.HasPrefix(token.Term, k.Term)
	}
	plain := Plain(token.Spelling)
	return k.Relations.IsCompound(plain) || k.Relations.IsFamily(plain) || (k.IsPrefix && strings.HasPrefix(plain, k.Prefix()))
}

// Match is a place in a text that answers a query's keyword.
type Match struct{ Start, End, Keyword int }

// Matches yields the places where a query's words stand, in order and without overlap.
func (a *Analyser) Matches(q Query, text string) iter.Seq[Match] {
	return func(yield func(Match) bool) {
		end := 0
		for token := range a.Tokens(text) {
			at := slices.IndexFunc(q.Keywords, func(k Keyword) bool { return k.matches(token) })
			if at < 0 || token.End <= end {
				continue
			}
			if !yield(Match{Start: max(token.Start, end), End: token.End, Keyword: at}) {
				return
			}
			end = token.End
		}
	}
}
