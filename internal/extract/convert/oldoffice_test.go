package extract

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/text/mimetype"
)

func TestConvertersNeedTheFlag(t *testing.T) {
	_, err := read(t, "image/png", "\x89PNG\r\n\x1a\n")
	require.ErrorIs(t, err, ErrNeedsConvert)
	require.ErrorIs(t, err, ErrUnsupported)
	require.EqualError(t, err, "it is a picture: --convert reads it with Tesseract")

	_, err = read(t, mimetype.XLSX, zipped(t, map[string]string{"xl/workbook.bin": ""}))
	require.ErrorIs(t, err, ErrNeedsConvert)

}

func TestOldOffice(t *testing.T) {
	old := savedAsDOC(t, `{\rtf1\ansi The trustee resigns in Z\'fcrich.}`)
	_, err := read(t, mimetype.DOC, string(old))
	require.ErrorIs(t, err, ErrNeedsConvert)
	doc, err := New(Options{Convert: true}).Read(t.Context(), mimetype.DOC, sectionOf(old))
	require.NoError(t, err)
	assert.Equal(t, []Page{{0, "The trustee resigns in Zürich."}}, doc.Pages)
}
