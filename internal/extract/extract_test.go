package extract

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/mimetype"
)

func TestMain(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == WorkerArg {
		if err := RunWorker(os.Args[2], os.Stdin, os.Stdout); err != nil {
			panic(err)
		}
		return
	}
	m.Run()
}

func section(data string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(data), 0, int64(len(data)))
}

func read(t *testing.T, mimeType, data string) (Document, error) {
	t.Helper()
	return New("").Read(t.Context(), mimeType, section(data))
}

func zipped(t *testing.T, parts map[string]string) string {
	t.Helper()
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for name, content := range parts {
		part, err := w.Create(name)
		require.NoError(t, err)
		_, err = io.WriteString(part, content)
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return data.String()
}

func rels(links ...string) string {
	xml := "<Relationships>"
	for i, link := range links {
		kind, target, _ := strings.Cut(link, " ")
		xml += fmt.Sprintf(`<Relationship Id="r%d" Type="http://x/%s" Target="%s"/>`, i, kind, target)
	}
	return xml + "</Relationships>"
}

func TestPages(t *testing.T) {
	for _, c := range []struct {
		mimeType, data string
		want           []Page
	}{
		{mimetype.Text, "one\f\fthree", []Page{{1, "one"}, {3, "three"}}},
		{"text/csv", "a;Z\xfcrich\r\n", []Page{{0, "a;Zürich\n"}}},
		{mimetype.HTML, "<title>T</title><script>no()</script><p>a <b>bo</b>ld &amp;<p>b<table><tr><td>1<td>2", []Page{{0, "T\na bold &\nb\n1\t2"}}},
		{mimetype.HTML, "<meta charset=shift_jis><x-a>\x93\x8c\x8b\x9e</x-a><x-a>in&shy;side</x-a>", []Page{{0, "東京 inside"}}},
		{mimetype.DOCX, zipped(t, map[string]string{
			"word/document.xml": `<d><p><r><t>Bud</t></r><r><t>get</t><tab/><delText>gone</delText><t>plan</t></r></p>` +
				`<Choice><p><t>box</t></p></Choice><Fallback><p><t>box</t></p></Fallback></d>`,
			"word/_rels/document.xml.rels": rels("footnotes footnotes.xml"), "word/footnotes.xml": `<p><t>note</t></p>`,
		}), []Page{{0, "Budget\tplan\nbox\nnote"}}},
		{mimetype.PPTX, zipped(t, map[string]string{
			"ppt/presentation.xml":            `<p xmlns:r="r"><sldId id="256" r:id="r1"/><sldId id="257" r:id="r0"/></p>`,
			"ppt/_rels/presentation.xml.rels": rels("slide slides/slide1.xml", "slide /ppt/slides/slide2.xml"),
			"ppt/slides/slide1.xml":           `<p><t>shown second</t></p>`, "ppt/slides/slide2.xml": `<p><t>shown first</t></p>`,
		}), []Page{{1, "shown first"}, {2, "shown second"}}},
		{mimetype.XLSX, zipped(t, map[string]string{
			"xl/workbook.xml":            `<w xmlns:r="r"><sheet name="Costs" r:id="r0"/></w>`,
			"xl/_rels/workbook.xml.rels": rels("worksheet s.xml", "sharedStrings strings.xml", "styles styles.xml"),
			"xl/strings.xml":             `<sst><si><r><t>Re</t></r><r><t>nt</t></r></si></sst>`,
			"xl/styles.xml":              `<s><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></s>`,
			"xl/s.xml": `<s><row><c t="s"><v>0</v></c><c><f>A1</f><v>0.10000000000000001</v></c><c s="1"><v>45658</v></c></row>` +
				`<row><c t="inlineStr"><is><t>own</t></is></c><c r="C2" s="1"><v>0.5</v></c></row><row><c r="B3"><v>7</v></c></row></s>`,
		}), []Page{{1, "Costs\nRent\t0.1\t2025-01-01\nown\t\t12:00:00\n\t7"}}},
	} {
		doc, err := read(t, c.mimeType, c.data)
		require.NoError(t, err, c.mimeType)
		assert.Equal(t, c.want, doc.Pages)
	}
}

func TestFrontMatter(t *testing.T) {
	doc, err := read(t, mimetype.Markdown, "\xef\xbb\xbf---\r\nyear: 2025\r\nzip: 0800\r\nn: !!int 5\r\ntags: [a, 1]\r\n---\r\nbody")
	require.NoError(t, err)
	doc.TakeFrontMatter()
	assert.Equal(t, map[string]api.Value{"year": `"2025"`, "zip": `"0800"`, "n": `5`, "tags": `["a","1"]`}, doc.Metadata)
	assert.Equal(t, []Page{{0, "body"}}, doc.Pages)

	for _, block := range []string{"a: [", "a: &a [*a, *a]"} {
		doc, err = read(t, mimetype.Markdown, "---\n"+block+"\n---\nbody")
		require.NoError(t, err)
		doc.TakeFrontMatter()
		assert.Contains(t, doc.Warning, "gives no metadata")
		assert.Contains(t, doc.Pages[0].Text, "body")
	}

	ruled := Document{Pages: []Page{{0, "---\n\n# Chapter\n\nWarning: keep this\n\n---\nrest"}}}
	ruled.TakeFrontMatter()
	assert.Contains(t, ruled.Pages[0].Text, "keep this")
}

func TestRefusals(t *testing.T) {
	docx := func(body string) string { return zipped(t, map[string]string{"word/document.xml": body}) }
	for want, data := range map[string]string{
		"it is damaged: zip":  "plain text",
		"it is encrypted":     "\xd0\xcf\x11\xe0 and so on",
		"it is damaged: XML":  docx("<p><t>cut off"),
		"limit of 256 levels": docx(strings.Repeat("<p>", 300)),
		"limit of 8 MiB":      docx("<t>" + strings.Repeat("x", maxToken+10_000)),
	} {
		_, err := read(t, mimetype.DOCX, data)
		require.ErrorContains(t, err, want)
	}
	_, err := read(t, "image/png", "\x89PNG\x00\x00\x00\x00")
	require.ErrorIs(t, err, ErrUnsupported)
	_, err = New("").Read(t.Context(), mimetype.Text, io.NewSectionReader(strings.NewReader(""), 0, MaxTextSize+1))
	assert.ErrorContains(t, err, "limit of 32 MiB")
}

// pdf writes one page for each text.
func pdf(texts ...string) string {
	objects := []string{"<</Type/Catalog/Pages 2 0 R>>", "", "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>"}
	kids := ""
	for _, text := range texts {
		stream := "BT /F 12 Tf 20 50 Td (" + text + ") Tj ET"
		kids += fmt.Sprintf("%d 0 R ", len(objects)+1)
		objects = append(objects,
			fmt.Sprintf("<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 100]/Resources<</Font<</F 3 0 R>>>>/Contents %d 0 R>>", len(objects)+2),
			fmt.Sprintf("<</Length %d>>stream\n%s\nendstream", len(stream), stream))
	}
	objects[1] = fmt.Sprintf("<</Type/Pages/Kids[%s]/Count %d>>", kids, len(texts))
	file, table := "%PDF-1.4\n", fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", len(file))
		file += fmt.Sprintf("%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Sprintf("%s%strailer<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", file, table, len(objects)+1, len(file))
}

func TestPDF(t *testing.T) {
	e := New(t.TempDir())
	defer e.StopWorkers()
	good := pdf("first", "", "third")
	locked := strings.Replace(good, "/Root", "/ID[<00><00>]/Encrypt<</Filter/Standard/V 1/R 2/P -1/O<"+strings.Repeat("11", 32)+">/U<"+strings.Repeat("22", 32)+">>>/Root", 1)
	for want, data := range map[string]string{"it is damaged": "%PDF-1.4 and no more", "it is encrypted": locked, "it may be a scan": pdf("")} {
		_, err := e.Read(t.Context(), mimetype.PDF, section(data))
		require.ErrorContains(t, err, want)
	}
	e.maxTime = time.Nanosecond
	_, err := e.Read(t.Context(), mimetype.PDF, section(good))
	require.ErrorContains(t, err, "took longer than the limit")

	e.maxTime = MaxTime
	for range cap(e.pdf.places) { // each worker, also the one that was killed
		doc, err := e.Read(t.Context(), mimetype.PDF, section(good))
		require.NoError(t, err)
		assert.Equal(t, []Page{{1, "first"}, {3, "third"}}, doc.Pages)
	}
}
