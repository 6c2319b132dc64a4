package words

import (
	"strings"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/english"
)

// Stem gives the term of a spelling. English rules take off most French and German
// endings too. Those that are left are reached through Relations.
func Stem(spelling string) string {
	stem := englishStem(withoutSpeltUmlauts(spelling))
	const shortestWithEnding = 6
	if len(stem) >= shortestWithEnding && strings.HasSuffix(stem, "en") {
		return englishStem(strings.TrimSuffix(stem, "en")) // Fristen, Zinsen
	}
	if len(stem) >= shortestWithEnding && strings.HasSuffix(stem, "ern") {
		return englishStem(strings.TrimSuffix(stem, "n")) // Mietern
	}
	return stem
}

func englishStem(word string) string {
	env := snowballstem.NewEnv(word)
	english.Stem(env)
	return env.Current()
}

// withoutSpeltUmlauts makes Zuerich the same as Zürich, whose dots are gone by now. It leaves the
// ue of Steuer and Quelle, and the endings of value, values and valued.
func withoutSpeltUmlauts(word string) string {
	if !strings.Contains(word, "ae") && !strings.Contains(word, "oe") && !strings.Contains(word, "ue") {
		return word
	}
	plain := make([]byte, 0, len(word))
	for i := range len(word) {
		isSecondLetter := word[i] == 'e' && i > 0 && strings.IndexByte("aou", word[i-1]) >= 0
		afterVowel := i > 1 && word[i-1] == 'u' && strings.IndexByte("aeq", word[i-2]) >= 0
		rest := word[i+1:]
		if !isSecondLetter || afterVowel || rest == "" || rest == "s" || rest == "d" {
			plain = append(plain, word[i])
		}
	}
	return string(plain)
}
