package rank

import (
	"unicode/utf8"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/text/words"
)

// Suggestion is a word of the query that is in no document, and a word that is.
type Suggestion struct{ Typed, Meant string }

const (
	// Shorter words are one slip away from too many others.
	shortestForOneSlip  = 4
	shortestForTwoSlips = 8
	mostSuggestions     = 5
)

func (s *search) suggest(unknown []words.Keyword) (suggestions []Suggestion) {
	var vocabulary []string
	for _, k := range unknown[:min(len(unknown), mostSuggestions)] {
		length := utf8.RuneCountInString(k.Spelling)
		if length < shortestForOneSlip {
			continue
		}
		if vocabulary == nil {
			vocabulary = spellingsFrom(s.index, "")
		}
		meant := s.commonestWithin(vocabulary, k.Spelling, 1)
		if meant == "" && length >= shortestForTwoSlips {
			meant = s.commonestWithin(vocabulary, k.Spelling, 2)
		}
		if meant != "" {
			suggestions = append(suggestions, Suggestion{Typed: k.Typed, Meant: meant})
		}
	}
	return suggestions
}

// commonestWithin counts only the allowed files, so that no word from another file shows.
func (s *search) commonestWithin(vocabulary []string, typed string, slips int) (best string) {
	most := 0
	for _, spelling := range vocabulary {
		if max(len(spelling)-len(typed), len(typed)-len(spelling)) > slips*utf8.UTFMax || !fuzzy.IsWithin(typed, spelling, slips) {
			continue
		}
		count := 0
		for _, mark := range []string{"", nameMark} {
			for posting := range s.index.Postings(mark + words.Stem(spelling)) {
				if s.allowed(posting.File) {
					count++
				}
			}
		}
		if count > most {
			best, most = spelling, count
		}
	}
	return best
}
