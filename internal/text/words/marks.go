package words

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Phrases gives the parts of a search that stand in double quotes, straight or curly.
func Phrases(search string) (phrases []string) {
	straight := strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "«", `"`, "»", `"`).Replace(search)
	parts := strings.Split(straight, `"`)
	// The last part follows a closing quote, or one that never closes.
	for i := 1; i < len(parts)-1; i += 2 {
		if !NewRow(parts[i]).IsEmpty() {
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

// Row is a text's words without case, accents and punctuation, each between spaces.
type Row string

// NewRow prepares a passage or a phrase for Holds.
func NewRow(text string) Row {
	var words strings.Builder
	words.WriteByte(' ')
	for _, word := range Split(text) {
		word = Fold(word)
		if !strings.ContainsFunc(word, IsCJK) {
			words.WriteString(word + " ")
			continue
		}
		// These scripts have no spaces, so a word may start at any character.
		for _, character := range word {
			words.WriteString(string(character) + " ")
		}
	}
	return Row(words.String())
}

// IsEmpty reports a text without words.
func (r Row) IsEmpty() bool { return r == " " }

// Holds reports whether the phrase's words stand in the text, whole and in a row.
func (r Row) Holds(phrase Row) bool { return strings.Contains(string(r), string(phrase)) }
