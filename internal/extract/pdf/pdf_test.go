package pdf

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/convert"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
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

// testReader reads PDFs and pictures, and lets a test reach the workers and the time limit.
type testReader struct {
	pool     Pool
	settings reading.Settings
}

func newTestReader(t *testing.T, engineCache string) *testReader {
	programs := convert.NewRunner()
	pool := NewPool(engineCache, programs)
	t.Cleanup(pool.StopIdle)
	detect := func(mimeType string, file *io.SectionReader) *reading.Format {
		head, err := io.ReadAll(io.NewSectionReader(file, 0, reading.HeadSize))
		require.NoError(t, err)
		found := reading.Clues{MimeType: mimeType, Head: head}
		return cmp.Or(pool.Detect(found), programs.DetectPicture(found), reading.Refused(reading.ErrUnsupported))
	}
	return &testReader{pool: pool, settings: reading.Settings{Detect: detect, MaxTime: reading.MaxTime}}
}

func (e *testReader) read(ctx context.Context, mimeType, data string) (reading.Document, error) {
	return reading.Run(ctx, e.settings, mimeType, reading.SectionOf([]byte(data)))
}

// sheet is a page's drawing commands, and more entries for its dictionary.
type sheet struct{ content, entries string }

func line(text string) string { return "BT /F 12 Tf 20 50 Td (" + text + ") Tj ET " }

func stream(content string) string {
	return fmt.Sprintf("<</Length %d>>stream\n%s\nendstream", len(content), content)
}

// pdf writes one page for each text.
func fileOfTexts(texts ...string) string {
	var sheets []sheet
	for _, text := range texts {
		sheets = append(sheets, sheet{content: line(text)})
	}
	return fileOf("", nil, sheets...)
}

// fileOf numbers the extra objects from 4. Its font has U+1D5CB for ~ and the ligature fi for |.
func fileOf(catalog string, extra []string, sheets ...sheet) string {
	font := fmt.Sprintf("<</Type/Font/Subtype/Type1/BaseFont/Helvetica/ToUnicode %d 0 R>>", len(extra)+4)
	objects := append([]string{"<</Type/Catalog/Pages 2 0 R" + catalog + ">>", "", font}, extra...)
	objects = append(objects, stream("begincmap 2 beginbfchar <7E> <D835DDCB> <7C> <FB01> endbfchar endcmap"))
	kids := ""
	for _, sheet := range sheets {
		kids += fmt.Sprintf("%d 0 R ", len(objects)+1)
		objects = append(objects,
			fmt.Sprintf("<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 100]/Resources<</Font<</F 3 0 R>>>>/Contents %d 0 R%s>>", len(objects)+2, sheet.entries),
			stream(sheet.content))
	}
	objects[1] = fmt.Sprintf("<</Type/Pages/Kids[%s]/Count %d>>", kids, len(sheets))
	file, table := "%PDF-1.4\n", fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", len(file))
		file += fmt.Sprintf("%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Sprintf("%s%strailer<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", file, table, len(objects)+1, len(file))
}

func TestPDF(t *testing.T) {
	cache := t.TempDir() // shared, since compiling the engine takes seconds
	e := newTestReader(t, cache)
	t.Run("text", func(t *testing.T) { checkPDFText(t, e) })
	t.Run("scans", func(t *testing.T) { checkPDFScans(t, e) })
	t.Run("converted scans", func(t *testing.T) { checkConvertedScans(t, cache) })
	good := fileOfTexts("first", "", "third")
	locked := strings.Replace(good, "/Root", "/ID[<00><00>]/Encrypt<</Filter/Standard/V 1/R 2/P -1/O<"+strings.Repeat("11", 32)+">/U<"+strings.Repeat("22", 32)+">>>/Root", 1)
	for want, data := range map[string]string{"it is damaged": "%PDF-1.4 and no more", "it is encrypted": locked, "it holds no text": fileOfTexts("")} {
		_, err := e.read(t.Context(), mimetype.PDF, data)
		require.ErrorContains(t, err, want)
	}
	e.settings.MaxTime = time.Nanosecond
	// A short file can be read before the clock of Windows has ticked once.
	long := fileOfTexts(slices.Repeat([]string{"page"}, 2000)...)
	_, err := e.read(t.Context(), mimetype.PDF, long)
	require.ErrorContains(t, err, "took longer than the limit")

	e.settings.MaxTime = reading.MaxTime
	for range cap(e.pool.places) { // each worker, also the one that was killed
		doc, err := e.read(t.Context(), mimetype.PDF, good)
		require.NoError(t, err)
		assert.Equal(t, []body.Page{{Number: 1, Text: "first"}, {Number: 3, Text: "third"}}, doc.Pages)
	}
}

func checkPDFText(t *testing.T, e *testReader) {
	drawn := func(content string) string {
		return fileOf("", nil, sheet{content: "BT /F 12 Tf 14 TL 20 80 Td " + content + " ET"})
	}
	annotated := func(annotation string) string {
		return fileOf("", []string{"<</Type/Annot" + annotation + ">>"}, sheet{line("CHF 500 750"), "/Annots[4 0 R]"})
	}
	field := func(entries string) string {
		return fileOf("/AcroForm<</Fields[4 0 R]>>", []string{"<</Type/Annot/Subtype/Widget/Rect[0 0 9 9]" + entries + ">>"}, sheet{entries: "/Annots[4 0 R]"})
	}
	attached := fileOf("/Names<</EmbeddedFiles<</Names[(a)<</Type/Filespec/F(a.pdf)/EF<</F 4 0 R>>>>]>>>>",
		[]string{stream(fileOfTexts("annex"))}, sheet{content: line("cover")})
	radios := fileOf("/AcroForm<</Fields[4 0 R]>>", []string{
		"<</FT/Btn/Ff 32768/T(risk)/V/High/Kids[5 0 R 6 0 R]>>",
		"<</Subtype/Widget/Parent 4 0 R/AS/Off/AP<</N<</Low 7 0 R>>>>>>",
		"<</Subtype/Widget/Parent 4 0 R/AS/High/AP<</N<</High 7 0 R>>>>>>",
		stream(""),
	}, sheet{entries: "/Annots[5 0 R 6 0 R]"})
	for _, c := range []struct{ data, want string }{
		{fileOfTexts("rate ~ is |xed"), "rate 𝗋 is fixed"},
		{drawn("(an indemni-) Tj (fication) '"), "an indemnification"},
		{drawn("(a long-) Tj (term loan) '"), "a long-term loan"},
		{drawn("(year-on-) Tj (year, S-) ' (T) '"), "year-on-year, S-T"},
		{drawn("(lender, len-) Tj (der) '"), "lender, lender"},
		{drawn("(~ 5001 or CHF 500) Tj /F 8 Tf 4 Ts (1) Tj"), "𝗋 5001 or CHF 500^1"},
		{drawn("/F 6 Tf (Desk) Tj 70 0 Td (In) Tj 45 0 Td (Out) Tj 45 0 Td (All) Tj -160 -9 Td (West) Tj 42 Tc 70 0 Td (71) Tj 0 Tc 90 0 Td (8) Tj"), "Desk In Out All\nWest 7 1 8"},
		{drawn("(12) Tj 30 Tc (34) Tj 0 Tc (56) Tj"), "123 4 56"},
		{drawn("30 Tc (YNY) Tj"), "Y N Y"},
		{drawn("0 1 -1 0 50 10 Tm 30 Tc (71) Tj"), "7 1"},
		{drawn("4 Tc (LEASE 2025) Tj"), "LEASE 2025"},
		{drawn(`[(B) -110 (\310) 445 (ohm, caf) -110 (\302) 445 (e, na) 28 (\310) 305 (\365ve, Franc) 416 (\313) -83 (ois)] TJ`), "Böhm, café, naïve, François"},
		{drawn(`(O\302Neill, x^y, \301ls\301) Tj`), "O´Neill, x^y, `ls`"},
		{annotated("/Subtype/FreeText/Contents(Amended)"), "CHF 500 750\nAmended"},
		{annotated("/Subtype/Text/RC(<p>Ask <b>Legal</b></p>)"), "CHF 500 750\n[comment] Ask Legal"},
		{annotated("/Subtype/StrikeOut/QuadPoints[47 62 69 62 47 47 69 47]"), "CHF [struck: 500] 750"},
		{annotated("/Subtype/Widget/FT/Tx/T(lost)/V(kept)"), "CHF 500 750\nlost: kept"},
		{field("/FT/Tx/T(f1)/TU(Owner:)/V(Ottilie)"), "Owner: Ottilie"},
		{field("/FT/Tx/F 2/T(f1)/V(old)"), "[hidden: f1: old]"},
		{field("/FT/Btn/T(resident)/V/Yes"), "☒ resident"},
		{field("/FT/Btn/T(resident)"), "☐ resident"},
		{field("/FT/Ch/Ff 131072/T(country)/Opt[[(DE)(Germany)][(CH)(Switzerland)]]/V(CH)"), "country: Switzerland"},
		{field("/FT/Ch/Ff 2097152/T(in)/Opt[(CHF)(EUR)(USD)]/V[(CHF)(USD)]"), "in: CHF, USD"},
		{radios, "☐ risk: Low\n☒ risk: High"},
		{attached, "cover\nannex"},
	} {
		doc, err := e.read(t.Context(), mimetype.PDF, c.data)
		require.NoError(t, err, c.want)
		assert.Equal(t, reading.Document{Pages: []body.Page{{Number: 1, Text: c.want}}}, doc)
	}
}

// picture draws a white picture of a size.
func picture(width, height int) string {
	return fmt.Sprintf("q %d 0 0 %d 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID ff> EI Q ", width, height)
}

func checkPDFScans(t *testing.T, e *testReader) {
	scan := sheet{content: picture(200, 100)}
	doc, err := e.read(t.Context(), mimetype.PDF, fileOf("", nil,
		sheet{content: picture(20, 20) + line("beside a logo")},
		scan,
		sheet{content: scan.content + line("EXH-1")},
		sheet{},
		sheet{content: scan.content + "3 Tr " + line("read by the scanner")},
		scan))
	require.NoError(t, err)
	assert.Equal(t, []reading.Flaw{{Kind: reading.PartlyRead, Detail: "no text, or only a stamp, on pages 2-3, 6: it may be a scan, and --convert reads it with Tesseract"}}, doc.Flaws)

	_, err = e.read(t.Context(), mimetype.PDF, fileOf("", nil, scan))
	require.ErrorIs(t, err, reading.ErrNeedsConvert)
}

func FuzzPDFBrokenWords(f *testing.F) {
	f.Add("indemni\x02fication, long\x02term \x02\x02 Kauf\u00ad\nund")
	f.Fuzz(func(t *testing.T, text string) {
		pages := []page{{Runs: []run{{Text: stringOf([]rune(text))}}}}
		mendBrokenWords(pages)
		require.True(t, utf8.ValidString(pages[0].Runs[0].Text))
		require.NotContains(t, pages[0].Runs[0].Text, string(lineEndHyphen))
	})
}
