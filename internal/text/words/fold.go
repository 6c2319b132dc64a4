package words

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

// Composed removes the differences of Unicode form.
func Composed(s string) string { return norm.NFC.String(s) }

// FoldCase removes the differences of case and Unicode form, and keeps accents.
func FoldCase(s string) string { return strings.ToLower(norm.NFC.String(s)) }

// Fold removes the differences of case, accents and Unicode form.
func Fold(s string) string { return WithoutAccents(strings.ToLower(s)) }

// WithoutAccents removes the differences of accents and Unicode form, and keeps the case.
func WithoutAccents(s string) string {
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

// Split yields each run of letters and digits with its offset. A change to or
// from a CJK script also ends a word.
func Split(s string) iter.Seq2[int, string] {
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
