package extract

import (
	"bytes"
	"io"
	"math"
	"net/http"
	"slices"
	"strings"

	"unique-cli/internal/text/textfile"
)

// headSize is how much of a file's start tells its format.
const headSize = 4096

// reader reads one format.
type reader func(r *reading, file *io.SectionReader) error

// format is how to read a file, and how large it may be.
type format struct {
	read    reader
	maxSize int64
}

// large is a format whose files may be much larger than their text.
func large(read reader) *format { return &format{read, MaxFileSize} }

// textual is a format whose files are mostly text, and so have the limit for text.
func textual(read reader) *format { return &format{read, MaxTextSize} }

// refused is the format of a file that is not read, for the reason err.
func refused(err error) *format {
	return &format{func(*reading, *io.SectionReader) error { return err }, math.MaxInt64}
}

// clues are what a format looks at to tell whether a file is its own.
type clues struct {
	// MimeType mostly comes from the file's name, and so may be wrong.
	MimeType string
	// Head is the file's first bytes.
	Head []byte
	// Parts are the names in a zip, in lower case and with forward slashes.
	Parts []string
	// Streams are the names at the top of a compound file, in lower case.
	Streams []string
	IsText  bool
	// Text is the start of a text file: decoded, trimmed and in lower case.
	Text string
}

// HasMagic reports whether the file starts with these bytes.
func (c clues) HasMagic(magic string) bool { return bytes.HasPrefix(c.Head, []byte(magic)) }

// HasPart reports a zip with a part whose name starts and ends so.
func (c clues) HasPart(prefix, suffix string) bool {
	return slices.ContainsFunc(c.Parts, func(name string) bool { return strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix) })
}

// HasStream reports a compound file with a stream whose name starts so.
func (c clues) HasStream(prefix string) bool {
	return slices.ContainsFunc(c.Streams, func(name string) bool { return strings.HasPrefix(name, prefix) })
}

// TextStarts reports a text file that starts with one of the prefixes.
func (c clues) TextStarts(prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(c.Text, prefix) })
}

func isPicture(head []byte) bool {
	if bytes.HasPrefix(head, []byte("II*\x00")) || bytes.HasPrefix(head, []byte("MM\x00*")) {
		return true // TIFF
	}
	kind := http.DetectContentType(head)
	// A text may well start with "BM".
	return slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp"}, kind) || (kind == "image/bmp" && textfile.HasNUL(head))
}
