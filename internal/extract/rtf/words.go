package rtf

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/reading"
)

// word heeds a control word. IsOn is false for a switch such as \strike0.
func (p *reader) word(word string, number int, isOn bool) {
	if symbol := symbol(word); symbol != "" {
		p.write(symbol)
		return
	}
	isKnown := p.listWord(word, number) || p.formatWord(word, number, isOn) || p.letterWord(word, number) || p.tableWord(word, number) ||
		p.groupWord(word) || p.fieldWord(word, number)
	if !isKnown && p.isOptional {
		p.skipGroup()
	}
}

func (p *reader) formatWord(word string, number int, isOn bool) bool {
	switch word {
	case "par", "sect", "page", "column":
		p.endParagraph()
	case "dropcapt":
		p.table.isDropCap = number > 0
	case "line":
		p.separate(p.r.LineBreak)
	case "tab":
		if p.tableDepth > 0 { // there it would pass for a table within the cell
			p.separate(p.r.Space)
		} else {
			p.separate(p.r.Tab)
		}
	case "plain":
		p.font = defaultFont
		p.shift = body.Plain
		p.struck = false
		p.hidden = false
		p.deleted = false
	case "strike", "striked":
		p.struck = isOn
	case "v":
		p.hidden = isOn
	case "deleted", "mvfrom":
		p.deleted = isOn
	case "super", "up":
		p.setShift(body.Superscript, isOn)
	case "sub", "dn":
		p.setShift(body.Subscript, isOn)
	case "nosupersub":
		p.shift = body.Plain
	case "uc":
		p.fallbackSize = number
	case "fromhtml":
		if p.html == nil {
			p.html = &strings.Builder{}
		}
	case "htmlrtf":
		p.notInHTML = isOn
	default:
		return false
	}
	return true
}

func (p *reader) setShift(to body.Mark, isOn bool) {
	p.shift = body.Plain
	if isOn {
		p.shift = to
	}
}

func (p *reader) endParagraph() {
	if p.table.isDropCap {
		p.table.isDropCap = false
		return
	}
	p.table.listNumber = ""
	p.table.inParagraph = false
	p.separate(p.r.EndParagraph)
}

func (p *reader) separate(inBody func()) {
	if p.inBody() {
		inBody()
	} else {
		p.write("\n")
	}
}

// groupWord heeds the words that say what their group is.
func (p *reader) groupWord(word string) bool {
	switch word {
	case "colortbl", "stylesheet", "info", "listtable", "listoverridetable", "revtbl", "filetbl", "pn", "sp", "xe", "tc", "txe",
		"ftnsep", "ftnsepc", "ftncn", "aftnsep", "aftnsepc", "aftncn", "objdata",
		"nonshppict", "shprslt", "nonesttables": // these three repeat something for older programs
		p.skipGroup()
	case "pict":
		p.hasPicture = true
		p.skipGroup()
	case "shppict", "shpinst", "do", "nesttableprops", "moMath":
	case "mmath":
		p.write(" ")
	case "fonttbl":
		p.destination = toFontTable
	case "upr": // the text without Unicode, and then in \ud with it
		if p.destination == toBody {
			p.destination = toNowhere
		}
	case "ud":
		p.destination = toBody
	case "htmltag":
		if p.html == nil {
			return false
		}
		p.destination = toHTMLTag
		p.font = documentFont
	case "objemb":
		p.r.Flaw(reading.PartlyRead, "an embedded object is not read")
	case "listtext", "pntext":
		p.startListNumber()
	default:
		return p.noteWord(word)
	}
	return true
}

func (p *reader) noteWord(word string) bool {
	switch word {
	case "header", "headerl", "headerr", "headerf":
		p.startNote("header")
	case "footer", "footerl", "footerr", "footerf":
		p.startNote("footer")
	case "annotation":
		p.hidden = false // Word hides the comment's anchor
		p.startNote("comment")
	case "shptxt", "dptxbxtext":
		p.startNote("text box")
	case "chftn":
		if p.inBody() && !p.table.isInNote {
			p.footnotes++
			p.table.awaitsFootnote = true
			p.startText()
			p.r.NoteReference(strconv.Itoa(p.footnotes))
		}
	case "footnote":
		label := "footnote"
		if p.table.awaitsFootnote { // otherwise it has a mark of its own, which its text repeats
			label += " " + strconv.Itoa(p.footnotes)
		}
		p.table.awaitsFootnote = false
		p.startNote(label)
	default:
		return false
	}
	return true
}

// StartNote makes a note of the rest of the group. It may have tables of its own.
func (p *reader) startNote(label string) {
	if !p.inBody() {
		p.skipGroup()
		return
	}
	if p.atEnd != nil {
		return
	}
	outer := p.table
	p.table = table{isInNote: true}
	p.tableDepth = 0
	p.list = nil
	p.shift = body.Plain
	p.r.StartNote(label)
	p.atEnd = func() {
		p.endRow()
		p.r.EndNote()
		p.table = outer
	}
}

// collect hands the text of the group to use, when the group ends.
func (p *reader) collect(use func(text string)) {
	if p.atEnd != nil || p.deleted {
		return
	}
	collected := &strings.Builder{}
	p.destination = toCollection
	p.collected = collected
	p.atEnd = func() { use(collected.String()) }
}

// startListNumber takes the number that is stored with each paragraph of a list. It comes before the
// paragraph says whether it is in a table, so it waits for the paragraph's text.
func (p *reader) startListNumber() {
	p.collect(func(number string) { p.table.listNumber = strings.TrimSpace(number) })
}

// startText is called before anything is added to the body.
func (p *reader) startText() {
	p.enterCell(p.tableDepth)
	number := p.table.listNumber
	if !p.table.inParagraph {
		number = cmp.Or(number, p.list.next(p.listLevel))
	}
	p.table.inParagraph = true
	if number == "" {
		return
	}
	p.table.listNumber = ""
	first, size := utf8.DecodeRuneInString(number)
	if number == "o" || (size == len(number) && !unicode.IsLetter(first) && !unicode.IsNumber(first) && !strings.ContainsRune("☐☒", first)) {
		p.r.Bullet()
	} else {
		p.r.ListNumber(number)
	}
}
