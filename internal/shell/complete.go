package shell

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/text/layout"
)

const maxListed = 120

// Candidate is a way to finish a word.
type Candidate struct {
	// Value is the whole word, without quotes. Label is its part worth listing.
	Value, Label string
	// Open is set when more may follow, as after a folder's slash.
	Open bool
	// InQuotes is set for the start of an expression, whose quotes are left as they were typed.
	InQuotes bool
}

// Completer offers candidates for the word that follows words.
type Completer func(words []string, typed string) []Candidate

// complete rewrites the word before the cursor. If that gains nothing, it gives the choices.
func complete(line []rune, cursor int, offer Completer) (newLine []rune, newCursor int, choices []Candidate) {
	s := scan(line[:cursor], true)
	if s.beyondWords {
		return line, cursor, nil
	}
	typed, start, end := s.word.String(), s.wordStart, cursor
	if start < 0 {
		start = cursor
	}
	if s.quote != 0 && end < len(line) && line[end] == s.quote {
		end++
	} else if end < len(line) && !unicode.IsSpace(line[end]) {
		return line, cursor, nil // in the middle of a word
	}
	// Readline would act on a control character in the line.
	candidates := slices.DeleteFunc(offer(s.current.words, typed), func(c Candidate) bool {
		return strings.ContainsFunc(c.Value, func(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) })
	})
	if len(candidates) == 0 {
		return line, cursor, nil
	}
	value := candidates[0].Value
	if len(candidates) > 1 {
		shared := sharedStart(candidates)
		if len(shared) <= len([]rune(typed)) {
			return line, cursor, candidates
		}
		value = string(shared)
	}
	word := Quote(value)
	if candidates[0].InQuotes && s.quote != 0 {
		word, end = openQuote(value, s.quote), cursor
	} else if len(candidates) == 1 && !candidates[0].Open {
		word += " "
	}
	return slices.Concat(line[:start], []rune(word), line[end:]), start + len([]rune(word)), nil
}

// openQuote writes text as the start of a word in these quotes.
func openQuote(text string, quote rune) string {
	if quote == '"' {
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text)
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`)
}

func sharedStart(candidates []Candidate) []rune {
	shared := []rune(candidates[0].Value)
	for _, c := range candidates[1:] {
		other, same := []rune(c.Value), 0
		for same < min(len(shared), len(other)) && unicode.ToLower(shared[same]) == unicode.ToLower(other[same]) {
			same++
		}
		shared = shared[:same]
	}
	return shared
}

// layOut lists choices in columns that fit the terminal.
func layOut(choices []Candidate, width int) string {
	shown, widest := choices[:min(len(choices), maxListed)], 1
	for _, c := range shown {
		widest = max(widest, min(layout.Width(c.Label), width-1))
	}
	var list strings.Builder
	perRow := max((width+1)/(widest+2), 1)
	for row := range slices.Chunk(shown, perRow) {
		cells := make([]string, len(row))
		for i, c := range row {
			cells[i] = layout.Styled(layout.Plain, c.Label).Fit(widest).String()
		}
		list.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	}
	if len(choices) > len(shown) {
		fmt.Fprintf(&list, "and %d more\n", len(choices)-len(shown))
	}
	return list.String()
}
