package pdf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/convert"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

// checkConvertedScans has the PDF engine draw the scan that Tesseract then reads.
func checkConvertedScans(t *testing.T, engineCache string) {
	e := newTestReader(t, engineCache)
	e.settings.Convert = true
	if _, err := e.read(t.Context(), "image/png", "\x89PNG\r\n\x1a\n"); errors.Is(err, convert.ErrNoConverter) && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
	w, err := e.pool.take(t.Context())
	require.NoError(t, err)
	_, err = w.read(t.Context(), reading.SectionOf([]byte(fileOfTexts("The pledge is signed"))))
	require.NoError(t, err)
	picture, err := w.render(t.Context(), 1)
	e.pool.giveBack(w)
	require.NoError(t, err)
	var width, height int
	_, err = fmt.Sscanf(string(picture), "P5\n%d %d", &width, &height)
	require.NoError(t, err)
	pixels := picture[len(picture)-width*height:]

	scan := sheet{content: fmt.Sprintf("200 0 0 100 0 0 cm BI /W %d /H %d /BPC 8 /CS /G /F /AHx ID %x> EI", width, height, pixels)}
	doc, err := e.read(t.Context(), mimetype.PDF, fileOf("", nil, sheet{content: line("cover")}, scan))
	require.NoError(t, err)
	assert.Equal(t, reading.Document{Pages: []body.Page{{Number: 1, Text: "cover"}, {Number: 2, Text: "The pledge is signed"}}}, doc)

	stretched := sheet{content: "1 0 0 6 0 0 cm " + scan.content, entries: "/MediaBox[0 0 200 600]"}
	doc, err = e.read(t.Context(), mimetype.PDF, fileOf("", nil, stretched))
	require.NoError(t, err)
	assert.Equal(t, []body.Page{{Number: 1, Text: "The pledge is signed"}}, doc.Pages)

	doc, err = e.read(t.Context(), "image/tiff", string(twoPageTIFF(t, width, height, pixels)))
	require.NoError(t, err)
	assert.Equal(t, reading.Document{Pages: []body.Page{{Number: 1, Text: "The pledge is signed"}, {Number: 2, Text: "The pledge is signed"}}}, doc)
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
