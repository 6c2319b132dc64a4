package extract

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

const (
	mailIsEncrypted = "its content is encrypted"
	mailIsUUEncoded = "a uuencoded attachment is not read"
)

func (r *mailReader) mailPlainText(p *mailPart) string {
	text := r.mailDecode(r.mailContent(p), p.charset)
	if strings.EqualFold(p.parameters["format"], "flowed") {
		return mailUnflow(text, strings.EqualFold(p.parameters["delsp"], "yes"))
	}
	return text
}

// mailUnflow joins the lines that format=flowed has broken, which end in a space (RFC 3676).
func mailUnflow(text string, deleteSpace bool) string {
	var joined strings.Builder
	goesOn := false
	quotesBefore := ""
	for line := range strings.SplitSeq(text, "\n") {
		content := strings.TrimLeft(line, ">")
		quotes := line[:len(line)-len(content)]
		content = strings.TrimPrefix(content, " ")
		if !goesOn || quotes != quotesBefore {
			joined.WriteString("\n" + quotes)
			if quotes != "" {
				joined.WriteByte(' ')
			}
		}
		quotesBefore = quotes
		goesOn = strings.HasSuffix(content, " ") && content != "-- "
		if goesOn && deleteSpace {
			content = strings.TrimSuffix(content, " ")
		}
		joined.WriteString(content)
	}
	return joined.String()
}

// writeMailText leaves out the blocks of code that PGP and old mail programs put among the words.
func (r *mailReader) writeMailText(text string) {
	var words strings.Builder
	blockEnd := ""
	for line := range strings.Lines(text) {
		trimmed := strings.TrimSpace(line)
		switch {
		case blockEnd != "":
			if strings.HasPrefix(trimmed, blockEnd) {
				blockEnd = ""
			}
		case trimmed == "-----BEGIN PGP MESSAGE-----":
			r.flaw(PartlyRead, mailIsEncrypted)
			blockEnd = "-----END PGP"
		case trimmed == "-----BEGIN PGP SIGNATURE-----":
			blockEnd = "-----END PGP"
		case strings.HasPrefix(line, "begin 644 ") || strings.HasPrefix(line, "begin 666 ") || strings.HasPrefix(line, "begin 600 "):
			r.flaw(PartlyRead, mailIsUUEncoded)
			blockEnd = "end"
		default:
			words.WriteString(line)
		}
	}
	if blockEnd != "" {
		r.flaw(PartlyRead, "a block of code in it has no end")
	}
	text = strings.TrimRightFunc(strings.TrimLeft(words.String(), "\n"), unicode.IsSpace)
	if text != "" {
		r.endParagraph()
		r.verbatim(withoutBase64(text))
		r.endParagraph()
	}
}

// mailHTML decodes a page. The charset that the mail gives it counts before the page's own.
func (r *mailReader) mailHTML(data []byte, declared string) string {
	head := bytes.ToLower(data[:min(len(data), headSize)])
	isUnicode := utf8.Valid(data) && !bytes.Contains(data, []byte("\x1b$")) // ISO-2022-JP passes for ASCII
	if declared == "" && !isUnicode {
		if _, rest, found := bytes.Cut(head, []byte("charset=")); found {
			label := bytes.TrimLeft(rest, `"' `)
			declared = string(label[:max(bytes.IndexAny(label, `"'; />`), 0)])
		}
	}
	return r.mailDecode(data, declared)
}

func (r *mailReader) readMailHTML(source string) error {
	return r.readMailBody(func() error { return readHTMLText(r.reading, source) })
}

// readMailBody makes a flaw of a body that cannot be read, so that the attachments still are.
func (r *mailReader) readMailBody(read func() error) error {
	openBefore := r.openCount()
	r.endParagraph()
	if err := read(); err != nil {
		r.flaw(PartlyRead, "its text is not read in full: %v", err)
	}
	r.closeDownTo(openBefore)
	r.endParagraph()
	return r.check()
}

// mailHTMLSaysMore reports that the plain version of a mail is a stub, or has lost
// what gives the words their meaning: a table, list numbers, struck text or a superscript.
func mailHTMLSaysMore(source, plainText string) bool {
	tokens := html.NewTokenizer(strings.NewReader(source))
	letters := 0
	isCode := false
	for {
		switch kind := tokens.Next(); kind {
		case html.ErrorToken:
			return letters > 2*mailLetters(plainText) || (letters > 0 && mailIsStub(plainText) && !strings.Contains(source, strings.TrimSpace(plainText)))
		case html.TextToken:
			if !isCode {
				letters += mailLetters(string(tokens.Text()))
			}
		default:
			if bytes.Contains(tokens.Raw(), []byte("line-through")) {
				return true
			}
			name, _ := tokens.TagName()
			tag := atom.Lookup(name)
			isCode = kind == html.StartTagToken && (tag == atom.Style || tag == atom.Script || tag == atom.Title)
			switch tag {
			case atom.Table, atom.Ol, atom.S, atom.Strike, atom.Del, atom.Sup:
				return true
			}
		}
	}
}

// mailIsStub reports a short text that sends its reader to the HTML version.
func mailIsStub(text string) bool {
	const longestStub = 400
	return len(text) <= longestStub && (strings.Contains(strings.ToLower(text), "html") || strings.Contains(strings.ToLower(text), "browser"))
}

func mailLetters(text string) int {
	count := 0
	for _, c := range text {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			count++
		}
	}
	return count
}
