package body

import "strings"

const (
	// shortestBase64 is under the 64 characters of a certificate's line, and far over any word.
	shortestBase64 = 60
	// In base64, two characters in five are capitals. A long path or hash has fewer than one in four.
	charactersPerCapital = 4
)

func isBase64Byte(c byte) bool {
	return (c|0x20 >= 'a' && c|0x20 <= 'z') || (c >= '0' && c <= '9') || c == '+' || c == '/' || c == '='
}

// WithoutBase64 drops encoded data, such as a picture in Markdown or a certificate, which is no text.
func WithoutBase64(text string) string {
	var kept strings.Builder
	copied := 0
	for start := 0; start < len(text); start++ {
		end := start
		for end < len(text) && isBase64Byte(text[end]) {
			end++
		}
		run := text[start:end]
		isLastLine := copied > 0 && start == copied+1 && text[copied] == '\n' && strings.HasSuffix(run, "=")
		if looksEncoded(run) || isLastLine || (run != "" && strings.HasSuffix(text[:start], ";base64,")) {
			if strings.TrimSpace(text[copied:start]) != "" || copied == 0 {
				kept.WriteString(text[copied:start] + "[data]")
			}
			copied = end
		}
		start = end
	}
	if copied == 0 {
		return text
	}
	return kept.String() + text[copied:]
}

func looksEncoded(run string) bool {
	if len(run) < shortestBase64 {
		return false
	}
	var capitals, small int
	for _, c := range []byte(run) {
		if c >= 'A' && c <= 'Z' {
			capitals++
		} else if c >= 'a' {
			small++
		}
	}
	// A payment file has long runs of capitals and digits, which are its content.
	return capitals*charactersPerCapital > len(run) && small*charactersPerCapital > capitals
}
