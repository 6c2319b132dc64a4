package words

import (
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// ShortestPart is in letters. Shorter words, such as "art" or "ein", are inside too many others.
	ShortestPart = 4
	// shortestRest is what a compound must have beside its part: Bau in Bauvertrag.
	shortestRest = 3
	// familyLetters is how many first letters make two words a family, as contratto and contratti are.
	familyLetters = 6
)

// Relations says which other spellings count for a word of a query, less than the word itself.
type Relations struct {
	// Start begins, and Ends end, the compounds that hold the word.
	Start string
	Ends  []string
	// Family begins the words of its family. It is "" for a short word.
	Family string
}

// RelationsOf gives none for a short word.
func RelationsOf(spelling string) (r Relations) {
	word := withoutSpeltUmlauts(spelling)
	letters := []rune(word)
	if len(letters) < ShortestPart {
		return r
	}
	base := word
	for _, ending := range []string{"en", "es", "e", "s"} {
		if shorter, ok := strings.CutSuffix(word, ending); ok && utf8.RuneCountInString(shorter) >= ShortestPart {
			base = shorter
			break
		}
	}
	r.Start = base
	r.Ends = []string{word}
	for _, ending := range []string{"", "e", "en", "n", "s", "es"} {
		if !slices.Contains(r.Ends, base+ending) {
			r.Ends = append(r.Ends, base+ending)
		}
	}
	if len(letters) >= familyLetters {
		r.Family = string(letters[:familyLetters])
	}
	return r
}

// Plain is a spelling as Relations and prefixes are compared with it.
func Plain(spelling string) string { return withoutSpeltUmlauts(spelling) }

// IsCompound reports that a plain spelling holds the word at one of its ends.
func (r Relations) IsCompound(plain string) bool {
	longer := func(part string) bool { return len(plain) >= len(part)+shortestRest }
	return (r.Start != "" && longer(r.Start) && strings.HasPrefix(plain, r.Start)) ||
		slices.ContainsFunc(r.Ends, func(end string) bool { return longer(end) && strings.HasSuffix(plain, end) })
}

// IsFamily reports a plain spelling that begins as the word does.
func (r Relations) IsFamily(plain string) bool {
	return r.Family != "" && strings.HasPrefix(plain, r.Family)
}

// Splits gives the ways to read a spelling as a compound of two words, as their terms.
func Splits(spelling string) (pairs [][2]string) {
	for cut := range spelling {
		head, tail := spelling[:cut], spelling[cut:]
		if utf8.RuneCountInString(head) >= ShortestPart && utf8.RuneCountInString(tail) >= ShortestPart {
			pairs = append(pairs, [2]string{Stem(head), Stem(tail)}) // stemming also takes off a linking s
		}
	}
	return pairs
}
