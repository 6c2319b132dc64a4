package local

import (
	"path"
	"slices"
	"strings"

	"unique-cli/internal/fuzzy"
)

// tokens splits a word as the index does: between letters and digits, so that
// 2018 finds FY2018, and into characters for scripts without spaces.
func tokens(word string) []string {
	word = fuzzy.Fold(word)
	if strings.ContainsFunc(word, fuzzy.IsCJK) {
		return strings.Split(word, "")
	}
	return fuzzy.Parts(word)
}

func indexWords(text string) string {
	var words strings.Builder
	for _, word := range fuzzy.Words(text) {
		for _, token := range tokens(word) {
			words.WriteString(token)
			words.WriteByte(' ')
		}
	}
	return words.String()
}

// nameWords also has the parts of camelCase words, and not the extension.
func nameWords(name string) string {
	name = strings.TrimSuffix(name, path.Ext(name))
	words := indexWords(name)
	for _, word := range fuzzy.Words(name) {
		if parts := fuzzy.Parts(word); len(parts) > len(tokens(word)) {
			words += indexWords(strings.Join(parts, " "))
		}
	}
	return words
}

// query is a search string as phrases, any of which may match.
type query struct{ text, names []string }

func parseQuery(search string) query {
	keywords := fuzzy.Keywords(search)
	var q query
	for i, word := range keywords {
		parts := tokens(word)
		q.text = append(q.text, strings.Join(parts, " "))
		for j, part := range parts {
			if len(parts) > 2 && j > 0 && strings.ContainsFunc(part, fuzzy.IsCJK) {
				q.text = append(q.text, parts[j-1]+" "+part)
			} else if len(parts) > 1 && len([]rune(part)) >= 3 {
				q.text = append(q.text, part)
			}
		}
		// File names often run words together.
		for length := 2; length <= 3 && i+length <= len(keywords); length++ {
			if joined := tokens(strings.Join(keywords[i:i+length], "")); len(joined) == 1 {
				q.names = append(q.names, joined[0])
			}
		}
	}
	q.names = append(q.names, q.text...)
	return q
}

// anyOf writes phrases for FTS5. They hold letters and digits only, and in
// quotes not even OR or NEAR is syntax.
func anyOf(phrases []string) string {
	return `"` + strings.Join(slices.Compact(slices.Sorted(slices.Values(phrases))), `" OR "`) + `"`
}
