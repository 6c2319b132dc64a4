package reading

import (
	"bytes"
	"io"
	"math"
	"net/http"
	"slices"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/text/textfile"
)

// HeadSize is how much of a file's start tells its format.
const HeadSize = 4096

// Reader reads one format.
type Reader func(r *Reading, file *io.SectionReader) error

// Format is how to read a file, and how large it may be.
type Format struct {
	read    Reader
	maxSize int64
}

// Large is a format whose files may be much larger than their text.
func Large(read Reader) *Format { return &Format{read, MaxFileSize} }

// Textual is a format whose files are mostly text, and so have the limit for text.
func Textual(read Reader) *Format { return &Format{read, body.MaxTextSize} }

// Refused is the format of a file that is not read, for the reason err.
func Refused(err error) *Format {
	return &Format{func(*Reading, *io.SectionReader) error { return err }, math.MaxInt64}
}

// Noting is the format with a note that something is left out. An attachment gets none, since its type is often a guess.
func (f *Format) Noting(leftOut string) *Format {
	return &Format{func(r *Reading, file *io.SectionReader) error {
		if !r.IsEmbedded() {
			r.Flaw(LeftOut, "%s", leftOut)
		}
		return f.read(r, file)
	}, f.maxSize}
}

// Clues are what a format looks at to tell whether a file is its own.
type Clues struct {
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

// IsNamedPlain reports a text file whose name promises that it is read as it stands.
func (c Clues) IsNamedPlain() bool {
	return c.IsText && slices.Contains([]string{mimetype.Text, mimetype.Markdown, mimetype.JSON, "text/csv", "text/tab-separated-values"}, c.MimeType)
}

// HasMagic reports whether the file starts with these bytes.
func (c Clues) HasMagic(magic string) bool { return bytes.HasPrefix(c.Head, []byte(magic)) }

// HasPart reports a zip with a part whose name starts and ends so.
func (c Clues) HasPart(prefix, suffix string) bool {
	return slices.ContainsFunc(c.Parts, func(name string) bool { return strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix) })
}

// HasStream reports a compound file with a stream whose name starts so.
func (c Clues) HasStream(prefix string) bool {
	return slices.ContainsFunc(c.Streams, func(name string) bool { return strings.HasPrefix(name, prefix) })
}

// TextStarts reports a text file that starts with one of the prefixes.
func (c Clues) TextStarts(prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(c.Text, prefix) })
}

// IsPicture reports whether these are the first bytes of a picture.
func IsPicture(head []byte) bool {
	if bytes.HasPrefix(head, []byte("II*\x00")) || bytes.HasPrefix(head, []byte("MM\x00*")) {
		return true // TIFF
	}
	kind := http.DetectContentType(head)
	// A text may well start with "BM".
	return slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp"}, kind) || (kind == "image/bmp" && textfile.HasNUL(head))
}
