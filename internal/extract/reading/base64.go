package reading

import (
	"slices"
	"strings"
)

// shortestBase64 is under the 64 characters of a certificate's line, and far over any word.
const shortestBase64 = 60

// WithoutBase64 puts [data] in the place of an encoded file, and notes that. An address or a key can look
// just as random, so it goes only by a label before the data, or by the first bytes of a known format.
func (r *Reading) WithoutBase64(text string) string {
	var kept strings.Builder
	copied := 0
	for start := 0; start < len(text); {
		length := base64Length(text[start:])
		if length >= shortestBase64 && r.noteIfEncoded(text[:start], text[start:start+length]) {
			kept.WriteString(text[copied:start] + "[data]")
			length += wrappedLength(text[start+length:], text[start:start+length])
			copied = start + length
		}
		start += max(length, 1)
	}
	if copied == 0 {
		return text
	}
	return kept.String() + text[copied:]
}

// noteIfEncoded reports whether run is certainly data. Unless it is a picture or a certificate, words may be lost with it.
func (r *Reading) noteIfEncoded(before, run string) bool {
	const longestLabel = 100
	before = before[max(len(before)-longestLabel, 0):]
	starts := func(magic ...string) bool {
		return slices.ContainsFunc(magic, func(prefix string) bool { return strings.HasPrefix(run, prefix) })
	}
	isLabelled := strings.HasSuffix(before, ";base64,")
	label := before[strings.LastIndexByte(before, ':')+1:]
	switch {
	case starts("iVBORw0KGgo", "/9j/4", "/9j/2", "R0lGODlh", "R0lGODdh"), isLabelled && strings.HasPrefix(label, "image/"): // PNG, JPEG, GIF
		r.Flaw(LeftOut, "a picture in base64 is left out, and shown as [data]")
	case starts("MI") && strings.HasSuffix(before, "-----\n") && strings.Contains(before, "-----BEGIN "):
		r.Flaw(LeftOut, "a certificate or key in base64 is left out, and shown as [data]")
	case starts("JVBERi0", "UEsDBBQ", "0M8R4KGx"), isLabelled: // PDF, zip, old Office
		r.Flaw(PartlyRead, "a file in base64 is left out, and shown as [data]")
	default:
		return false
	}
	return true
}

// base64Length counts the characters of base64 that text starts with, and their padding.
func base64Length(text string) int {
	length := 0
	for length < len(text) && isBase64Byte(text[length]) {
		length++
	}
	return len(text) - len(strings.TrimPrefix(strings.TrimPrefix(text[length:], "="), "="))
}

func isBase64Byte(c byte) bool {
	return (c|0x20 >= 'a' && c|0x20 <= 'z') || (c >= '0' && c <= '9') || c == '+' || c == '/'
}

// wrappedLength measures the lines of rest that go on with the data of the line before.
// A short last line could be a word, so it needs padding or a certificate's closing line.
func wrappedLength(rest, line string) int {
	width := len(line)
	length := 0
	for len(line) == width && !strings.HasSuffix(line, "=") && strings.HasPrefix(rest[length:], "\n") {
		next := rest[length+1:]
		line = next[:base64Length(next)]
		after := next[len(line):]
		isPadded := strings.HasSuffix(line, "=") && base64Length(after) == 0
		isLast := len(line)%4 == 0 && (isPadded || strings.HasPrefix(after, "\n-----END "))
		if len(line) > width || (len(line) < width && !isLast) {
			break
		}
		length += 1 + len(line)
	}
	return length
}
