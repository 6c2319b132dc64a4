package markup

import "strings"

// Unbroken gives the stored text without the markup that may stand within a word, and without its borders.
// Each word that a reader sees stands in the stored text or in this one, which is much quicker to make than a Text.
// It is "" if there is no such markup.
func (j Joined) Unbroken() string {
	if !strings.Contains(j.Stored, "<") && !strings.Contains(j.Stored, "&") && !strings.Contains(j.Stored, "]") {
		return ""
	}
	var closed strings.Builder
	closed.Grow(len(j.Stored))
	from := 0
	for _, border := range j.Borders {
		closed.WriteString(j.Stored[from:border])
		from = border + 1
	}
	closed.WriteString(j.Stored[from:])
	return withoutInlineMarkup(closed.String())
}

func withoutInlineMarkup(text string) string {
	var kept strings.Builder
	var tags tagReader
	from := 0
	for at := 0; at < len(text); at++ {
		var replacement string
		var length int
		switch text[at] {
		case '&':
			replacement, length = readEntity(text[at:])
		case '<':
			if t, isTag := tags.readTag(text[at:]); isTag && t.role == inlineRole {
				length = t.length
			}
		case ']':
			length = addressLength(text[at:])
		}
		if length > 0 {
			kept.Grow(len(text) - from)
			kept.WriteString(text[from:at])
			kept.WriteString(replacement)
			from = at + length
			at = from - 1
		}
	}
	if from == 0 {
		return ""
	}
	kept.WriteString(text[from:])
	return kept.String()
}

// addressLength gives the length of the ](address) at the start of a text, or 0.
func addressLength(text string) int {
	if !strings.HasPrefix(text, "](") {
		return 0
	}
	depth := 0
	for at := 1; at < len(text) && text[at] != ']'; at++ {
		switch text[at] {
		case '\\':
			at++
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 {
			return at + 1
		}
	}
	return 0
}
