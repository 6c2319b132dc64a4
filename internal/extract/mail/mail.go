// Package mail reads mails with their attachments: MIME, mailboxes, saved web pages and Outlook's .msg
// files.
package mail

import (
	"bytes"
	"cmp"
	"io"
	"iter"
	"strings"

	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/text/textfile"
)

// Detect knows Outlook's files by their streams, and other mail by its header.
func Detect(c reading.Clues) *reading.Format {
	switch {
	case c.HasStream("__substg1.0_"):
		return reading.Large(func(r *reading.Reading, file *io.SectionReader) error { return (&reader{r}).readMSG(file) })
	case isMail(c.MimeType, c.Text):
		return reading.Large(func(r *reading.Reading, file *io.SectionReader) error { return (&reader{r}).readMIME(file) })
	}
	return nil
}

// isMail reports a header as mail programs and browsers write it. A note that merely starts with "From:" is none.
func isMail(mimeType, start string) bool {
	header, _, _ := strings.Cut(start, "\n\n")
	firstLine, _, _ := strings.Cut(header, "\n")
	name, _, isField := strings.Cut(firstLine, ":")
	if !strings.HasPrefix(firstLine, "from ") && (!isField || name == "" || strings.ContainsAny(name, " <#")) {
		return false
	}
	has := func(field string) bool { return strings.Contains("\n"+header, "\n"+field+":") }
	wasSent := has("received") || has("message-id") || (strings.HasPrefix(firstLine, "from ") && isField)
	return mimeType == mimetype.Mail || mimeType == mimetype.MHTML || has("mime-version") || (wasSent && has("from"))
}

// reader has the steps of reading a mail, which MIME and Outlook's files share.
type reader struct{ *reading.Reading }

// mailboxSeparator starts the line before each mail of an mbox file.
const mailboxSeparator = "From "

// readMIME reads a mail, a mailbox, or a web page that was saved in the form of a mail.
func (r *reader) readMIME(file *io.SectionReader) error {
	data := make([]byte, file.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return err
	}
	data = bytes.TrimLeft(asSent(data), "\ufeff \t\r\n")
	if !bytes.HasPrefix(data, []byte(mailboxSeparator)) {
		return r.readMessage(data, true)
	}
	number := 0
	for message, isLast := range mailboxMessages(data) {
		number++
		isAlone := isLast && number == 1
		if !isAlone {
			r.Page(number)
		}
		if err := r.readMessage(message, isAlone); err != nil {
			return err
		}
	}
	return nil
}

// asSent undoes what an editor may have done to a mail: UTF-16, or lines that end in CR alone.
func asSent(data []byte) []byte {
	if bytes.IndexByte(data[:min(len(data), 8)], 0) >= 0 {
		if text, err := textfile.Decode(data); err == nil {
			return []byte(text.Content)
		}
	}
	if !bytes.Contains(data, []byte("\n")) {
		return bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	return data
}

// mailboxMessages gives each mail, and whether it is the last.
func mailboxMessages(data []byte) iter.Seq2[[]byte, bool] {
	return func(yield func([]byte, bool) bool) {
		var message []byte
		offset := 0
		for line := range bytes.Lines(data) {
			offset += len(line)
			// A sentence may start with "From" too, but it has no time of day with a header field after it.
			isSeparator := bytes.HasPrefix(line, []byte(mailboxSeparator)) && bytes.Contains(line, []byte(":")) && startsMailField(data[offset:])
			switch {
			case offset == len(line):
			case isSeparator:
				if !yield(message, false) {
					return
				}
				message = nil
			case line[0] == '>' && bytes.HasPrefix(bytes.TrimLeft(line, ">"), []byte(mailboxSeparator)):
				message = append(message, line[1:]...)
			default:
				message = append(message, line...)
			}
		}
		yield(message, true)
	}
}

// readMessage takes metadata only from a mail that is alone in its file.
func (r *reader) readMessage(data []byte, isAlone bool) error {
	message := r.parseMessage(data)
	if message.isSavedPage() {
		return r.readSavedPage(message)
	}
	heading := r.headingOf(message)
	if isAlone {
		r.setMetadata(heading)
	}
	r.writeHeading(heading)
	return r.readPart(message, true)
}

// isSavedPage tells a browser's .mhtml, which is from no address and to none, from a mail.
func (p *part) isSavedPage() bool {
	isAddressed := strings.Contains(p.field("from"), "@") || p.field("to") != "" || p.field("cc") != "" || p.field("received") != ""
	return !isAddressed && (p.mimeType == mimetype.MHTML || p.mimeType == mimetype.HTML) && p.find(mimetype.HTML) != nil
}

// readSavedPage reads the page and its frames, and none of the files that only dress it.
func (r *reader) readSavedPage(p *part) error {
	if p.mimeType == mimetype.HTML {
		return r.readHTML(r.html(r.content(p), p.charset))
	}
	for _, part := range p.parts {
		if err := r.readSavedPage(part); err != nil {
			return err
		}
	}
	return r.Check()
}

// readPart leaves out the mail's own text unless withText is set, since
// a version of the text that we pass over may still hold attachments.
func (r *reader) readPart(p *part, withText bool) error {
	switch {
	case p.mimeType == "multipart/encrypted":
		r.Flaw(reading.PartlyRead, isEncrypted)
	case len(p.parts) > 0:
		return r.readParts(p, withText)
	case !p.isText():
		return r.readAttachedFile(attachment{
			name: r.words(p.name, p.charset), mimeType: p.mimeType, charset: p.charset,
			data: r.content(p), isInline: p.isInline,
		})
	case !withText:
	case p.mimeType == mimetype.HTML:
		return r.readHTML(r.html(r.content(p), p.charset))
	default:
		r.writeText(r.plainText(p))
	}
	return r.Check()
}

func (r *reader) readParts(p *part, withText bool) error {
	var chosen *part
	if p.mimeType == "multipart/alternative" {
		chosen = r.bestVersion(p.parts)
	}
	for _, part := range p.parts {
		if err := r.readPart(part, withText && (chosen == nil || part == chosen)); err != nil {
			return err
		}
	}
	return nil
}

// bestVersion picks one of the parts that say the same.
func (r *reader) bestVersion(versions []*part) *part {
	var simple, rich *part
	for _, version := range versions {
		if version.find(mimetype.HTML) != nil {
			rich = version
		} else if simple == nil && version.find(mimetype.Text) != nil {
			simple = version
		}
	}
	if simple == nil || rich == nil {
		return cmp.Or(simple, rich)
	}
	// What is wrong with a version matters only if it is chosen, and is then found again.
	page := rich.find(mimetype.HTML)
	var saysMore bool
	r.WithoutFlaws(func() {
		saysMore = htmlSaysMore(r.html(r.content(page), page.charset), r.plainText(simple.find(mimetype.Text)))
	})
	if saysMore {
		return rich
	}
	return simple
}
