package extract

import (
	"testing"

	"unique-cli/internal/mimetype"
)

func TestDOCXPages(t *testing.T) {
	checkPages(t, []pagesCase{
		{mimetype.DOCX, zipped(t, map[string]string{
			"word/document.xml": `<d><p><r><t>Bud</t></r><r><t>get</t><tab/><delText>gone</delText><t>plan</t></r></p>` +
				`<Choice><p><t>box</t></p></Choice><Fallback><p><t>box</t></p></Fallback></d>`,
			"word/_rels/document.xml.rels": rels("footnotes footnotes.xml"), "word/footnotes.xml": `<p><t>note</t></p>`,
		}), []Page{{0, "Budget\tplan\nbox\nnote"}}},
	})
}
