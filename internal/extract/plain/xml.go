package plain

import (
	"encoding/xml"
	"io"
	"strings"
	"unicode"

	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/html"
	"unique-cli/internal/extract/reading"
)

// readXML gives the text and the attributes' values of XML that is no format we know, without its tags.
func readXML(r *reading.Reading, file *io.SectionReader, hasUnknownName bool) error {
	isLog := false
	err := container.WalkXML(r, io.NewSectionReader(file, 0, file.Size()), container.Visitor{
		Outside: func(text string) { isLog = isLog || strings.ContainsFunc(text, unicode.IsLetter) },
	})
	if isLog || (err != nil && hasUnknownName) { // text that only starts with some XML
		return readPlainText(r, file)
	}
	if err != nil { // much XML is not well-formed, and HTML's reader forgives anything
		return html.Read(r, file)
	}
	isDrawing := false
	return container.WalkXML(r, file, container.Visitor{
		Start: func(e xml.StartElement) error {
			isDrawing = isDrawing || e.Name.Local == "svg"
			if isDrawing && (e.Name.Local == "style" || e.Name.Local == "script") {
				return container.ErrSkip
			}
			r.Space()
			for _, attr := range e.Attr {
				// A drawing's attributes are coordinates, and those of a namespace are about the markup.
				if !isDrawing && attr.Name.Space == "" && attr.Name.Local != "xmlns" {
					r.Text(r.WithoutBase64(attr.Value))
					r.Space()
				}
			}
			return nil
		},
		Text: func(_, text string) error {
			r.Text(r.WithoutBase64(text))
			return nil
		},
		End: func(string) error {
			r.EndParagraph()
			return nil
		},
	})
}
