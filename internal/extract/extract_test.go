package extract_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract"
	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

func TestRefusals(t *testing.T) {
	docx := func(body string) string { return extracttest.Zipped(t, map[string]string{"word/document.xml": body}) }
	for want, data := range map[string]string{
		"it is damaged: zip":     "PK\x03\x04 and no more",
		"it is damaged, or":      "404 Not Found",
		"not what its name says": "\xd0\xcf\x11\xe0 and so on",
		"it is damaged: XML":     docx("<p><t>cut off"),
		"limit of 256 levels":    docx(strings.Repeat("<p>", 300)),
		"limit of 8 MiB":         docx("<t>" + strings.Repeat("x", 8<<20+10_000)),
	} {
		_, err := extracttest.Read(t, mimetype.DOCX, data)
		require.ErrorContains(t, err, want)
	}
	_, err := extracttest.Read(t, "video/mp4", "\x00\x00\x00\x18ftypmp42")
	require.ErrorIs(t, err, reading.ErrUnsupported)
	_, err = extract.New(extract.Options{}).Read(t.Context(), mimetype.Text, io.NewSectionReader(strings.NewReader("text"), 0, body.MaxTextSize+1))
	assert.ErrorContains(t, err, "limit of 32 MiB")
}

func TestAnOfficeFileIsKnownByItsRelations(t *testing.T) {
	for _, folder := range []string{"", "content/", "word/", "xl/"} {
		packaged := func(main, link, linked string) string {
			return extracttest.Zipped(t, map[string]string{
				"_rels/.rels":                  extracttest.Rels("thumbnail t.png", "officeDocument /"+folder+"main.xml"),
				folder + "main.xml":            main,
				folder + "_rels/main.xml.rels": extracttest.Rels(link + " one.xml"),
				folder + "one.xml":             linked,
			})
		}
		extracttest.CheckPages(t, []extracttest.Case{
			{
				MimeType: mimetype.Unknown, Want: []body.Page{{Number: 0, Text: "Lease\n[header] Draft"}},
				Data: packaged(`<document><body><p><r><t>Lease</t></r></p></body></document>`, "header", `<hdr><p><r><t>Draft</t></r></p></hdr>`),
			},
			{
				MimeType: mimetype.XLSX, Want: []body.Page{{Number: 1, Text: "Costs\n7"}},
				Data: packaged(`<workbook xmlns:r="r"><sheet name="Costs" r:id="r0"/></workbook>`, "worksheet", `<s><row><c><v>7</v></c></row></s>`),
			},
			{
				MimeType: mimetype.DOCX, Want: []body.Page{{Number: 1, Text: "Plan"}},
				Data: packaged(`<presentation xmlns:r="r"><sldId r:id="r0"/></presentation>`, "slide",
					`<sld><cSld><spTree><sp><txBody><p><r><t>Plan</t></r></p></txBody></sp></spTree></cSld></sld>`),
			},
		})
	}
	drawing := map[string]string{"_rels/.rels": extracttest.Rels("officeDocument d.xml"), "d.xml": "<drawing/>"}
	_, err := extracttest.Read(t, mimetype.Unknown, extracttest.Zipped(t, drawing))
	require.ErrorIs(t, err, reading.ErrUnsupported)
	delete(drawing, "d.xml")
	_, err = extracttest.Read(t, mimetype.XLSX, extracttest.Zipped(t, drawing))
	assert.ErrorContains(t, err, "the part d.xml is missing")
}

func FuzzOfficeRelations(f *testing.F) {
	wrap := func(t *testing.T, relations string) string {
		return extracttest.Zipped(t, map[string]string{
			"_rels/.rels": relations, "_rels/book.xml.rels": relations, "sheet.xml": `<s><row><c><v>7</v></c></row></s>`,
			"book.xml": `<workbook xmlns:r="r"><sheet name="Costs" r:id="r0"/></workbook>`,
		})
	}
	extracttest.Fuzz(f, mimetype.XLSX, wrap, extracttest.Rels("worksheet sheet.xml", "officeDocument /book.xml", "styles book.xml"))
}
