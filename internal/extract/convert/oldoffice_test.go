package convert_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract"
	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/convert"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

func TestConvertersNeedTheFlag(t *testing.T) {
	_, err := extracttest.Read(t, "image/png", "\x89PNG\r\n\x1a\n")
	require.ErrorIs(t, err, reading.ErrNeedsConvert)
	require.ErrorIs(t, err, reading.ErrUnsupported)
	require.EqualError(t, err, "it is a picture: --convert reads it with Tesseract")

	_, err = extracttest.Read(t, mimetype.XLSX, extracttest.Zipped(t, map[string]string{"xl/workbook.bin": ""}))
	require.ErrorIs(t, err, reading.ErrNeedsConvert)

}

func TestOldOffice(t *testing.T) {
	old := convert.SavedAsDOC(t, `{\rtf1\ansi The trustee resigns in Z\'fcrich.}`)
	_, err := extracttest.Read(t, mimetype.DOC, string(old))
	require.ErrorIs(t, err, reading.ErrNeedsConvert)
	doc, err := extract.New(extract.Options{Convert: true}).Read(t.Context(), mimetype.DOC, reading.SectionOf(old))
	require.NoError(t, err)
	assert.Equal(t, []body.Page{{Number: 0, Text: "The trustee resigns in Zürich."}}, doc.Pages)
}
