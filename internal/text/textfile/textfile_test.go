package textfile

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	for name, data := range map[string]string{
		"plain":            "Zü\nb",
		"BOM and CRLF":     "\xef\xbb\xbfZü\r\nb",
		"old Mac":          "Zü\rb",
		"UTF-16LE":         "\xff\xfeZ\x00\xfc\x00\r\x00\n\x00b\x00",
		"UTF-16BE":         "\xfe\xff\x00Z\x00\xfc\x00\n\x00b",
		"UTF-16 unmarked":  "Z\x00\xfc\x00\n\x00b\x00",
		"UTF-32":           "\xff\xfe\x00\x00Z\x00\x00\x00\xfc\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00",
		"Windows-1252":     "Z\xfc\nb",
		"padded with NULs": "Zü\x00\x00\nb",
		"DOS end of file":  "Zü\r\nb\x1a",
	} {
		text, err := Decode([]byte(data))
		require.NoError(t, err, name)
		assert.Equal(t, Text{Content: "Zü\nb", Guessed: name == "Windows-1252"}, text, name)
	}
}

func TestOneStrayByteLeavesOtherAccentsAlone(t *testing.T) {
	text, err := Decode([]byte("Zürich Genève \xff"))
	require.NoError(t, err)
	assert.Equal(t, "Zürich Genève \uFFFD", text.Content)
}

func TestRefusals(t *testing.T) {
	_, err := Decode([]byte("\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR"))
	require.ErrorIs(t, err, ErrBinary)
	_, err = ReadAll(strings.NewReader(strings.Repeat("x", 1025)), 1024)
	assert.EqualError(t, err, "larger than the limit of 1 KiB")
}
