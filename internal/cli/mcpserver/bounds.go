package mcpserver

import (
	"unicode/utf8"
)

// Sizes count bytes of JSON. Rows and notes together stay below 40 KiB, about 10,000 tokens,
// since clients refuse or cut a result that is much larger.
const (
	maxRowsBytes  = 24 << 10
	maxNotesBytes = 8 << 10
	maxErrorBytes = 8 << 10

	// The parts of a row are far smaller than maxRowsBytes, so that every result has room for one and an offset always moves on.
	maxTextBytes = 4 << 10
	maxPathBytes = 2 << 10
	maxWordBytes = 256
	maxNoteBytes = 1 << 10
	// maxValuesBytes is shared by the metadata values of a row, which has at most maxKeys.
	maxValuesBytes = 8 << 10
	maxKeys        = 20
)

const ellipsis = "…"

// clip shortens text to a size, and marks the cut with an ellipsis.
func clip(text string, size int) (clipped string, cut bool) {
	if fitting(text, size) == len(text) {
		return text, false
	}
	return text[:fitting(text, size-len(ellipsis))] + ellipsis, true
}

// word clips what is short on any sound server, such as an id or a date.
func word(text string) string {
	clipped, _ := clip(text, maxWordBytes)
	return clipped
}

// fitting gives the length of the longest start of text that takes at most size bytes in JSON.
func fitting(text string, size int) int {
	for at, r := range text {
		size -= encodedSize(r)
		if size < 0 {
			return at
		}
	}
	return len(text)
}

func encodedSize(r rune) int {
	switch {
	case r == '"', r == '\\', r == '\n', r == '\r', r == '\t':
		return len(`\n`)
	case r < ' ', r == '<', r == '>', r == '&', r == '\u2028', r == '\u2029', r == utf8.RuneError:
		return len(`\u0000`)
	}
	return utf8.RuneLen(r)
}
