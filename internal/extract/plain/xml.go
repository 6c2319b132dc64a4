package plain

import (
	"encoding/xml"
	"io"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/html"
	"unique-cli/internal/extract/reading"
)

// readXML gives the text and the attributes' values of XML that is no format we know, without its tags.
func readXML(r *reading.Reading, file *io.SectionReader) error {
	// Much XML is not well-formed, and HTML's reader forgives anything.
	if container.WalkXML(r, io.NewSectionReader(file, 0, file.Size()), container.Visitor{}) != nil {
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
					r.Text(body.WithoutBase64(attr.Value))
					r.Space()
				}
			}
			return nil
		},
		Text: func(_, text string) error {
			r.Text(body.WithoutBase64(text))
			return nil
		},
		End: func(string) error {
			r.EndParagraph()
			return nil
		},
	})
}
