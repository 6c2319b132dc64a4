// Package fuzzy ranks file names against what a person remembers of them.
package fuzzy

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const (
	// firstUnspaced is where Thai begins. No earlier script is written without spaces.
	firstUnspaced = 0x0e00
	// The combining accents of Latin, Greek and Cyrillic. In other scripts a mark makes another letter, so it stays.
	firstAccent = 0x0300
	lastAccent  = 0x036f
)

// IsCJK reports a script that is written without spaces between words: CJK, and Thai and its neighbours.
func IsCJK(r rune) bool {
	return r >= firstUnspaced && (r == 'ー' || r == 'ｰ' || unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai, unicode.Lao, unicode.Khmer))
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// FoldCase removes the differences of case and Unicode form, and keeps accents.
func FoldCase(s string) string { return strings.ToLower(norm.NFC.String(s)) }

// Fold removes the differences of case, accents and Unicode form.
func Fold(s string) string { return withoutAccents(strings.ToLower(s)) }

func withoutAccents(s string) string {
	if isASCII(s) {
		return s
	}
	var plain strings.Builder
	for _, r := range norm.NFKD.String(s) {
		switch {
		case r >= firstAccent && r <= lastAccent: // dropped
		case r == 'ß':
			plain.WriteString("ss")
		case r == 'æ':
			plain.WriteString("ae")
		case r == 'œ':
			plain.WriteString("oe")
		case r == 'ø':
			plain.WriteByte('o')
		case r == 'ł':
			plain.WriteByte('l')
		case r == 'đ':
			plain.WriteByte('d')
		case r == 'ı':
			plain.WriteByte('i')
		default:
			plain.WriteRune(r)
		}
	}
	return norm.NFC.String(plain.String())
}

// Words yields each run of letters and digits with its offset. A change to or
// from a CJK script also ends a word.
func Words(s string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		start := -1 // between words
		inCJK := false
		for i, r := range s {
			if start >= 0 && r >= utf8.RuneSelf && unicode.IsMark(r) {
				continue
			}
			inWord := unicode.IsLetter(r) || unicode.IsDigit(r)
			cjk := r >= utf8.RuneSelf && IsCJK(r)
			if start >= 0 && (!inWord || cjk != inCJK) {
				if !yield(start, s[start:i]) {
					return
				}
				start = -1
			}
			if inWord && start < 0 {
				start = i
				inCJK = cjk
			}
		}
		if start >= 0 {
			yield(start, s[start:])
		}
	}
}

// Parts splits a word at camelCase humps and between letters and digits:
// "PDFReport2024" gives PDF, Report and 2024.
func Parts(word string) []string {
	var parts []string
	var start int
	var previous rune
	for i, r := range word {
		if unicode.IsMark(r) {
			continue
		}
		next, _ := utf8.DecodeRuneInString(word[min(i+utf8.RuneLen(r), len(word)):])
		hump := unicode.IsUpper(r) && (unicode.IsLower(previous) || (unicode.IsUpper(previous) && unicode.IsLower(next)))
		if i > 0 && (hump || unicode.IsDigit(r) != unicode.IsDigit(previous)) {
			parts = append(parts, word[start:i])
			start = i
		}
		previous = r
	}
	return append(parts, word[start:])
}

// letterSet has a bit for each kind of byte in a word. It rules out most words
// before their text is compared.
func letterSet(word string) (set uint32) {
	const (
		setSize = 32
		// The letters a to z land on bits 1 to 26, which leaves the last five for the digits to share.
		firstDigitBit = 27
		digitBits     = setSize - firstDigitBit
	)
	for i := range len(word) {
		if c := word[i]; c >= '0' && c <= '9' {
			set |= 1 << (firstDigitBit + (c-'0')%digitBits)
		} else {
			set |= 1 << (c % setSize)
		}
	}
	return set
}
