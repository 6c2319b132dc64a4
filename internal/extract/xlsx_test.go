package extract

import (
	"testing"

	"unique-cli/internal/mimetype"
)

func TestXLSXPages(t *testing.T) {
	checkPages(t, []pagesCase{
		{mimetype.XLSX, zipped(t, map[string]string{
			"xl/workbook.xml":            `<w xmlns:r="r"><sheet name="Costs" r:id="r0"/></w>`,
			"xl/_rels/workbook.xml.rels": rels("worksheet s.xml", "sharedStrings strings.xml", "styles styles.xml"),
			"xl/strings.xml":             `<sst><si><r><t>Re</t></r><r><t>nt</t></r></si></sst>`,
			"xl/styles.xml":              `<s><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></s>`,
			"xl/s.xml": `<s><row><c t="s"><v>0</v></c><c><f>A1</f><v>0.10000000000000001</v></c><c s="1"><v>45658</v></c></row>` +
				`<row><c t="inlineStr"><is><t>own</t></is></c><c r="C2" s="1"><v>0.5</v></c></row><row><c r="B3"><v>7</v></c></row></s>`,
		}), []Page{{1, "Costs\nRent\t0.1\t2025-01-01\nown\t\t12:00:00\n\t7"}}},
	})
}
