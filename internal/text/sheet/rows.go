package sheet

import (
	"encoding/csv"
	"errors"
	"strings"
	"unicode"

	"unique-cli/internal/text/textfile"
)

var errStrayByte = errors.New("it holds a byte that is not UTF-8: correct it, and save the sheet as CSV UTF-8")

// rowReader reads CSV, and after a stray quote goes on with the next line, which that quote would swallow.
type rowReader struct {
	text      textfile.Text
	separator rune
	csv       *csv.Reader
	// skippedLines and skippedBytes say where in the text csv began.
	skippedLines, skippedBytes int
}

func newRowReader(text textfile.Text, separator rune) *rowReader {
	r := &rowReader{text: text, separator: separator}
	r.restartAfter(0)
	return r
}

func (r *rowReader) restartAfter(lines int) {
	for range lines {
		line, _, _ := strings.Cut(r.text.Content[r.skippedBytes:], "\n")
		r.skippedBytes = min(r.skippedBytes+len(line)+1, len(r.text.Content))
	}
	r.skippedLines += lines
	r.csv = csv.NewReader(strings.NewReader(r.text.Content[r.skippedBytes:]))
	r.csv.Comma = r.separator
	r.csv.FieldsPerRecord = -1 // rows may differ in length
	r.csv.TrimLeadingSpace = r.separator != '\t'
}

// read gives the next row, and the line on which it starts.
func (r *rowReader) read() (cells []string, line int, err error) {
	cells, err = r.csv.Read()
	if broken, ok := errors.AsType[*csv.ParseError](err); ok {
		r.restartAfter(broken.StartLine)
		return nil, r.skippedLines, broken.Err
	}
	if err != nil {
		return nil, 0, err
	}
	line, _ = r.csv.FieldPos(0)
	if r.text.Guessed && strings.ContainsRune(strings.Join(cells, ""), unicode.ReplacementChar) {
		err = errStrayByte
	}
	return cells, r.skippedLines + line, err
}
