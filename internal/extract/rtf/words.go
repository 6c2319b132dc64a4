package extract

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// word heeds a control word. isOn is false for a switch such as \strike0.
func (p *rtfReader) word(word string, number int, isOn bool) {
	if symbol := rtfSymbol(word); symbol != "" {
		p.write(symbol)
		return
	}
	isKnown := p.listWord(word, number) || p.formatWord(word, number, isOn) || p.letterWord(word, number) || p.tableWord(word, number) ||
		p.groupWord(word) || p.fieldWord(word, number)
	if !isKnown && p.isOptional {
		p.skipGroup()
	}
}

func (p *rtfReader) formatWord(word string, number int, isOn bool) bool {
	switch word {
	case "par", "sect", "page", "column":
		p.endParagraph()
	case "line":
		p.separate(p.r.lineBreak)
	case "tab":
		if p.tableDepth > 0 { // there it would pass for a table within the cell
			p.separate(p.r.space)
		} else {
			p.separate(p.r.tab)
		}
	case "plain":
		p.font = rtfDefaultFont
		p.shift = plain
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
		p.setShift(superscript, isOn)
	case "sub", "dn":
		p.setShift(subscript, isOn)
	case "nosupersub":
		p.shift = plain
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

func (p *rtfReader) setShift(to mark, isOn bool) {
	p.shift = plain
	if isOn {
		p.shift = to
	}
}

func (p *rtfReader) endParagraph() {
	p.table.listNumber = ""
	p.table.inParagraph = false
	p.separate(p.r.endParagraph)
}

func (p *rtfReader) separate(inBody func()) {
	if p.inBody() {
		inBody()
	} else {
		p.write("\n")
	}
}

// groupWord heeds the words that say what their group is.
func (p *rtfReader) groupWord(word string) bool {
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
		p.destination = rtfFontTable
	case "upr": // the text without Unicode, and then in \ud with it
		if p.destination == rtfBody {
			p.destination = rtfSilent
		}
	case "ud":
		p.destination = rtfBody
	case "htmltag":
		if p.html == nil {
			return false
		}
		p.destination = rtfHTMLTag
		p.font = rtfDocumentFont
	case "objemb":
		p.r.flaw(PartlyRead, "an embedded object is not read")
	case "listtext", "pntext":
		p.startListNumber()
	default:
		return p.noteWord(word)
	}
	return true
}

func (p *rtfReader) noteWord(word string) bool {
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
			p.r.noteReference(strconv.Itoa(p.footnotes))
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

// startNote makes a note of the rest of the group. It may have tables of its own.
func (p *rtfReader) startNote(label string) {
	if !p.inBody() {
		p.skipGroup()
		return
	}
	if p.atEnd != nil {
		return
	}
	outer := p.table
	p.table = rtfTable{isInNote: true}
	p.tableDepth = 0
	p.list = nil
	p.shift = plain
	p.r.startNote(label)
	p.atEnd = func() {
		p.endRow()
		p.r.endNote()
		p.table = outer
	}
}

// collect hands the text of the group to use, when the group ends.
func (p *rtfReader) collect(use func(text string)) {
	if p.atEnd != nil || p.deleted {
		return
	}
	collected := &strings.Builder{}
	p.destination = rtfCollected
	p.collected = collected
	p.atEnd = func() { use(collected.String()) }
}

// startListNumber takes the number that is stored with each paragraph of a list. It comes before the
// paragraph says whether it is in a table, so it waits for the paragraph's text.
func (p *rtfReader) startListNumber() {
	p.collect(func(number string) { p.table.listNumber = strings.TrimSpace(number) })
}

// startText is called before anything is added to the body.
func (p *rtfReader) startText() {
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
		p.r.bullet()
	} else {
		p.r.listNumber(number)
	}
}
