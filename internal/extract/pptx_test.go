package extract

import (
	"testing"

	"unique-cli/internal/mimetype"
)

func TestPPTXPages(t *testing.T) {
	checkPages(t, []pagesCase{
		{mimetype.PPTX, zipped(t, map[string]string{
			"ppt/presentation.xml":            `<p xmlns:r="r"><sldId id="256" r:id="r1"/><sldId id="257" r:id="r0"/></p>`,
			"ppt/_rels/presentation.xml.rels": rels("slide slides/slide1.xml", "slide /ppt/slides/slide2.xml"),
			"ppt/slides/slide1.xml":           `<p><t>shown second</t></p>`, "ppt/slides/slide2.xml": `<p><t>shown first</t></p>`,
		}), []Page{{1, "shown first"}, {2, "shown second"}}},
	})
}
