// Package html reads HTML as a browser shows it, also where it is the text of a mail or a chapter of a
// book.
package html

import (
	"bytes"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding"

	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/text/textfile"
)

// Detect knows a page by its name or its first tags. Markdown and plain text may start with a tag too.
func Detect(c reading.Clues) *reading.Format {
	isProse := c.MimeType == mimetype.Markdown || c.MimeType == mimetype.Text
	switch {
	case c.IsText && c.MimeType == mimetype.HTML, c.TextStarts("<!doctype html", "<html"), c.TextStarts("<") && !isProse && strings.Contains(c.Text, "<html"):
		return reading.Textual(Read)
	case !isProse && c.MimeType != mimetype.XML && c.TextStarts("<table", "<meta", "<head", "<body", "<div", "<style", "<p>", "<h1"):
		return reading.Textual(Read)
	}
	return nil
}

// Read reads a file as HTML, whatever it looks like.
func Read(r *reading.Reading, file *io.SectionReader) error {
	data := make([]byte, file.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return err
	}
	source, err := Decode(r, data)
	if err != nil {
		return err
	}
	return ReadText(r, source)
}

// ReadText reads HTML that is already decoded, such as the body of a mail.
func ReadText(r *reading.Reading, source string) error {
	page := newPage(r, &Styles{})
	if err := page.read(source); err != nil {
		return err
	}
	switch {
	case page.hasFrames:
		r.Flaw(reading.PartlyRead, "it shows other files in frames, and their text is not part of it")
	case page.isOnlyPicture():
		r.Flaw(reading.PartlyRead, "the page holds only pictures, and their text is not read")
	}
	return nil
}

// ReadChapter reads a decoded chapter of a book, whose style sheets are in shared.
func ReadChapter(r *reading.Reading, source string, shared *Styles) (isOnlyPicture bool, err error) {
	// A chapter's own rules must not hide the text of the next.
	page := newPage(r, &Styles{shared: shared, count: shared.count})
	err = page.read(source)
	return page.isOnlyPicture(), err
}

// Decode trusts bytes that are Unicode over a declaration, which often outlives a conversion.
func Decode(r *reading.Reading, data []byte) (string, error) {
	text, err := textfile.Decode(data)
	hasEscapes := bytes.Contains(data, []byte("\x1b$")) // ISO-2022-JP passes for ASCII
	if err == nil && !text.Guessed && !hasEscapes {
		return text.Content, nil
	}
	declared, name := declaredEncoding(data)
	if declared == nil || strings.HasPrefix(name, "utf-") || name == "replacement" {
		if name == "utf-8" && isMostlyUTF8(data) {
			return strings.ToValidUTF8(string(data), "\ufffd"), nil
		}
		return r.Decode(data)
	}
	decoded, err := declared.NewDecoder().Bytes(data)
	return string(decoded), err
}

// isMostlyUTF8 tells a page with a few stray bytes from one whose declaration is wrong.
func isMostlyUTF8(data []byte) bool {
	balance := 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}

// declaredEncoding gives the first known encoding in an XML declaration or a meta tag, however late.
func declaredEncoding(data []byte) (encoding.Encoding, string) {
	tokens := html.NewTokenizer(bytes.NewReader(data))
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		if kind == html.TextToken {
			continue
		}
		tag := tag(tokens.Token())
		label := ""
		switch {
		case kind == html.CommentToken && strings.HasPrefix(tag.Data, "?xml"):
			label = parameter(tag.Data, "encoding")
		case tag.Data == "meta" && tag.has("charset"):
			label = tag.get("charset")
		case tag.Data == "meta" && tag.keyword("http-equiv") == "content-type":
			label = parameter(tag.keyword("content"), "charset")
		}
		if declared, name := charset.Lookup(label); declared != nil {
			return declared, name
		}
	}
	return nil, ""
}

// parameter finds name=value in text, with or without quotes.
func parameter(text, name string) string {
	_, value, _ := strings.Cut(text, name)
	value = strings.TrimLeft(value, `="' `)
	if end := strings.IndexAny(value, `"'; ?`); end >= 0 {
		return value[:end]
	}
	return value
}

// tag is a tag with its attributes.
type tag html.Token

func (t tag) lookup(name string) (string, bool) {
	for _, attr := range t.Attr {
		if attr.Key == name {
			return attr.Val, true
		}
	}
	return "", false
}

func (t tag) has(name string) bool {
	_, found := t.lookup(name)
	return found
}

func (t tag) get(name string) string {
	value, _ := t.lookup(name)
	return strings.TrimSpace(value)
}

// keyword gives an attribute whose case does not matter.
func (t tag) keyword(name string) string { return strings.ToLower(t.get(name)) }

func (t tag) number(name string, fallback int) int {
	if number, err := strconv.ParseInt(t.get(name), 10, 32); err == nil {
		return int(number)
	}
	return fallback
}
