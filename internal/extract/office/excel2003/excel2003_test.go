package excel2003_test

import (
	"testing"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/text/mimetype"
)

const sample = `<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ID="p"><NumberFormat Format="Percent"/></Style><Style ID="h"><NumberFormat Format="[h]:mm"/></Style></Styles>
<Worksheet Name="Rates"><Table>
<Row><Cell MergeAcross="1"><Data Type="String">Fee <S>old</S></Data><Comment><Data>Ask</Data></Comment></Cell><Cell StyleID="p"><Data Type="Number">0.0425</Data></Cell></Row>
<Row><Cell Index="2"><Data Type="DateTime">2026-03-01T00:00:00.000</Data></Cell><Cell StyleID="h"><Data Type="DateTime">1900-01-01T13:30:00.000</Data></Cell></Row>
</Table></Worksheet>
<Worksheet Name="Old"><Table><Row><Cell Formula="=1+1"/></Row></Table><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>
</Workbook>`

func TestXMLSpreadsheetPages(t *testing.T) {
	extracttest.CheckPages(t, []extracttest.Case{{MimeType: mimetype.XML, Data: sample, Want: []body.Page{
		{Number: 1, Text: "Rates\nFee [struck: old]\t\t4.25%\n[comment] Ask\n\t2026-03-01\t37:30"},
		{Number: 2, Text: "Old [hidden: sheet]\n[hidden: =1+1]"},
	}}})
}

func FuzzXMLSpreadsheet(f *testing.F) { extracttest.Fuzz(f, mimetype.XML, nil, sample) }
