package extract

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
)

const mailBase64Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

// mailContent undoes a part's transfer encoding.
func (r *mailReader) mailContent(p *mailPart) []byte {
	name, _ := mailParameters(p.field("content-transfer-encoding"))
	name = strings.Trim(name, `"`)
	switch {
	case name == "base64":
		return r.mailBase64(p.body)
	case name == "quoted-printable":
		return mailQuotedPrintable(p.body)
	case strings.Contains(name, "uue"):
		r.flaw(PartlyRead, mailIsUUEncoded)
		return nil
	}
	return p.body
}

// mailBase64 allows for indents, missing padding, and pieces that each have their own.
func (r *mailReader) mailBase64(text []byte) []byte {
	var data []byte
	for piece := range bytes.SplitSeq(text, []byte("=")) {
		if bytes.ContainsAny(piece, " \t") {
			piece = bytes.ReplaceAll(bytes.ReplaceAll(piece, []byte(" "), nil), []byte("\t"), nil)
		}
		var err error
		if data, err = base64.RawStdEncoding.AppendDecode(data, piece); err != nil {
			r.flaw(PartlyRead, "a part of it is damaged, and is read only up to the damage")
			break
		}
	}
	return data
}

// mailQuotedPrintable keeps what is wrongly encoded as it is, where the standard library would stop.
func mailQuotedPrintable(text []byte) []byte {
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

// mailDecode turns bytes into text by the charset that they declare, which may be none.
func (r *mailReader) mailDecode(data []byte, charset string) string {
	charset = strings.ToLower(strings.Trim(charset, `"' `))
	enc := mailEncoding(charset)
	switch {
	case strings.HasSuffix(charset, "utf-7"):
		data = mailUTF7(data)
	case enc == encoding.Replacement || (enc == nil && charset != "" && !utf8.Valid(data)):
		r.flaw(GuessedEncoding, "its character set %q is unknown, so its letters may be wrong", charset)
	case enc == nil || enc == unicode.UTF8 || strings.Contains(charset, "ascii"):
	case enc == charmap.Windows1252 && utf8.Valid(data): // many programs say Latin-1 whatever they send
	default:
		if decoded, err := enc.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	text, err := r.decode(data)
	if err != nil {
		r.flaw(PartlyRead, "a part of it has no text: %v", err)
	}
	return text
}

// mailEncoding knows the web's character sets, and those that only mail programs use. It gives nil for others.
func mailEncoding(charset string) encoding.Encoding {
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

// mailUTF7 decodes what Exchange writes its delivery reports in: runs of UTF-16 in base64, each after a plus sign.
func mailUTF7(text []byte) []byte {
	var data []byte
	for {
		before, rest, found := bytes.Cut(text, []byte("+"))
		data = append(data, before...)
		if !found {
			return data
		}
		after := bytes.TrimLeft(rest, mailBase64Letters)
		wide, _ := base64.RawStdEncoding.AppendDecode(nil, rest[:len(rest)-len(after)])
		run, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder().Bytes(wide)
		if len(run) == 0 {
			run = []byte("+")
		}
		data = append(data, run...)
		text = bytes.TrimPrefix(after, []byte("-"))
	}
}

// mailWordDecoder decodes the words of a header that are written as =?charset?q?text?=.
func (r *mailReader) mailWordDecoder() *mime.WordDecoder {
	return &mime.WordDecoder{CharsetReader: func(charset string, input io.Reader) (io.Reader, error) {
		data, err := io.ReadAll(input)
		charset, _, _ = strings.Cut(charset, "*") // a language may follow
		return strings.NewReader(r.mailDecode(data, charset)), err
	}}
}

// mailRawField takes bytes that have no place in a header to be in the charset of the mail's text.
func (r *mailReader) mailRawField(field, charset string) string {
	if utf8.ValidString(field) {
		return field
	}
	return r.mailDecode([]byte(field), charset)
}

// mailWords gives a header's text on one line.
func (r *mailReader) mailWords(field, charset string) string {
	field = r.mailRawField(field, charset)
	if decoded, err := r.mailWordDecoder().DecodeHeader(field); err == nil {
		field = decoded
	}
	return strings.Join(strings.Fields(strings.ToValidUTF8(field, "\ufffd")), " ")
}
