// Package output writes results as text, JSON or CSV, and everything else to the console.
package output

import (
	"fmt"
	"strings"
	"time"
	"unicode"

	"unique-cli/internal/text/layout"
)

// escapeJSON spells out the control characters that encoding/json leaves raw.
// They occur only inside strings, so the value stays exact.
func escapeJSON(encoded string) string {
	raw := func(r rune) bool { return r >= unicode.MaxASCII && layout.IsUnsafe(r) }
	if !strings.ContainsFunc(encoded, raw) {
		return encoded
	}
	var safe strings.Builder
	for _, r := range encoded {
		if raw(r) {
			fmt.Fprintf(&safe, `\u%04x`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// csvCell keeps a spreadsheet from running a cell as a formula.
func csvCell(text string) string {
	start := strings.TrimLeft(text, " ")
	if start != "" && strings.ContainsRune("=+-@\t\r\n", rune(start[0])) {
		return "'" + text
	}
	return text
}

// Size prints bytes in 1024s, as the official CLI does.
func Size(bytes int64) string {
	if bytes < 1024 {
		return fmt.Sprintf("%d B", bytes)
	}
	size := float64(bytes) / 1024
	units := "KMGT"
	for size >= 1024 && len(units) > 1 {
		size /= 1024
		units = units[1:]
	}
	return fmt.Sprintf("%.1f %cB", size, units[0])
}

func knownSize(bytes *int64) string {
	if bytes == nil {
		return "-"
	}
	return Size(*bytes)
}

// Date prints a server's timestamp to the minute, in UTC.
func Date(timestamp string) string {
	if at, err := time.Parse(time.RFC3339, timestamp); err == nil {
		return at.UTC().Format("2006-01-02 15:04")
	}
	if timestamp == "" {
		return "-"
	}
	return timestamp
}
