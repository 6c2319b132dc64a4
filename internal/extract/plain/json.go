package plain

import (
	"encoding/json"
	"io"
	"strings"

	"unique-cli/internal/extract/reading"
)

// readJSON keeps the layout, and spells out the escapes in each string, so that Z\u00fcrich is a word.
func readJSON(r *reading.Reading, file *io.SectionReader) error {
	rest, err := r.DecodeFile(file)
	if err != nil {
		return err
	}
	var text strings.Builder
	for {
		start := strings.IndexByte(rest, '"')
		if start < 0 {
			break
		}
		end := start + 1
		for end < len(rest) && rest[end] != '"' {
			if rest[end] == '\\' {
				end++
			}
			end++
		}
		end = min(end+1, len(rest))
		text.WriteString(rest[:start] + unescapedJSON(rest[start:end]))
		rest = rest[end:]
	}
	r.Verbatim(r.WithoutBase64(text.String() + rest))
	return nil
}

func unescapedJSON(quoted string) string {
	var text string
	if !strings.Contains(quoted, `\`) || json.Unmarshal([]byte(quoted), &text) != nil {
		return quoted
	}
	return `"` + strings.ReplaceAll(text, "\x00", "") + `"`
}
