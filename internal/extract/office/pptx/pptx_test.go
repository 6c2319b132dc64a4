package pptx_test

import (
	"maps"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

func fileOf(t *testing.T, slide string, more map[string]string) string {
	t.Helper()
	parts := map[string]string{
		"ppt/presentation.xml":            `<p xmlns:r="r"><sldId r:id="r0"/></p>`,
		"ppt/_rels/presentation.xml.rels": extracttest.Rels("slide slide.xml"),
		"ppt/slide.xml":                   slide,
	}
	maps.Copy(parts, more)
	return extracttest.Zipped(t, parts)
}

func checkSlide(t *testing.T, want, slide string, more map[string]string) {
	t.Helper()
	extracttest.CheckPages(t, []extracttest.Case{{MimeType: mimetype.PPTX, Data: fileOf(t, slide, more), Want: []body.Page{{Number: 1, Text: want}}}})
}

func pptxText(text string) string { return "<txBody><p><r><t>" + text + "</t></r></p></txBody>" }

func shape(properties, text string) string {
	return "<sp><nvSpPr>" + properties + "</nvSpPr>" + pptxText(text) + "</sp>"
}

const list = `<sld><grpSp><sp><txBody>
	<p><pPr><buAutoNum type="arabicPeriod" startAt="3"/></pPr><r><t>CHF </t></r><r><rPr strike="sngStrike"/><t>500</t></r><r><t>750</t></r><r><rPr baseline="30000"/><t>1</t></r></p>
	<p><pPr lvl="1"><buAutoNum type="alphaLcParenBoth"/></pPr><r><t>inner</t></r></p><p/>
	<p><pPr><buAutoNum type="arabicPeriod" startAt="3"/></pPr><r><t>next</t></r></p></txBody></sp></grpSp></sld>`

const chart = `<chartSpace><title><tx><rich><p><r><t>Sales</t></r></p></rich></tx></title><ser><tx><v>North</v></tx>
	<cat><pt idx="0"><v>Q1</v></pt><pt idx="1"><v>Q2</v></pt></cat>
	<val><numCache><formatCode>0.00%</formatCode><pt idx="1"><v>4.2500000000000003E-2</v></pt></numCache></val></ser></chartSpace>`

func TestPPTXPages(t *testing.T) {
	extracttest.CheckPages(t, []extracttest.Case{
		{MimeType: mimetype.PPTX, Data: extracttest.Zipped(t, map[string]string{
			"ppt/presentation.xml":            `<p xmlns:r="r"><sldId id="256" r:id="r1"/><sldId id="257" r:id="r0"/></p>`,
			"ppt/_rels/presentation.xml.rels": extracttest.Rels("slide slides/slide1.xml", "slide /ppt/slides/slide2.xml"),
			"ppt/slides/slide1.xml":           `<p><t>shown second</t></p>`, "ppt/slides/slide2.xml": `<p><t>shown first</t></p>`,
		}), Want: []body.Page{{Number: 1, Text: "shown first"}, {Number: 2, Text: "shown second"}}},
	})
}

func TestPPTXNumbersAndMarks(t *testing.T) {
	checkSlide(t, "3. CHF [struck: 500] 750^1\n(a) inner\n4. next", list, nil)
}

func TestPPTXTablesAndCharts(t *testing.T) {
	checkSlide(t, "Interest\t\t\t310\nSales\n\tQ1\tQ2\nNorth\t\t4.25%",
		`<sld><tbl><tr><tc gridSpan="2">`+pptxText("Interest")+`</tc><tc hMerge="1"/><tc/><tc>`+pptxText("310")+`</tc></tr></tbl><chart r:id="r0"/></sld>`,
		map[string]string{"ppt/_rels/slide.xml.rels": extracttest.Rels("chart chart.xml"), "ppt/chart.xml": chart})
}

func TestPPTXMarksWhatTheAudienceDoesNotSee(t *testing.T) {
	checkSlide(t, "[hidden slide] Backup", `<sld show="0">`+shape("", "Backup")+"</sld>", nil)
	checkSlide(t, "Shown\n[hidden] Old\n[speaker notes] Pause.\n[comment] Why?\n[comment] Source?\n[comment] Added.",
		"<sld>"+shape("", "Shown")+shape(`<cNvPr hidden="1"/>`, "Old")+"</sld>",
		map[string]string{
			"ppt/_rels/slide.xml.rels": extracttest.Rels("notesSlide notes.xml", "comments old.xml", "comments modern.xml"),
			"ppt/notes.xml":            "<notes>" + shape("", "Pause.") + shape(`<nvPr><ph type="sldNum"/></nvPr>`, "1") + "</notes>",
			"ppt/old.xml":              "<cmLst><cm><text>Why?</text></cm></cmLst>",
			"ppt/modern.xml":           "<cmLst><cm><replyLst><reply>" + pptxText("Added.") + "</reply></replyLst>" + pptxText("Source?") + "</cm></cmLst>",
		})
}

func TestPPTXTakesNumbersAndFixedTextFromItsMaster(t *testing.T) {
	const placeholder = `<nvPr><ph idx="1"/></nvPr>`
	checkSlide(t, "I. Point\n[slide master] Confidential", "<sld>"+shape(placeholder, "Point")+"</sld>", map[string]string{
		"ppt/_rels/slide.xml.rels":  extracttest.Rels("slideLayout layout.xml"),
		"ppt/_rels/layout.xml.rels": extracttest.Rels("slideMaster master.xml"),
		"ppt/layout.xml":            "<sldLayout>" + shape(placeholder, "Click to edit") + "</sldLayout>",
		"ppt/master.xml": "<sldMaster>" + shape("", "Confidential") +
			`<txStyles><bodyStyle><lvl1pPr><buAutoNum type="romanUcPeriod"/></lvl1pPr></bodyStyle></txStyles></sldMaster>`,
	})
}

func TestPPTXSlideThatIsOnlyAPicture(t *testing.T) {
	slide := `<sld><pic><blip r:embed="r0"/></pic>` + shape(`<nvPr><ph type="sldNum"/></nvPr>`, "1") + "</sld>"
	doc, err := extracttest.Read(t, mimetype.PPTX, fileOf(t, slide, nil))
	require.NoError(t, err)
	assert.Equal(t, []reading.Flaw{{Kind: reading.PartlyRead, Detail: "slide 1 is only a picture; --convert reads it"}}, doc.Flaws)
}

func FuzzPPTX(f *testing.F) {
	wrap := func(t *testing.T, data string) string {
		return fileOf(t, data, map[string]string{
			"ppt/_rels/slide.xml.rels": extracttest.Rels("chart slide.xml", "slideLayout slide.xml", "slideMaster slide.xml", "notesSlide slide.xml", "chartUserShapes slide.xml"),
		})
	}
	extracttest.Fuzz(f, mimetype.PPTX, wrap, list, `<sld show="0"><chart r:id="r0"/>`+chart+"<tbl><tr><tc>"+pptxText("a")+"</tc></tr></tbl></sld>")
}
