package mail

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract/reading"
)

// msgCompressed copies 6 bytes from the dictionary, adds "ab", copies those twice, and ends.
const msgCompressed = "\x00\x00\x00\x00\x0c\x00\x00\x00LZFu\x00\x00\x00\x00" + "\x19\x00\x04ab\x0d\x52\x0d\xb0"

func TestMSGDecompress(t *testing.T) {
	decompress := func(data string) (rtf string, flaws []reading.Flaw) {
		stream := reading.Large(func(r *reading.Reading, _ *io.SectionReader) error {
			rtf = string((&reader{r}).msgDecompress([]byte(data)))
			return nil
		})
		settings := reading.Settings{Detect: func(string, *io.SectionReader) *reading.Format { return stream }, MaxTime: reading.MaxTime}
		doc, err := reading.Run(t.Context(), settings, "", reading.SectionOf(nil))
		require.NoError(t, err)
		return rtf, doc.Flaws
	}
	rtf, flaws := decompress(msgCompressed)
	assert.Equal(t, `{\rtf1ababab`, rtf)
	assert.Empty(t, flaws)
	rtf, flaws = decompress(strings.TrimSuffix(msgCompressed, "\x0d\x52\x0d\xb0"))
	assert.Equal(t, `{\rtf1ab`, rtf)
	assert.Len(t, flaws, 1)
}
