package xlsx_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/text/mimetype"
)

func TestXLSXPages(t *testing.T) {
	extracttest.CheckPages(t, []extracttest.Case{
		{MimeType: mimetype.XLSX, Data: extracttest.Zipped(t, map[string]string{
			"xl/workbook.xml":            `<w xmlns:r="r"><sheet name="Costs" r:id="r0"/></w>`,
			"xl/_rels/workbook.xml.rels": extracttest.Rels("worksheet s.xml", "sharedStrings strings.xml", "styles styles.xml"),
			"xl/strings.xml":             `<sst><si><r><t>Re</t></r><r><t>nt</t></r></si></sst>`,
			"xl/styles.xml":              `<s><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></s>`,
			"xl/s.xml": `<s><row><c t="s"><v>0</v></c><c><f>A1</f><v>0.10000000000000001</v></c><c s="1"><v>45658</v></c></row>` +
				`<row><c t="inlineStr"><is><t>own</t></is></c><c r="C2" s="1"><v>0.5</v></c></row><row><c r="B3"><v>7</v></c></row></s>`,
		}), Want: []body.Page{{Number: 1, Text: "Costs\nRent\t0.1\t2025-01-01\nown\t\t12:00:00\n\t7"}}},
	})
}

func fileWith(t *testing.T, sheet string) string {
	t.Helper()
	return extracttest.Zipped(t, map[string]string{
		"xl/workbook.xml":            `<w xmlns:r="r"><sheet name="Costs" r:id="r0"/><sheet name="Old" state="hidden" r:id="r2"/></w>`,
		"xl/_rels/workbook.xml.rels": extracttest.Rels("worksheet s.xml", "styles styles.xml", "worksheet old.xml"),
		"xl/styles.xml": `<s><fonts><font/><font><strike/></font></fonts>` +
			`<cellXfs><xf/><xf numFmtId="10"/><xf fontId="1"/></cellXfs></s>`,
		"xl/s.xml":            sheet,
		"xl/old.xml":          `<s><row><c><v>9</v></c></row></s>`,
		"xl/_rels/s.xml.rels": extracttest.Rels("comments c.xml", "threadedComment t.xml", "vmlDrawing v.vml"),
		"xl/c.xml":            `<c><comment ref="A1"><text><t>Twice</t></text></comment><comment ref="B2"><text><t>Check</t></text></comment></c>`,
		"xl/t.xml":            `<c><threadedComment ref="A1"><text>Agreed</text></threadedComment></c>`,
		"xl/v.vml":            `<x><shape><div>Paid<br></div><ClientData ObjectType="Checkbox"><Anchor>0, 0, 5, 0</Anchor><Checked>1</Checked></ClientData></shape></x>`,
	})
}

const markedSheet = `<s><col min="3" max="3" hidden="1"/>` +
	`<row><c s="1"><v>0.0425</v></c><c s="2"><v>500</v></c><c><v>3</v></c></row>` +
	`<row><c t="inlineStr"><is><r><t>CHF_x0020_500</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r></is></c><c><f>SUM(A1:B1)</f><v/></c></row>` +
	`<row hidden="1"><c t="e"><v>#N/A</v></c></row></s>`

func TestXLSXMarksWhatIsNotTheBody(t *testing.T) {
	extracttest.CheckPages(t, []extracttest.Case{{MimeType: mimetype.XLSX, Data: fileWith(t, markedSheet), Want: []body.Page{
		{Number: 1, Text: "Costs\n4.25%\t[struck: 500]\t[hidden: 3]\n[comment] A1: Agreed\nCHF 500^1\t=SUM(A1:B1)\n[comment] B2: Check\n[hidden: #N/A]\n☒ Paid"},
		{Number: 2, Text: "Old [hidden: sheet]\n[hidden: 9]"},
	}}})
}

func TestXLSXWideGaps(t *testing.T) {
	doc, err := extracttest.Read(t, mimetype.XLSX, fileWith(t, "<s>"+strings.Repeat(`<row><c><v>1</v></c><c r="XFD1"><v>2</v></c></row>`, 100)+"</s>"))
	require.NoError(t, err)
	assert.True(t, strings.HasPrefix(doc.Pages[0].Text, "Costs\n1"+strings.Repeat("\t", 16383)+"2\n"))
	assert.True(t, strings.HasSuffix(doc.Pages[0].Text, "\n1\tcolumn XFD: 2"))
}

func FuzzXLSX(f *testing.F) { extracttest.Fuzz(f, mimetype.XLSX, fileWith, markedSheet) }
