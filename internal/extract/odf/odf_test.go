package odf_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

const testStyles = `<automatic-styles>
<style family="text" name="Gone"><text-properties text-line-through-style="solid"/></style>
<style family="text" name="S" parent-style-name="Gone"/>
<style family="text" name="Up"><text-properties text-position="super 58%"/></style>
<style family="text" name="H"><text-properties display="none"/></style>
<style family="table" name="H"><table-properties display="false"/></style>
<outline-style><level level="1" num-format="1" num-suffix="." start-value="14"/><level level="2" num-format="1" display-levels="2"/></outline-style>
<list-style name="L"><level level="1" num-format="a" num-prefix="(" num-suffix=")"/><level level="2" num-format="i" start-value="4"/></list-style>
</automatic-styles>`

const testText = `<text><tracked-changes><p>not</p></tracked-changes>
<forms><checkbox id="c" current-state="checked" label="Yes"/></forms>
<h outline-level="1">Termination</h><h outline-level="2">Notice</h>
<p>CHF <span style-name="S">500</span>750<note><note-citation>1</note-citation><note-body><p>Net</p></note-body></note></p>
<p>m<span style-name="Up">2</span> <draw:frame><text-box><p>Draft</p></text-box></draw:frame>each<span style-name="H">secret</span></p>
<list style-name="L"><list-item><p>one</p><list><list-item><p>inner</p></list-item></list></list-item></list>
<p><draw:control control="c"/><annotation><p>Ask</p></annotation></p>
<list style-name="L" continue-numbering="true"><list-item><p>two</p></list-item></list></text>`

const testSheets = `<spreadsheet><table name="Rates"><table-column number-columns-repeated="3"/><table-column visibility="collapse"/>
<table-row number-rows-repeated="2"><table-cell><p>Fee</p></table-cell><covered-table-cell/><table-cell value="0.04251"><p>4.3%</p></table-cell><table-cell value="7"><p>7.00</p></table-cell></table-row>
<table-row number-rows-repeated="1000000"><table-cell number-columns-repeated="16384"><p/></table-cell></table-row>
<table-row><table-cell date-value="2026-03-01"><p>1.3.26</p></table-cell><table-cell formula="of:=1+1"/></table-row></table>
<table name="Old" style-name="H"><table-row><table-cell><p>x</p></table-cell></table-row></table></spreadsheet>`

const testSlides = `<master-styles><master-page name="M"><frame class="footer"><p>Secret</p></frame></master-page></master-styles>
<presentation><page/><page master-page-name="M"><frame><object href="./Chart"/></frame><notes><p>Smile</p></notes></page></presentation>`

func fileWith(t *testing.T, body string) string {
	t.Helper()
	return extracttest.Zipped(t, map[string]string{
		"mimetype":          "application/vnd.oasis.opendocument.text",
		"content.xml":       "<document-content>" + testStyles + "<body>" + body + "</body></document-content>",
		"Chart/content.xml": "<document-content><chart><title><p>Sales</p></title></chart></document-content>",
	})
}

func TestODFPages(t *testing.T) {
	text := []body.Page{{Number: 0, Text: "14. Termination\n14.1 Notice\nCHF [struck: 500] 750^1\n[footnote 1] Net\nm^2 each [hidden: secret]\nDraft\n(a) one\niv inner\n☒ Yes\n[comment] Ask\n(b) two"}}
	row := "Fee\t\t4.3% (0.04251)\t[hidden: 7.00]\n"
	extracttest.CheckPages(t, []extracttest.Case{
		{MimeType: mimetype.Unknown, Data: fileWith(t, testText), Want: text},
		{MimeType: mimetype.XML, Data: "<office:document>" + testStyles + testText + "</office:document>", Want: text},
		{MimeType: mimetype.Unknown, Data: fileWith(t, testSheets), Want: []body.Page{{Number: 1, Text: "Rates\n" + row + row + "2026-03-01\t=1+1"}, {Number: 2, Text: "Old [hidden: sheet]\n[hidden: x]"}}},
		{MimeType: mimetype.Unknown, Data: fileWith(t, testSlides), Want: []body.Page{{Number: 2, Text: "Sales\n[speaker notes] Smile\n[footer] Secret"}}},
	})
}

func TestEncryptedODFSaysSo(t *testing.T) {
	for _, part := range []string{"content.xml", "encrypted-package"} {
		_, err := extracttest.Read(t, mimetype.Unknown, extracttest.Zipped(t, map[string]string{part: "?", "META-INF/manifest.xml": "<manifest:encryption-data/>"}))
		assert.EqualError(t, err, "it is encrypted")
	}
}

func TestODFRepeatsKeepToTheLimits(t *testing.T) {
	blank := "<table-cell>" + strings.Repeat("<p/>", 10_000) + "</table-cell>"
	_, err := extracttest.Read(t, mimetype.Unknown, fileWith(t, `<table><table-row number-rows-repeated="1000000">`+blank+`<table-cell value="1"/></table-row></table>`))
	assert.ErrorIs(t, err, reading.ErrUnpacksTooLarge)
}

func FuzzODF(f *testing.F) {
	extracttest.Fuzz(f, mimetype.Unknown, fileWith, testText, testSheets, testSlides)
}
