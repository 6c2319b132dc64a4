package rank

import (
	"slices"

	"unique-cli/internal/text/words"
)

// The index holds no positions. The order of words is read from the text of the best passages.

// pair is two words that follow each other in the query.
type pair struct{ first, second *term }

func (s *search) pairs() map[pair]float64 {
	worth := map[pair]float64{}
	var previous *term
	for _, k := range s.query.Keywords {
		if !k.InSequence() {
			continue
		}
		t := s.termOf[k.Term]
		if previous != nil && t != nil {
			worth[pair{previous, t}] = pairWeight * (previous.weight*previous.rarity + t.weight*t.rarity)
		}
		previous = t
	}
	return worth
}

// addPairs rewards the passages in which the query's neighbours are neighbours. A short word may stand between them, as in "cost of sales".
func (s *search) addPairs(best []candidate) {
	worth := s.pairs()
	if len(worth) == 0 {
		return
	}
	for i, c := range best {
		counts := map[pair]float64{}
		var order []pair // a map would add them up in another order each time
		var previous *term
		skipped := 0
		for token := range s.analyser.Tokens(s.index.Text(c.Place)) {
			t := s.termOf[token.Term]
			switch {
			case !token.InSequence():
			case t == nil && skipped == 0 && words.IsLinking(token.Spelling):
				skipped++
			default:
				if p := (pair{previous, t}); worth[p] > 0 {
					if counts[p] == 0 {
						order = append(order, p)
					}
					counts[p] += 1 / float64(1+skipped)
				}
				previous = t
				skipped = 0
			}
		}
		namedBy := s.files[c.File].namedBy
		for _, p := range order {
			count := counts[p]
			// Words that name the file say nothing about its pages.
			if !slices.Contains(namedBy, p.first) || !slices.Contains(namedBy, p.second) {
				best[i].own += worth[p] * count * (saturation + 1) / (count + saturation)
			}
		}
	}
}

// findPhrases goes down the ranking, and reads the passages that have a phrase's words, until it has found enough with every phrase.
func (s *search) findPhrases(ranked []candidate, enough int) {
	needs := make([]uint32, len(s.query.Phrases))
	for p, phrase := range s.query.Phrases {
		for _, text := range phrase {
			if at := slices.Index(s.terms, s.termOf[text]); at >= 0 {
				needs[p] |= bitOf(at)
			}
		}
	}
	checks := 0
	for i := 0; i < len(ranked) && enough > 0 && checks < mostPhraseChecks; i++ {
		c := &ranked[i]
		if !slices.ContainsFunc(needs, func(bits uint32) bool { return c.held&bits == bits }) {
			continue
		}
		checks++
		text := s.analyser.Sequence(s.index.Text(c.Place))
		for _, phrase := range s.query.Phrases {
			if holdsInARow(text, phrase) {
				c.phrases++
			}
		}
		if c.phrases == len(needs) {
			enough--
		}
	}
}

func holdsInARow(text, phrase []string) bool {
	for at := range len(text) - len(phrase) + 1 {
		if slices.Equal(text[at:at+len(phrase)], phrase) {
			return true
		}
	}
	return false
}
