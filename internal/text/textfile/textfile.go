// Package textfile reads text as people really save it: with a byte-order mark,
// in UTF-16 or Windows-1252, and with any line ending.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	// Text has at most one control character in so many bytes. Binary data has about one in twelve.
	bytesPerControl = 50
	// sampleSize is how much of a file is enough to recognise unmarked UTF-16.
	sampleSize = 512
	// In unmarked UTF-16, more than one byte in three is a NUL on one side of its pair.
	bytesPerExpectedNUL = 3
	// On the other side, fewer than one in twenty is.
	bytesPerStrayNUL = 20
	// minWideSize is two characters of UTF-16. One alone proves nothing.
	minWideSize  = 4
	dosEndOfFile = 0x1a
)

// ErrBinary means that the bytes are not text in any encoding that we read.
var ErrBinary = errors.New("not a text file: it holds NUL bytes")

// Text is decoded text whose lines end in "\n".
type Text struct {
	Content string
	// Guessed is set when the bytes were not valid Unicode, so accents may be wrong.
	Guessed bool
}

// ReadFile decodes the file at path, and refuses one of more than limit bytes.
func ReadFile(path string, limit int64) (Text, error) {
	f, err := os.Open(path)
	if err != nil {
		return Text{}, err
	}
	defer f.Close()
	data, err := ReadAll(f, limit)
	if err != nil {
		return Text{}, fmt.Errorf("%s: %w", path, err)
	}
	text, err := Decode(data)
	if err != nil {
		return Text{}, fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// ReadAll reads r to its end, and refuses more than limit bytes.
func ReadAll(r io.Reader, limit int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(data)) > limit {
		if limit < 1<<20 {
			return nil, fmt.Errorf("larger than the limit of %d KiB", limit>>10)
		}
		return nil, fmt.Errorf("larger than the limit of %d MiB", limit>>20)
	}
	return data, nil
}

// Decode detects the encoding of data and converts it.
func Decode(data []byte) (Text, error) {
	enc := wideEncoding(data)
	guessed := enc == nil && !utf8.Valid(data)
	if guessed {
		enc = charmap.Windows1252
		if mostlyUTF8(data) {
			enc = unicode.UTF8
		}
	}
	if enc != nil {
		var err error
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return Text{}, err
		}
	}
	// Some exporters pad with NULs or end with the DOS end-of-file mark.
	s := strings.TrimRight(strings.TrimLeft(string(data), "\uFEFF"), "\x00\x1a")
	if strings.Contains(s, "\x00") {
		s = strings.ReplaceAll(s, "\x00", "")
		if guessed || !fewControls([]byte(s)) {
			return Text{}, ErrBinary
		}
	}
	if strings.Contains(s, "\r") {
		s = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(s)
	}
	return Text{Content: s, Guessed: guessed}, nil
}

// LooksLikeText reports whether a file that starts with head is worth decoding.
func LooksLikeText(head []byte) bool {
	return wideEncoding(head) != nil || (!HasNUL(head) && fewControls(head))
}

// HasNUL reports a NUL byte that is no part of a wider character.
func HasNUL(data []byte) bool { return bytes.IndexByte(data, 0) >= 0 && wideEncoding(data) == nil }

func fewControls(data []byte) bool {
	controls := 0
	for _, b := range data {
		if b < '\t' || (b > '\r' && b < dosEndOfFile) {
			controls++
		}
	}
	return controls*bytesPerControl <= len(data)
}

// wideEncoding recognises UTF-32 and UTF-16 by their mark, and unmarked UTF-16
// by the NUL that accompanies each Latin letter.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	head := data[:min(len(data), sampleSize)]
	var nuls [2]int // at even and at odd offsets
	for i, b := range head {
		if b == 0 {
			nuls[i%2]++
		}
	}
	onlyAt := func(side int) bool {
		return len(head) >= minWideSize && nuls[side]*bytesPerExpectedNUL > len(head) && nuls[1-side]*bytesPerStrayNUL < len(head)
	}
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), onlyAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), onlyAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// mostlyUTF8 keeps one stray byte from garbling every accent of a UTF-8 file.
func mostlyUTF8(data []byte) bool {
	balance := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		switch {
		case size > 1:
			balance++
		case r == utf8.RuneError:
			balance--
		}
		data = data[size:]
	}
	return balance >= 0
}
