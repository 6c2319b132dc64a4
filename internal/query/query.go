// Package query reads what a person means by the marks in a search: quotes and minus signs.
package query

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/fuzzy"
)

// Phrases gives the parts of a search that stand in double quotes, straight or curly.
func Phrases(search string) (phrases []string) {
	straight := strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "«", `"`, "»", `"`).Replace(search)
	parts := strings.Split(straight, `"`)
	// The last part follows a closing quote, or one that never closes.
	for i := 1; i < len(parts)-1; i += 2 {
		if !NewText(parts[i]).IsEmpty() {
			phrases = append(phrases, parts[i])
		}
	}
	return phrases
}

// MinusWord gives the first word of a search that has a minus before it, as in "budget -draft", or "".
func MinusWord(search string) string {
	for field := range strings.FieldsSeq(search) {
		word, negated := strings.CutPrefix(field, "-")
		if first, _ := utf8.DecodeRuneInString(word); negated && unicode.IsLetter(first) {
			return word
		}
	}
	return ""
}

// Text is a text's words without case, accents and punctuation, each between spaces.
type Text string

// NewText prepares a passage or a phrase for Holds.
func NewText(text string) Text {
	var words strings.Builder
	words.WriteByte(' ')
	for _, word := range fuzzy.Words(text) {
		word = fuzzy.Fold(word)
		if !strings.ContainsFunc(word, fuzzy.IsCJK) {
			words.WriteString(word + " ")
			continue
		}
		// These scripts have no spaces, so a word may start at any character.
		for _, character := range word {
			words.WriteString(string(character) + " ")
		}
	}
	return Text(words.String())
}

// IsEmpty reports a text without words.
func (t Text) IsEmpty() bool { return t == " " }

// Holds reports whether the phrase's words stand in the text, whole and in a row.
func (t Text) Holds(phrase Text) bool { return strings.Contains(string(t), string(phrase)) }
