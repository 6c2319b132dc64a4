package layout

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// IsUnsafe reports a character that could move the cursor, or reorder the text round it.
func IsUnsafe(r rune) bool {
	breaksLine := r == '\u2028' || r == '\u2029'
	setsDirection := (r >= '\u202a' && r <= '\u202e') || (r >= '\u2066' && r <= '\u2069')
	return unicode.IsControl(r) || breaksLine || setsDirection
}

// Escape makes text safe for one line of a terminal.
func Escape(text string) string { return escape(text, "") }

// EscapeBlock is Escape for running text, which keeps its lines and tabs.
func EscapeBlock(text string) string { return escape(strings.ReplaceAll(text, "\r\n", "\n"), "\n\t") }

func escape(text, kept string) string {
	if !strings.ContainsFunc(text, IsUnsafe) && utf8.ValidString(text) {
		return text
	}
	var safe strings.Builder
	for _, r := range text {
		switch {
		case !IsUnsafe(r) || strings.ContainsRune(kept, r):
			safe.WriteRune(r)
		case r == '\n':
			safe.WriteString(`\n`)
		case r == '\r':
			safe.WriteString(`\r`)
		case r == '\t':
			safe.WriteString(`\t`)
		case r < utf8.RuneSelf:
			fmt.Fprintf(&safe, `\x%02x`, r)
		default:
			fmt.Fprintf(&safe, `\u%04x`, r)
		}
	}
	return safe.String()
}
