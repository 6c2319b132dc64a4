package extract

import (
	"encoding/xml"
	"io"
)

// readXML gives the text and the attributes' values of XML that is no format we know, without its tags.
func readXML(r *reading, file *io.SectionReader) error {
	// Much XML is not well-formed, and HTML's reader forgives anything.
	if walkXML(r, io.NewSectionReader(file, 0, file.Size()), visitor{}) != nil {
		return readHTML(r, file)
	}
	isDrawing := false
	return walkXML(r, file, visitor{
		start: func(e xml.StartElement) error {
			isDrawing = isDrawing || e.Name.Local == "svg"
			if isDrawing && (e.Name.Local == "style" || e.Name.Local == "script") {
				return errSkip
			}
			r.space()
			for _, attr := range e.Attr {
				// A drawing's attributes are coordinates, and those of a namespace are about the markup.
				if !isDrawing && attr.Name.Space == "" && attr.Name.Local != "xmlns" {
					r.text(withoutBase64(attr.Value))
					r.space()
				}
			}
			return nil
		},
		text: func(_, text string) error {
			r.text(withoutBase64(text))
			return nil
		},
		end: func(string) error {
			r.endParagraph()
			return nil
		},
	})
}
