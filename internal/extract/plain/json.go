package extract

import (
	"encoding/json"
	"io"
	"strings"
)

// readJSON keeps the layout, and spells out the escapes in each string, so that Z\u00fcrich is a word.
func readJSON(r *reading, file *io.SectionReader) error {
	rest, err := r.decodeFile(file)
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
	r.verbatim(withoutBase64(text.String() + rest))
	return nil
}

func unescapedJSON(quoted string) string {
	var text string
	if !strings.Contains(quoted, `\`) || json.Unmarshal([]byte(quoted), &text) != nil {
		return quoted
	}
	return `"` + strings.ReplaceAll(text, "\x00", "") + `"`
}
