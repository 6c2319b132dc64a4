// Package rtf reads the Rich Text Format, as a file or as the text of a mail.
package rtf

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/html"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/textfile"
)

// Detect knows RTF also where it does not look like text: it may hold binary data, and Outlook ends it with a NUL.
func Detect(c reading.Clues) *reading.Format {
	if c.HasMagic(`{\rtf`) || c.TextStarts(`{\rtf`) {
		return reading.Large(Read)
	}
	return nil
}

// destination is where the text of a group goes.
type destination int

const (
	toBody destination = iota
	// toNowhere drops the text, and still heeds the control words.
	toNowhere
	toFontTable
	// toCollection gathers the text, to be used when its group ends.
	toCollection
	toHTMLTag
)

// state holds until the end of its group.
type state struct {
	destination destination
	collected   *strings.Builder
	font        int
	// fallbackSize is how many characters follow a \u, for programs without Unicode.
	fallbackSize            int
	shift                   body.Mark
	struck, hidden, deleted bool
	// notInHTML marks what Outlook adds to wrapped HTML, for programs that show RTF.
	notInHTML  bool
	tableDepth int
	list       *list
	listLevel  int
	field      *openField
	// atEnd runs when the group ends. Inner groups do not inherit it.
	atEnd func()
}

// reader reads RTF from start to end.
type reader struct {
	state
	r     *reading.Reading
	rest  []byte
	outer []state
	// isOptional is set after \*, which lets a reader skip a group that it does not know.
	isOptional bool
	letters    letters
	table      table
	lists      lists
	// rows are those so far, and draftRows all that a draft has found.
	rows, draftRows []*row
	// html collects the page of a mail that is HTML wrapped in RTF, and is otherwise nil.
	html                *strings.Builder
	footnotes           int
	hasText, hasPicture bool
}

// Read reads a file as RTF, whatever it looks like.
func Read(r *reading.Reading, file *io.SectionReader) error {
	data := make([]byte, file.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return err
	}
	// RTF is ASCII, but a script that writes it through PowerShell saves it as UTF-16.
	if !bytes.Contains(data[:min(len(data), reading.HeadSize)], []byte(`{\rtf`)) {
		text, err := textfile.Decode(data)
		if err != nil {
			return err
		}
		data = asciiRTF(text.Content)
	}
	data = data[max(bytes.IndexByte(data, '{'), 0):]
	p := newReader(r, data)
	// Which columns a wide cell spans shows only in the table's other rows.
	if bytes.Contains(data, []byte(`\cellx`)) {
		draft := newReader(r.Draft(), data)
		if err := draft.read(); err != nil {
			return err
		}
		p.draftRows = draft.rows
	}
	if err := p.read(); err != nil {
		return err
	}
	if p.html != nil {
		return html.ReadText(r, p.html.String())
	}
	if p.hasPicture && !p.hasText {
		r.Flaw(reading.PartlyRead, "it holds only pictures, and their text is not read")
	}
	return r.Check()
}

// asciiRTF writes each other character as RTF's own escape for it.
func asciiRTF(text string) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		if unit < utf8.RuneSelf {
			data = append(data, byte(unit))
		} else {
			data = fmt.Appendf(data, `{\uc0\u%d}`, int16(unit))
		}
	}
	return data
}

func newReader(r *reading.Reading, data []byte) *reader {
	return &reader{
		r: r, rest: data,
		state: state{fallbackSize: 1, font: defaultFont, field: &openField{}},
		lists: lists{
			isNeeded: !bytes.Contains(data, []byte(`\listtext`)),
			byID:     map[int]*list{},
			byNumber: map[int]*list{},
		},
		letters: letters{codePage: western, fonts: map[int]*fontEntry{}},
	}
}

func (p *reader) read() error {
	var previous byte
	for len(p.rest) > 0 {
		if err := p.r.Check(); err != nil {
			return err
		}
		c := p.take()
		switch c {
		case '{':
			if len(p.outer) >= body.MaxNesting {
				return body.ErrTooDeep
			}
			p.endRun()
			p.outer = append(p.outer, p.state)
			p.atEnd = nil
		case '}':
			p.endGroup()
		case '\\':
			p.control(previous == '{')
		case '\r', '\n', 0:
		default:
			p.addByte(c)
		}
		if c > ' ' {
			previous = c
		}
	}
	p.endRun()
	if len(p.outer) > 0 {
		p.r.Flaw(reading.PartlyRead, "it is cut off before its end")
	}
	for len(p.outer) > 0 {
		p.endGroup()
	}
	p.endRow()
	return p.r.Check()
}

// take gives the next byte, or 0 at the end.
func (p *reader) take() byte {
	if len(p.rest) == 0 {
		return 0
	}
	c := p.rest[0]
	p.rest = p.rest[1:]
	return c
}

func (p *reader) endGroup() {
	p.endRun()
	if len(p.outer) == 0 {
		return
	}
	atEnd := p.atEnd
	p.state = p.outer[len(p.outer)-1]
	p.outer = p.outer[:len(p.outer)-1]
	if atEnd != nil {
		atEnd()
	}
	// Some programs close the document too early and go on. Others leave stray bytes after it.
	if len(p.outer) == 0 && !bytes.Contains(p.rest[:min(len(p.rest), reading.HeadSize)], []byte(`\par`)) {
		p.rest = nil
	}
}

// control reads what follows a backslash.
func (p *reader) control(startsGroup bool) {
	if word, number, hasNumber := p.takeWord(); word != "" {
		p.flushBytes()
		switch {
		case word == "bin":
			p.skipBytes(number)
		case p.letters.fallbackLeft > 0 && word != "u" && symbol(word) != "":
			p.letters.fallbackLeft--
		default:
			p.letters.fallbackLeft = 0
			p.word(word, number, !hasNumber || number != 0)
		}
		p.isOptional = false
		return
	}
	switch c := p.take(); c {
	case '\'':
		if value, err := strconv.ParseUint(string(p.rest[:min(len(p.rest), 2)]), 16, 8); err == nil {
			p.skipBytes(2)
			p.addByte(byte(value))
		}
	case '\\', '{', '}':
		p.addByte(c)
	case '~':
		p.addByte(' ')
	case '_':
		p.addByte('-')
	case '*':
		p.isOptional = startsGroup
	case '\r', '\n':
		p.endRun()
		p.endParagraph()
	}
}

// takeWord reads a control word with its number, if one comes next.
func (p *reader) takeWord() (word string, number int, hasNumber bool) {
	end := 0
	for end < len(p.rest) && p.rest[end]|' ' >= 'a' && p.rest[end]|' ' <= 'z' {
		end++
	}
	if end == 0 {
		return "", 0, false
	}
	word = string(p.rest[:end])
	start := end
	for end < len(p.rest) && ((p.rest[end] >= '0' && p.rest[end] <= '9') || (end == start && p.rest[end] == '-')) {
		end++
	}
	hasNumber = end > start
	if hasNumber {
		value, _ := strconv.ParseInt(string(p.rest[start:end]), 10, 32) // one out of range gives the nearest
		number = int(value)
	}
	p.rest = bytes.TrimPrefix(p.rest[end:], []byte(" "))
	return word, number, hasNumber
}

func (p *reader) skipBytes(count int) { p.rest = p.rest[min(max(count, 0), len(p.rest)):] }

// skipGroup passes over the rest of the group, with any binary data in it.
func (p *reader) skipGroup() {
	for depth := 1; depth > 0; {
		next := bytes.IndexAny(p.rest, `{}\`)
		if next < 0 {
			p.rest = nil
			return
		}
		p.skipBytes(next)
		switch p.take() {
		case '{':
			depth++
		case '}':
			depth--
		default:
			if word, number, _ := p.takeWord(); word == "bin" {
				p.skipBytes(number)
			} else if word == "" {
				p.take()
			}
		}
	}
	p.endGroup()
}

// write sends text to the group's destination.
func (p *reader) write(text string) {
	switch {
	case p.destination == toHTMLTag:
		p.html.WriteString(text)
	case p.destination == toCollection:
		p.collected.WriteString(text)
	case p.destination == toFontTable:
		p.letters.nameFont(p.font, text)
	case p.destination != toBody || p.deleted:
	case p.html != nil:
		if !p.notInHTML {
			p.html.WriteString(strings.ReplaceAll(text, "<", "&lt;"))
		}
	default:
		p.hasText = p.hasText || strings.TrimSpace(text) != ""
		p.startText()
		p.r.Marked(p.mark(), text)
	}
}

func (p *reader) mark() body.Mark {
	switch {
	case p.hidden:
		return body.Hidden
	case p.struck:
		return body.Struck
	}
	return p.shift
}

// inBody reports whether what comes now is part of the document's own text.
func (p *reader) inBody() bool { return p.destination == toBody && !p.deleted && p.html == nil }
