package fuzzy

import (
	"unicode"
	"unicode/utf8"
)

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
