package mail

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	nethtml "golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"unique-cli/internal/extract/html"
	"unique-cli/internal/extract/reading"
)

const (
	isEncrypted = "its content is encrypted"
	isUUEncoded = "a uuencoded attachment is not read"
)

func (r *reader) plainText(p *part) string {
	text := r.decode(r.content(p), p.charset)
	if strings.EqualFold(p.parameters["format"], "flowed") {
		return unflow(text, strings.EqualFold(p.parameters["delsp"], "yes"))
	}
	return text
}

// unflow joins the lines that format=flowed has broken, which end in a space (RFC 3676).
func unflow(text string, deleteSpace bool) string {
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

// writeText leaves out the blocks of code that PGP and old mail programs put among the words.
func (r *reader) writeText(text string) {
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
			r.Flaw(reading.PartlyRead, isEncrypted)
			blockEnd = "-----END PGP"
		case trimmed == "-----BEGIN PGP SIGNATURE-----":
			blockEnd = "-----END PGP"
		case strings.HasPrefix(line, "begin 644 ") || strings.HasPrefix(line, "begin 666 ") || strings.HasPrefix(line, "begin 600 "):
			r.Flaw(reading.PartlyRead, isUUEncoded)
			blockEnd = "end"
		default:
			words.WriteString(line)
		}
	}
	if blockEnd != "" {
		r.Flaw(reading.PartlyRead, "a block of code in it has no end")
	}
	text = strings.TrimRightFunc(strings.TrimLeft(words.String(), "\n"), unicode.IsSpace)
	if text != "" {
		r.EndParagraph()
		r.Verbatim(r.WithoutBase64(text))
		r.EndParagraph()
	}
}

// html decodes a page. The charset that the mail gives it counts before the page's own.
func (r *reader) html(data []byte, declared string) string {
	head := bytes.ToLower(data[:min(len(data), reading.HeadSize)])
	isUnicode := utf8.Valid(data) && !bytes.Contains(data, []byte("\x1b$")) // ISO-2022-JP passes for ASCII
	if declared == "" && !isUnicode {
		if _, rest, found := bytes.Cut(head, []byte("charset=")); found {
			label := bytes.TrimLeft(rest, `"' `)
			declared = string(label[:max(bytes.IndexAny(label, `"'; />`), 0)])
		}
	}
	return r.decode(data, declared)
}

func (r *reader) readHTML(source string) error {
	return r.readOrFlaw(func() error { return html.ReadText(r.Reading, source) })
}

// readOrFlaw makes a flaw of a body that cannot be read, so that the attachments still are.
func (r *reader) readOrFlaw(read func() error) error {
	openBefore := r.OpenCount()
	r.EndParagraph()
	if err := read(); err != nil {
		r.Flaw(reading.PartlyRead, "its text is not read in full: %v", err)
	}
	r.CloseDownTo(openBefore)
	r.EndParagraph()
	return r.Check()
}

// htmlSaysMore reports that the plain version of a mail is a stub, or has lost
// what gives the words their meaning: a table, list numbers, struck text or a superscript.
func htmlSaysMore(source, plainText string) bool {
	tokens := nethtml.NewTokenizer(strings.NewReader(source))
	letters := 0
	isCode := false
	for {
		switch kind := tokens.Next(); kind {
		case nethtml.ErrorToken:
			return letters > 2*countLetters(plainText) || (letters > 0 && isStub(plainText) && !strings.Contains(source, strings.TrimSpace(plainText)))
		case nethtml.TextToken:
			if !isCode {
				letters += countLetters(string(tokens.Text()))
			}
		default:
			if bytes.Contains(tokens.Raw(), []byte("line-through")) {
				return true
			}
			name, _ := tokens.TagName()
			tag := atom.Lookup(name)
			isCode = kind == nethtml.StartTagToken && (tag == atom.Style || tag == atom.Script || tag == atom.Title)
			switch tag {
			case atom.Table, atom.Ol, atom.S, atom.Strike, atom.Del, atom.Sup:
				return true
			}
		}
	}
}

// isStub reports a short text that sends its reader to the HTML version.
func isStub(text string) bool {
	const longestStub = 400
	return len(text) <= longestStub && (strings.Contains(strings.ToLower(text), "html") || strings.Contains(strings.ToLower(text), "browser"))
}

func countLetters(text string) int {
	count := 0
	for _, c := range text {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			count++
		}
	}
	return count
}
