// Package plain reads plain text, JSON, and XML that is in no other format.
package plain

import (
	"errors"
	"io"
	"strings"

	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

// Detect knows any text file.
func Detect(c reading.Clues) *reading.Format {
	switch {
	case !c.IsText:
		return nil
	case (c.TextStarts("<?xml", "<svg") && !c.IsNamedPlain()) || (c.MimeType == mimetype.XML && c.TextStarts("<")):
		return reading.Textual(func(r *reading.Reading, file *io.SectionReader) error {
			return readXML(r, file, c.MimeType == mimetype.Unknown)
		})
	case c.MimeType == mimetype.JSON:
		return reading.Textual(readJSON)
	case c.MimeType == mimetype.PDF || strings.Contains(c.MimeType, "officedocument") || strings.Contains(c.MimeType, "opendocument"):
		// Text under such a name is what a failed download has left. Text called .xls or .doc is read, as Office opens it too.
		return reading.Refused(errors.New("it is damaged, or not what its name says"))
	}
	return reading.Textual(readPlainText)
}

// readPlainText takes a form feed to end a page, as pdftotext writes it.
func readPlainText(r *reading.Reading, file *io.SectionReader) error {
	text, err := r.DecodeFile(file)
	if err != nil {
		return err
	}
	text = r.WithoutBase64(text)
	if !strings.Contains(text, "\f") {
		r.Verbatim(text)
		return nil
	}
	number := 0
	for page := range strings.SplitSeq(text, "\f") {
		number++
		r.Page(number)
		r.Verbatim(page)
	}
	return nil
}
