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
