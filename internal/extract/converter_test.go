package extract

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/standin"
	"unique-cli/internal/text/mimetype"
)

// needProgram skips a test where the program is missing, except in CI.
func needProgram(t *testing.T, name string) string {
	t.Helper()
	program, err := findProgram(name, usualPlaces(name)...)
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
	require.NoError(t, err)
	return program
}

func TestConvertersNeedTheFlag(t *testing.T) {
	_, err := read(t, "image/png", "\x89PNG\r\n\x1a\n")
	require.ErrorIs(t, err, ErrNeedsConvert)
	require.ErrorIs(t, err, ErrUnsupported)
	require.EqualError(t, err, "it is a picture: --convert reads it with Tesseract")

	_, err = read(t, mimetype.XLSX, zipped(t, map[string]string{"xl/workbook.bin": ""}))
	require.ErrorIs(t, err, ErrNeedsConvert)

	_, err = findProgram("Tesseract", filepath.Join(t.TempDir(), "tesseract"))
	require.ErrorIs(t, err, ErrNoConverter)
	require.EqualError(t, err, "it needs Tesseract, which is not installed")
}

func TestOldOffice(t *testing.T) {
	e := New(Options{Convert: true})
	var old []byte
	err := e.convert(t.Context(), converter{program: needProgram(t, "soffice")}, func(ctx context.Context, c converter) (err error) {
		require.NoError(t, c.save("letter.rtf", strings.NewReader(`{\rtf1\ansi The trustee resigns in Z\'fcrich.}`)))
		require.NoError(t, runLibreOffice(ctx, c, "letter.rtf", "doc"))
		old, err = os.ReadFile(filepath.Join(c.folder, "letter.doc"))
		return err
	})
	require.NoError(t, err)

	_, err = read(t, mimetype.DOC, string(old))
	require.ErrorIs(t, err, ErrNeedsConvert)
	doc, err := e.Read(t.Context(), mimetype.DOC, sectionOf(old))
	require.NoError(t, err)
	assert.Equal(t, []Page{{0, "The trustee resigns in Zürich."}}, doc.Pages)
}

// checkConvertedScans has the PDF engine draw the scan that Tesseract then reads.
func checkConvertedScans(t *testing.T, engineCache string) {
	needProgram(t, "tesseract")
	e := New(Options{EngineCache: engineCache, Convert: true})
	defer e.StopWorkers()
	w, err := e.pdf.take(t.Context())
	require.NoError(t, err)
	_, err = w.read(t.Context(), section(pdf("The pledge is signed")))
	require.NoError(t, err)
	picture, err := w.render(t.Context(), 1)
	e.pdf.giveBack(w)
	require.NoError(t, err)
	var width, height int
	_, err = fmt.Sscanf(string(picture), "P5\n%d %d", &width, &height)
	require.NoError(t, err)
	pixels := picture[len(picture)-width*height:]

	scan := pdfSheet{content: fmt.Sprintf("200 0 0 100 0 0 cm BI /W %d /H %d /BPC 8 /CS /G /F /AHx ID %x> EI", width, height, pixels)}
	doc, err := e.Read(t.Context(), mimetype.PDF, section(pdfFile("", nil, pdfSheet{content: pdfLine("cover")}, scan)))
	require.NoError(t, err)
	assert.Equal(t, Document{Pages: []Page{{1, "cover"}, {2, "The pledge is signed"}}}, doc)

	stretched := pdfSheet{content: "1 0 0 6 0 0 cm " + scan.content, entries: "/MediaBox[0 0 200 600]"}
	doc, err = e.Read(t.Context(), mimetype.PDF, section(pdfFile("", nil, stretched)))
	require.NoError(t, err)
	assert.Equal(t, []Page{{1, "The pledge is signed"}}, doc.Pages)

	doc, err = e.Read(t.Context(), "image/tiff", sectionOf(twoPageTIFF(t, width, height, pixels)))
	require.NoError(t, err)
	assert.Equal(t, Document{Pages: []Page{{1, "The pledge is signed"}, {2, "The pledge is signed"}}}, doc)
}

// twoPageTIFF shows the same grey pixels on both pages.
func twoPageTIFF(t *testing.T, width, height int, pixels []byte) []byte {
	const headerSize, long = 8, 4
	var file bytes.Buffer
	write := func(value any) { require.NoError(t, binary.Write(&file, binary.LittleEndian, value)) }
	file.WriteString("II*\x00")
	write(uint32(headerSize + len(pixels)))
	file.Write(pixels)
	tags := [][2]int{{256, width}, {257, height}, {258, 8}, {259, 1}, {262, 1}, {273, headerSize}, {278, height}, {279, len(pixels)}}
	for _, isLast := range []bool{false, true} {
		write(uint16(len(tags)))
		for _, tag := range tags {
			write([]uint16{uint16(tag[0]), long})
			write([]uint32{1, uint32(tag[1])})
		}
		next := uint32(file.Len() + 4)
		if isLast {
			next = 0
		}
		write(next)
	}
	return file.Bytes()
}

func TestConverterIsConfined(t *testing.T) {
	t.Setenv("UNIQUE_API_KEY", "secret")
	self, err := os.Executable()
	require.NoError(t, err)
	var folder string
	err = New(Options{}).convert(t.Context(), converter{program: self}, func(ctx context.Context, c converter) error {
		folder = c.folder
		environment, err := c.run(ctx, standin.Arg, "env")
		assert.Contains(t, environment, "HOME="+folder)
		assert.NotContains(t, environment, "UNIQUE_")
		return err
	})
	require.NoError(t, err)
	assert.NoDirExists(t, folder)

	_, err = converter{program: self, folder: t.TempDir()}.run(t.Context(), standin.Arg, "yes")
	require.ErrorIs(t, err, errTooMuchText)
}
