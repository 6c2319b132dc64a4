package extract

import (
	"errors"
	"io"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
	"golang.org/x/net/html/charset"
)

// readHTML goes through the tokens and builds no tree, so nesting costs nothing.
func readHTML(r *reading, file *io.SectionReader) error {
	source, err := decodeText(file)
	if err != nil {
		return err
	}
	var decoded io.Reader = strings.NewReader(source.Content)
	// Bytes that are not Unicode are in the encoding that the page declares, if it declares one.
	if source.Guessed && strings.Contains(strings.ToLower(source.Content[:min(len(source.Content), 1024)]), "charset") {
		if decoded, err = charset.NewReader(io.NewSectionReader(file, 0, file.Size()), ""); err != nil {
			return err
		}
	}
	content, err := io.ReadAll(decoded)
	if err != nil {
		return err
	}
	return r.readHTMLText(string(content))
}

// readHTMLText reads HTML that is already decoded, such as the body of a mail.
func (r *reading) readHTMLText(source string) error {
	var text textBuffer
	tokens := html.NewTokenizer(strings.NewReader(source))
	hidden, preformatted := false, false
	for {
		switch kind := tokens.Next(); kind {
		case html.ErrorToken:
			if !errors.Is(tokens.Err(), io.EOF) {
				return tokens.Err()
			}
			return r.addPage(0, text.take())
		case html.TextToken:
			for line := range strings.Lines(string(tokens.Text())) {
				if hidden {
					break
				}
				if err := text.write(line); err != nil {
					return err
				}
				if preformatted && strings.HasSuffix(line, "\n") {
					text.separate("\n")
				}
			}
		case html.StartTagToken, html.EndTagToken, html.SelfClosingTagToken:
			name, _ := tokens.TagName()
			switch tag := atom.Lookup(name); tag {
			case atom.Script, atom.Style, atom.Noscript, atom.Iframe:
				hidden = kind == html.StartTagToken
			case atom.Td, atom.Th:
				text.separate("\t")
			case atom.A, atom.B, atom.I, atom.U, atom.S, atom.Em, atom.Strong, atom.Span, atom.Code, atom.Sub, atom.Sup,
				atom.Small, atom.Font, atom.Mark, atom.Abbr, atom.Tt, atom.Wbr, atom.Ins, atom.Del, atom.Var, atom.Kbd:
			case 0: // a custom element
				text.separate(" ")
			default:
				text.separate("\n")
				if tag == atom.Pre {
					preformatted = kind == html.StartTagToken
				}
			}
		}
	}
}
