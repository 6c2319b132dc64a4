package mail

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"io"
	"mime"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"unique-cli/internal/extract/reading"
)

const base64Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

// content undoes a part's transfer encoding.
func (r *reader) content(p *part) []byte {
	name, _ := parameters(p.field("content-transfer-encoding"))
	name = strings.Trim(name, `"`)
	switch {
	case name == "base64":
		return r.base64(p.body)
	case name == "quoted-printable":
		return quotedPrintable(p.body)
	case strings.Contains(name, "uue"):
		r.Flaw(reading.PartlyRead, isUUEncoded)
		return nil
	}
	return p.body
}

// base64 allows for indents, missing padding, and pieces that each have their own.
func (r *reader) base64(text []byte) []byte {
	var data []byte
	for piece := range bytes.SplitSeq(text, []byte("=")) {
		if bytes.ContainsAny(piece, " \t") {
			piece = bytes.ReplaceAll(bytes.ReplaceAll(piece, []byte(" "), nil), []byte("\t"), nil)
		}
		var err error
		if data, err = base64.RawStdEncoding.AppendDecode(data, piece); err != nil {
			r.Flaw(reading.PartlyRead, "a part of it is damaged, and is read only up to the damage")
			break
		}
	}
	return data
}

// quotedPrintable keeps what is wrongly encoded as it is, where the standard library would stop.
func quotedPrintable(text []byte) []byte {
	data := make([]byte, 0, len(text))
	for line := range bytes.Lines(text) {
		content, goesOn := bytes.CutSuffix(bytes.TrimRight(line, " \t\r\n"), []byte("="))
		if !goesOn {
			content = line
		}
		for i := 0; i < len(content); i++ {
			if content[i] == '=' && i+2 < len(content) {
				if longer, err := hex.AppendDecode(data, content[i+1:i+3]); err == nil {
					data = longer
					i += 2
					continue
				}
			}
			data = append(data, content[i])
		}
	}
	return data
}

// decode turns bytes into text by the charset that they declare, which may be none.
func (r *reader) decode(data []byte, charset string) string {
	charset = strings.ToLower(strings.Trim(charset, `"' `))
	enc := encodingOf(charset)
	switch {
	case strings.HasSuffix(charset, "utf-7"):
		data = utF7(data)
	case enc == encoding.Replacement || (enc == nil && charset != "" && !utf8.Valid(data)):
		r.Flaw(reading.GuessedEncoding, "its character set %q is unknown, so its letters may be wrong", charset)
	case enc == nil || enc == unicode.UTF8 || strings.Contains(charset, "ascii"):
	case enc == charmap.Windows1252 && utf8.Valid(data): // many programs say Latin-1 whatever they send
	default:
		if decoded, err := enc.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	text, err := r.Decode(data)
	if err != nil {
		r.Flaw(reading.PartlyRead, "a part of it has no text: %v", err)
	}
	return text
}

// encodingOf knows the web's character sets, and those that only mail programs use. It gives nil for others.
func encodingOf(charset string) encoding.Encoding {
	switch charset {
	case "hz-gb-2312":
		return simplifiedchinese.HZGB2312
	case "ibm437", "cp437":
		return charmap.CodePage437
	case "ibm850", "cp850":
		return charmap.CodePage850
	case "ibm852", "cp852":
		return charmap.CodePage852
	case "cp932":
		charset = "shift_jis"
	case "cp936":
		charset = "gbk"
	case "cp949":
		charset = "euc-kr"
	case "cp950":
		charset = "big5"
	case "x-user-defined":
		return nil
	}
	enc, _ := htmlindex.Get(charset)
	return enc
}

// utF7 decodes what Exchange writes its delivery reports in: runs of UTF-16 in base64, each after a plus sign.
func utF7(text []byte) []byte {
	var data []byte
	for {
		before, rest, found := bytes.Cut(text, []byte("+"))
		data = append(data, before...)
		if !found {
			return data
		}
		after := bytes.TrimLeft(rest, base64Letters)
		wide, _ := base64.RawStdEncoding.AppendDecode(nil, rest[:len(rest)-len(after)])
		run, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder().Bytes(wide)
		if len(run) == 0 {
			run = []byte("+")
		}
		data = append(data, run...)
		text = bytes.TrimPrefix(after, []byte("-"))
	}
}

// wordDecoder decodes the words of a header that are written as =?charset?q?text?=.
func (r *reader) wordDecoder() *mime.WordDecoder {
	return &mime.WordDecoder{CharsetReader: func(charset string, input io.Reader) (io.Reader, error) {
		data, err := io.ReadAll(input)
		charset, _, _ = strings.Cut(charset, "*") // a language may follow
		return strings.NewReader(r.decode(data, charset)), err
	}}
}

// rawField takes bytes that have no place in a header to be in the charset of the mail's text.
func (r *reader) rawField(field, charset string) string {
	if utf8.ValidString(field) {
		return field
	}
	return r.decode([]byte(field), charset)
}

// words gives a header's text on one line.
func (r *reader) words(field, charset string) string {
	field = r.rawField(field, charset)
	if decoded, err := r.wordDecoder().DecodeHeader(field); err == nil {
		field = decoded
	}
	return strings.Join(strings.Fields(strings.ToValidUTF8(field, "\ufffd")), " ")
}
