package grep

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/text/markup"

	"golang.org/x/text/unicode/norm"
)

// plainForm gives what one would type for a typeset character. It is "" for an invisible one.
func plainForm(r rune) (plain string, isTypeset bool) {
	switch r {
	case '‘', '’', '‚', '‛', '‹', '›', 'ʼ', '′', '´':
		return "'", true
	case '“', '”', '„', '‟', '«', '»', '″':
		return `"`, true
	case '‐', '‑', '‒', '–', '—', '―', '−', '﹘', '﹣', '－':
		return "-", true
	case 'ﬀ', 'ﬁ', 'ﬂ', 'ﬃ', 'ﬄ', 'ﬅ', 'ﬆ', 'ĳ', 'Ĳ', '…':
		return norm.NFKC.String(string(r)), true
	case '\u00ad', '\u034f', '\u061c', '\u180e':
		return "", true
	}
	return "", r > '\u2000' && unicode.In(r, unicode.Cf, unicode.Variation_Selector)
}

func isSharpS(r rune) bool { return r == 'ß' || r == 'ẞ' }

// otherReading gives what the character r at an offset may also be read as.
func (s *search) otherReading(at int, r rune) (plain string, exists bool) {
	switch {
	case r == '\n':
		_, size := utf8.DecodeLastRuneInString(s.text[:at])
		return "", s.isBorder(at) || s.breaksWord(at-size)
	case r == ' ':
		return "", s.isBorder(at)
	case r == '\t':
		return "", s.partsSignFromFigure(at)
	case r == '\\': // in a path, it may or may not be an escape
		return "", s.runeAt(at+1) == '_'
	case r == '^': // our readers write a superscript as in 305^bis
		return "", unicode.IsDigit(s.runeBefore(at)) && unicode.IsLetter(s.runeAt(at+1))
	case isSharpS(r):
		return "ss", s.ignoresCase
	case (r == '-' || r == '‐') && s.breaksWord(at):
		return "", true
	case r < utf8.RuneSelf:
		return "", false
	}
	return plainForm(r)
}

// partsSignFromFigure reports a tab that does not show, since the $ or ) in a cell of its own joins its figure.
func (d *Document) partsSignFromFigure(at int) bool {
	const reach = 4 // bytes: a sign and an empty cell
	before, _ := utf8.DecodeLastRuneInString(strings.TrimRight(d.text[max(at-reach, 0):at], "\t"))
	after, _ := utf8.DecodeRuneInString(strings.TrimLeft(d.text[at:min(at+reach, len(d.text))], "\t"))
	return markup.IsOpeningSign(string(before)) || markup.IsClosingSign(string(after))
}

// breaksWord reports a hyphen that ends a printed line or page in the middle of a word.
func (d *Document) breaksWord(at int) bool {
	hyphen, size := utf8.DecodeRuneInString(d.text[at:])
	return strings.ContainsRune("-‐\u00ad", hyphen) && d.runeAt(at+size) == '\n' &&
		unicode.IsLetter(d.runeBefore(at)) && unicode.IsLetter(d.runeAt(at+size+1)) && d.pieceAt(at).startPage > 0
}

// skeleton keeps the letters and digits, in one case and spelled plainly. No reading of a text has
// others, so a text whose skeleton lacks that of a word cannot hold the word.
func skeleton(text string) []byte {
	kept := make([]byte, 0, len(text))
	for _, r := range text {
		switch {
		case r >= 'a' && r <= 'z':
			kept = append(kept, byte(r-'a'+'A'))
		case r >= 'A' && r <= 'Z', r >= '0' && r <= '9':
			kept = append(kept, byte(r))
		case isSharpS(r):
			kept = append(kept, "SS"...)
		case r >= utf8.RuneSelf:
			if plain, isTypeset := plainForm(r); isTypeset {
				kept = append(kept, skeleton(plain)...)
			} else if unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.SimpleFold(r) != r {
				kept = utf8.AppendRune(kept, lowestCase(r))
			}
		}
	}
	return kept
}

// lowestCase gives one spelling to the letters that a regular expression takes as equal when it ignores case.
func lowestCase(r rune) rune {
	lowest := r
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		lowest = min(lowest, other)
	}
	return lowest
}
