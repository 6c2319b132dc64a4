package pdf

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// compoundStarts are words that mostly keep their hyphen, as in long-term.
const compoundStarts = " long short non self third well high low full half cross year one two three ex anti "

// spellings is the words of a document in lower case, also those with hyphens.
type spellings map[string]bool

// mendBrokenWords decides for each hyphen at a line's end whether it belongs to the word. Where the document
// does not show that elsewhere it guesses. A search finds a word with or without its hyphen, so a wrong guess hides nothing.
func mendBrokenWords(pages []page) {
	const hyphen = string(lineEndHyphen)
	unmarked := strings.NewReplacer("\u00ad\n", hyphen, "\u2010\n", hyphen)
	var known spellings
	for _, page := range pages {
		for i, run := range page.Runs {
			pieces := strings.Split(unmarked.Replace(run.Text), hyphen)
			if len(pieces) == 1 {
				continue
			}
			if known == nil {
				known = collectSpellings(pages)
			}
			var text strings.Builder
			text.WriteString(pieces[0])
			for n, after := range pieces[1:] {
				before := pieces[n]
				head := before[len(strings.TrimRightFunc(before, unicode.IsLetter)):]
				tail := after[:len(after)-len(strings.TrimLeftFunc(after, unicode.IsLetter))]
				inCompound := strings.HasSuffix(before, "-"+head) || strings.HasPrefix(after, tail+"-")
				text.WriteString(known.join(head, tail, inCompound) + after)
			}
			page.Runs[i].Text = text.String()
		}
	}
}

func collectSpellings(pages []page) spellings {
	known := spellings{}
	isGap := func(char rune) bool { return !unicode.IsLetter(char) && char != '-' && char != lineEndHyphen }
	for _, page := range pages {
		for _, run := range page.Runs {
			for word := range strings.FieldsFuncSeq(strings.ToLower(run.Text), isGap) {
				known[word] = true
			}
		}
	}
	return known
}

// join gives what stands between the halves of a word.
func (known spellings) join(head, tail string, inCompound bool) string {
	first := strings.ToLower(head)
	second := strings.ToLower(tail)
	initial, _ := utf8.DecodeRuneInString(tail)
	switch {
	case utf8.RuneCountInString(head) < 2 || tail == "" || known[first+"-"+second]:
		return "-"
	case known[first+second]:
		return ""
	case slices.Contains([]string{"and", "or", "und", "oder"}, tail): // short- and long-term
		return "- "
	case inCompound, unicode.IsUpper(initial), head == strings.ToUpper(head): // year-on-year, non-EU, AA-rated
		return "-"
	case strings.Contains(compoundStarts, " "+first+" "), len(first) > 3 && known[first] && known[second]:
		return "-"
	}
	return ""
}
