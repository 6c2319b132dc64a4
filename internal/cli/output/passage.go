package output

import (
	"strings"

	"unique-cli/internal/text/words"

	"github.com/charmbracelet/x/ansi"
	"github.com/clipperhouse/uax29/v2/graphemes"
)

const (
	ellipsis = "…"
	// passageWindow is how many bytes on each side of the match can possibly show.
	passageWindow = 2000
)

// piece is a part of a passage that no line break may cut.
type piece struct {
	text   string
	offset int
	// spaced is set if a space comes before it.
	spaced bool
}

// excerpt gives the part of a text round an offset, as a few lines of this width.
// It breaks between words, and has an ellipsis only where it leaves text out.
func excerpt(text string, at, width int) []string {
	pieces := splitPieces(text, at, width-2*ansi.StringWidth(ellipsis))
	if len(pieces) == 0 {
		return nil
	}
	start := 0
	for start+1 < len(pieces) && pieces[start+1].offset <= at {
		start++
	}
	// Some words before the match give it its sense.
	for leadIn := width / 2; start > 0; start-- {
		leadIn -= 1 + ansi.StringWidth(Escape(pieces[start-1].text))
		if leadIn < 0 {
			break
		}
	}
	lines, reachesEnd := fillLines(text, pieces[start:], width)
	// Room that the text's end leaves goes to more of its beginning.
	for reachesEnd && start > 0 {
		start--
		var longer []string
		longer, reachesEnd = fillLines(text, pieces[start:], width)
		if reachesEnd {
			lines = longer
		}
	}
	return lines
}

// splitPieces gives the words near an offset. A word that is too wide, or in a script
// without spaces, comes as single characters.
func splitPieces(text string, at, widest int) (pieces []piece) {
	offset := 0
	for word := range strings.FieldsSeq(text) {
		offset += strings.Index(text[offset:], word)
		start := offset
		offset += len(word)
		if offset < at-passageWindow || start > at+passageWindow {
			continue
		}
		if ansi.StringWidth(Escape(word)) <= widest && !strings.ContainsFunc(word, words.IsCJK) {
			pieces = append(pieces, piece{text: word, offset: start, spaced: true})
			continue
		}
		for each := graphemes.FromString(word); each.Next(); {
			if place := start + each.Start(); place >= at-passageWindow && place <= at+passageWindow {
				pieces = append(pieces, piece{text: each.Value(), offset: place, spaced: each.Start() == 0})
			}
		}
	}
	return pieces
}

func fillLines(text string, pieces []piece, width int) (lines []string, reachesEnd bool) {
	line := ""
	if strings.TrimSpace(text[:pieces[0].offset]) != "" {
		line = ellipsis
	}
	for i, p := range pieces {
		shown := Escape(p.text)
		longer := line + shown
		if p.spaced && i > 0 {
			longer = line + " " + shown
		}
		reachesEnd = strings.TrimSpace(text[p.offset+len(p.text):]) == ""
		room := width
		if len(lines) == linesPerPassage-1 && !reachesEnd {
			room -= ansi.StringWidth(ellipsis)
		}
		switch {
		case ansi.StringWidth(longer) <= room:
			line = longer
		case len(lines) == linesPerPassage-1:
			return append(lines, line+ellipsis), false
		default:
			lines = append(lines, line)
			line = shown
		}
	}
	if !reachesEnd {
		line += ellipsis
	}
	return append(lines, line), reachesEnd
}
