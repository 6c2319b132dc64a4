package extract

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// docxStory reads one flow of text: the body, a header, a note or a text box.
type docxStory struct {
	*officePart
	doc    *docxReader
	isBody bool
	// paragraphStyle and run are the formats that apply at present.
	paragraphStyle, run docxFormat
	// joinsNext is set after a paragraph whose end has been deleted.
	joinsNext bool
	// anchored are the text boxes, charts and objects that wait for the end of their paragraph.
	anchored []docxAnchored
	fields   docxFields
	sheet    docxSheet
	// pendingBox is the checkbox control whose sign comes next.
	pendingBox *officeNode
	// inPlaceholder is set within a control that shows its prompt.
	inPlaceholder bool
	prompt        strings.Builder
}

func (d *docxReader) newStory(part *officePart) *docxStory {
	return &docxStory{officePart: part, doc: d}
}

func (s *docxStory) readPart(name string) error {
	err := s.walkTrees(name, []string{"document", "body", "tbl"}, func(n *officeNode) error {
		s.element(n)
		s.writeAnchored()
		return s.check()
	})
	if s.fields.inCode > 0 {
		s.flaw(PartlyRead, "a field has no end, so the values of later fields may be missing")
	}
	return err
}

func (s *docxStory) elements(parent *officeNode) {
	for _, n := range parent.children() {
		if s.check() != nil {
			return
		}
		s.element(n)
	}
}

// element reads the structure of the text. Insertions, links and other wrappers give what they hold.
func (s *docxStory) element(n *officeNode) {
	switch n.name() {
	case "p":
		s.paragraph(n)
	case "r":
		outer := s.run
		s.run = s.doc.styles.ofRun(n.child("rPr"), s.paragraphStyle)
		s.runContent(n)
		s.run = outer
	case "tr":
		s.row(n)
	case "tc":
		s.tableCell(n)
	case "sdt":
		s.control(n)
	case "del", "moveFrom":
		s.deleted(n)
	case "altChunk":
		s.sheet.hasContent = true
		s.follow(linkID(n.StartElement), s.embedObject)
	case "subDoc":
		s.flaw(PartlyRead, "a subdocument is kept in another file")
	case "pPr", "rPr", "tblPr", "tblPrEx", "trPr", "tcPr", "sectPr", "background":
	default:
		if !s.inline(n) {
			s.elements(n)
		}
	}
}

func (s *docxStory) runContent(run *officeNode) {
	for _, n := range run.children() {
		if s.check() != nil {
			return
		}
		// The text after such a reference is its mark, which the reference has written.
		if officeTrue(n.attr("customMarkFollows")) && run.hasText() {
			s.reference(n, strings.TrimSpace(officeSymbols(s.run.font, run.plainText())))
			return
		}
		s.element(n)
	}
}

// inline reads what stands within a line, and reports whether n is such.
func (s *docxStory) inline(n *officeNode) bool {
	switch n.name() {
	case "t":
		s.write(officeSymbols(s.run.font, n.content()))
	case "sym", "symEx":
		if code, err := strconv.ParseInt(n.attr("char"), 16, 32); err == nil {
			s.write(officeSymbols(n.attr("font"), string(rune(code))))
		}
	case "noBreakHyphen":
		s.write("-")
	case "tab", "ptab":
		s.tab()
	case "br", "cr":
		s.lineBreak()
		if n.attr("type") == "page" {
			s.endSheet()
		}
	case "lastRenderedPageBreak":
		s.endSheet()
	case "oMath":
		s.space()
		s.write(officeMath(n))
		s.space()
	case "ruby":
		s.elements(n.child("rubyBase"))
		s.note("phonetic guide", n.child("rt").plainText())
	case "fldChar":
		s.fieldMark(n)
	case "instrText":
		s.fields.addCode(n.content())
	case "footnoteReference", "endnoteReference", "commentReference":
		s.reference(n, "")
	case "drawing", "pict", "object":
		s.anchor(n)
	default:
		return false
	}
	return true
}

func (s *docxStory) write(text string) {
	if s.fields.hideText() {
		return
	}
	s.sheet.hasContent = s.sheet.hasContent || strings.TrimSpace(text) != ""
	switch {
	case s.pendingBox != nil:
		_, signSize := utf8.DecodeRuneInString(text)
		s.writePendingBox()
		s.marked(s.run.mark(), text[signSize:])
	case s.inPlaceholder:
		s.space()
		s.prompt.WriteString(text)
	default:
		s.marked(s.run.mark(), text)
	}
}

func (s *docxStory) paragraph(n *officeNode) {
	properties := n.child("pPr")
	end := properties.child("rPr")
	style := cmp.Or(properties.child("pStyle").val(), s.doc.styles.usual)
	s.paragraphStyle = s.doc.styles.format(style)
	isEndDeleted := end.child("del") != nil || end.child("moveFrom") != nil
	endsSection := properties.child("sectPr") != nil
	if properties.child("pageBreakBefore").isOn() {
		s.endSheet()
	}
	if !s.joinsNext {
		s.endParagraph()
	}
	// A paragraph that is deleted whole, or is only a section's break, takes no number.
	isVoid := (isEndDeleted || endsSection) && !docxKeepsText(n)
	if !s.joinsNext && !isVoid {
		s.number(properties, style)
	}
	s.elements(n)
	s.writePrompt()
	s.fields.endParagraph()
	s.joinsNext = isEndDeleted && (s.joinsNext || !isVoid)
	if !s.joinsNext {
		s.endParagraph()
		s.writeAnchored()
	}
	if endsSection {
		s.endSheet()
	}
}

// docxKeepsText reports whether any text is left once the tracked changes are accepted.
func docxKeepsText(n *officeNode) bool {
	if n.name() == "del" || n.name() == "moveFrom" {
		return false
	}
	for _, kid := range n.children() {
		if docxKeepsText(kid) {
			return true
		}
	}
	return n.name() == "t" && n.content() != ""
}

func (s *docxStory) number(properties *officeNode, style string) {
	level, number := s.doc.numbering.next(docxFormatOf(nil, properties).over(s.paragraphStyle), style, s.doc.styles)
	if level == nil {
		return
	}
	// A number is formatted like the end of its paragraph.
	switch m := s.doc.styles.ofRun(properties.child("rPr"), s.paragraphStyle).mark(); {
	case level.format == "bullet":
		s.officeBullet(level.font, level.pattern)
	case m == struck || m == hidden:
		s.marked(m, number)
		s.space()
	default:
		s.listNumber(number)
	}
}

func (s *docxStory) row(n *officeNode) {
	properties := n.child("trPr")
	if properties.child("del") != nil {
		s.deleted(n)
		return
	}
	s.joinsNext = false
	s.startRow()
	s.skipCells(properties.child("gridBefore").number("val", 0))
	s.elements(n)
	s.endRow()
}

// tableCell needs no care for a cell that is merged with the one above: Word keeps it, empty.
func (s *docxStory) tableCell(n *officeNode) {
	properties := n.child("tcPr")
	merge := properties.child("vMerge")
	isCovered := merge != nil && merge.val() != "restart" && !n.hasText()
	s.startCell()
	switch {
	case properties.child("cellDel") != nil:
		s.deleted(n)
	case !isCovered: // its empty paragraph would take a number
		s.elements(n)
	}
	s.joinsNext = false
	s.writeAnchored()
	s.endCell()
	s.skipCells(properties.child("gridSpan").number("val", 1) - 1)
}
