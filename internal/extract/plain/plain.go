package extract

import (
	"errors"
	"io"
	"strings"

	"unique-cli/internal/text/mimetype"
)

// plainDetect knows any text file.
func plainDetect(c clues) *format {
	switch {
	case !c.IsText:
		return nil
	case c.TextStarts("<?xml", "<svg") || (c.MimeType == mimetype.XML && c.TextStarts("<")):
		return textual(readXML)
	case c.MimeType == mimetype.JSON:
		return textual(readJSON)
	case c.MimeType == mimetype.PDF || strings.Contains(c.MimeType, "officedocument") || strings.Contains(c.MimeType, "opendocument"):
		// Text under such a name is what a failed download has left. Text called .xls or .doc is read, as Office opens it too.
		return refused(errors.New("it is damaged, or not what its name says"))
	}
	return textual(readPlainText)
}

// readPlainText takes a form feed to end a page, as pdftotext writes it.
func readPlainText(r *reading, file *io.SectionReader) error {
	text, err := r.decodeFile(file)
	if err != nil {
		return err
	}
	text = withoutBase64(text)
	if !strings.Contains(text, "\f") {
		r.verbatim(text)
		return nil
	}
	number := 0
	for page := range strings.SplitSeq(text, "\f") {
		number++
		r.page(number)
		r.verbatim(page)
	}
	return nil
}
