package fuzzy

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf8"

	"unique-cli/internal/disk/packed"
	"unique-cli/internal/text/words"
)

// Highlights gives the byte ranges in text that answer the query, in order: whole words,
// and the single letters that an abbreviation stands for.
func Highlights(query, text string) [][2]int {
	terms := splitQuery(query, words.Fold)
	answered := make([]bool, len(terms))
	spans := answeringWords(terms, text, answered)
	for i, t := range terms {
		if !answered[i] && t.canBeSpelled() {
			spans = append(spans, spelledLetters(t, text)...)
		}
	}
	return joined(spans)
}

// answeringWords gives the words that answer a term, and notes which terms are answered.
func answeringWords(terms []term, text string, answered []bool) (spans [][2]int) {
	mark := func(start int, word string) (marked bool) {
		for i, t := range terms {
			span := [2]int{start, start + len(word)}
			if at := strings.Index(word, t.text); t.cjk && at >= 0 {
				span = [2]int{start + at, start + at + len(t.text)}
			}
			if t.quality(words.Fold(word)) > 0 {
				answered[i] = true
				spans = append(spans, span)
				marked = true
			}
		}
		return marked
	}
	for start, word := range words.Split(text) {
		marked := false
		at := start
		for _, part := range Parts(word) {
			marked = mark(at, part) || marked
			at += len(part)
		}
		if !marked {
			mark(start, word)
		}
	}
	return spans
}

// spelledLetters looks in the last name of a path first, as ranking does, and then takes in one folder after another.
func spelledLetters(t term, text string) [][2]int {
	for start := len(text); start > 0; {
		start = strings.LastIndexByte(text[:start-1], '/') + 1
		if spans := spelledFrom(t, text, start); spans != nil {
			return spans
		}
	}
	return nil
}

// spelledFrom spells a term in the text from an offset on.
func spelledFrom(t term, text string, offset int) (spans [][2]int) {
	names, err := packed.PackStrings(1, func(int) string { return text[offset:] })
	if err != nil {
		return nil
	}
	index, err := NewIndex(Corpus{FileNames: names})
	if err != nil {
		return nil
	}
	s := newSpeller(t, index)
	found, _ := s.spell(packed.Ints(index.Files.At(0)))
	for i, entry := range entrySpans(text, offset) {
		if found.entries&(1<<i) == 0 {
			continue
		}
		from := bits.TrailingZeros64(found.starts)
		found.starts &= found.starts - 1
		to := min(bits.TrailingZeros64(found.starts), len(s.letters))
		spans = append(spans, lettersIn(text, entry, string(s.letters[from:to]))...)
	}
	return spans
}

// entrySpans gives the place of each word and part, in the order of a name in an Index.
func entrySpans(text string, offset int) (spans [][2]int) {
	for start, word := range words.Split(text[offset:]) {
		at := offset + start
		spans = append(spans, [2]int{at, at + len(word)})
		if parts := Parts(word); len(parts) > 1 {
			for _, part := range parts {
				spans = append(spans, [2]int{at, at + len(part)})
				at += len(part)
			}
		}
	}
	return spans
}

// lettersIn finds folded letters, in order, within one word of the text.
func lettersIn(text string, word [2]int, letters string) (spans [][2]int) {
	for at := word[0]; at < word[1]; {
		_, size := utf8.DecodeRuneInString(text[at:])
		folded := words.Fold(text[at : at+size])
		rest := letters
		for _, r := range folded { // ß stands for two letters
			rest = strings.TrimPrefix(rest, string(r))
		}
		isAccentOfMarked := folded == "" && len(spans) > 0 && spans[len(spans)-1][1] == at
		if rest != letters || isAccentOfMarked {
			spans = append(spans, [2]int{at, at + size})
		}
		letters = rest
		at += size
	}
	return spans
}

// joined sorts ranges, and makes one of those that touch.
func joined(spans [][2]int) (apart [][2]int) {
	slices.SortFunc(spans, func(a, b [2]int) int { return cmp.Compare(a[0], b[0]) })
	for _, span := range spans {
		if last := len(apart) - 1; last >= 0 && span[0] <= apart[last][1] {
			apart[last][1] = max(apart[last][1], span[1])
		} else {
			apart = append(apart, span)
		}
	}
	return apart
}
