package docx

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf8"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/office"
	"unique-cli/internal/extract/reading"
)

// story reads one flow of text: the body, a header, a note or a text box.
type story struct {
	*office.Part
	doc    *reader
	isBody bool
	// paragraphStyle and run are the formats that apply at present.
	paragraphStyle, run format
	// joinsNext is set after a paragraph whose end has been deleted, or that is the large first letter of the next.
	joinsNext bool
	// anchored are the text boxes, charts and objects that wait for the end of their paragraph.
	anchored []anchored
	fields   fields
	sheet    sheet
	// pendingBox is the checkbox control whose sign comes next.
	pendingBox *office.Node
	// inPlaceholder is set within a control that shows its prompt.
	inPlaceholder bool
	prompt        strings.Builder
}

func (d *reader) newStory(part *office.Part) *story {
	return &story{Part: part, doc: d}
}

func (s *story) readPart(name string) error {
	err := s.WalkTrees(name, []string{"document", "body", "tbl"}, func(n *office.Node) error {
		s.element(n)
		s.writeAnchored()
		return s.Check()
	})
	if s.fields.inCode > 0 {
		s.Flaw(reading.PartlyRead, "a field has no end, so the values of later fields may be missing")
	}
	return err
}

func (s *story) elements(parent *office.Node) {
	for _, n := range parent.Children() {
		if s.Check() != nil {
			return
		}
		s.element(n)
	}
}

// element reads the structure of the text. Insertions, links and other wrappers give what they hold.
func (s *story) element(n *office.Node) {
	switch n.Name() {
	case "p":
		s.paragraph(n)
	case "r":
		outer := s.run
		s.run = s.doc.styles.ofRun(n.Child("rPr"), s.paragraphStyle)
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
		s.Follow(n.LinkID(), s.EmbedObject)
	case "subDoc":
		s.Flaw(reading.PartlyRead, "a subdocument is kept in another file")
	case "pPr", "rPr", "tblPr", "tblPrEx", "trPr", "tcPr", "sectPr", "background":
	default:
		if !s.inline(n) {
			s.elements(n)
		}
	}
}

func (s *story) runContent(run *office.Node) {
	for _, n := range run.Children() {
		if s.Check() != nil {
			return
		}
		// The text after such a reference is its mark, which the reference has written.
		if office.IsTrue(n.Attr("customMarkFollows")) && run.HasText() {
			s.reference(n, strings.TrimSpace(office.Symbols(s.run.font, run.PlainText())))
			return
		}
		s.element(n)
	}
}

// inline reads what stands within a line, and reports whether n is such an element.
func (s *story) inline(n *office.Node) bool {
	switch n.Name() {
	case "t":
		s.write(office.Symbols(s.run.font, n.Content()))
	case "sym", "symEx":
		if code, err := strconv.ParseInt(n.Attr("char"), 16, 32); err == nil {
			s.write(office.Symbols(n.Attr("font"), string(rune(code))))
		}
	case "noBreakHyphen":
		s.write("-")
	case "tab", "ptab":
		s.Tab()
	case "br", "cr":
		s.LineBreak()
		if n.Attr("type") == "page" {
			s.endSheet()
		}
	case "lastRenderedPageBreak":
		s.endSheet()
	case "oMath":
		s.Space()
		s.write(office.Equation(n))
		s.Space()
	case "ruby":
		s.elements(n.Child("rubyBase"))
		s.Note("phonetic guide", n.Child("rt").PlainText())
	case "fldChar":
		s.fieldMark(n)
	case "instrText":
		s.fields.addCode(n.Content())
	case "footnoteReference", "endnoteReference", "commentReference":
		s.reference(n, "")
	case "drawing", "pict", "object":
		s.anchor(n)
	default:
		return false
	}
	return true
}

func (s *story) write(text string) {
	if s.fields.hideText() {
		return
	}
	s.sheet.hasContent = s.sheet.hasContent || strings.TrimSpace(text) != ""
	switch {
	case s.pendingBox != nil:
		_, signSize := utf8.DecodeRuneInString(text)
		s.writePendingBox()
		s.Marked(s.run.mark(), text[signSize:])
	case s.inPlaceholder:
		s.Space()
		s.prompt.WriteString(text)
	default:
		s.Marked(s.run.mark(), text)
	}
}

func (s *story) paragraph(n *office.Node) {
	properties := n.Child("pPr")
	end := properties.Child("rPr")
	style := cmp.Or(properties.Child("pStyle").Val(), s.doc.styles.usual)
	s.paragraphStyle = s.doc.styles.format(style)
	isEndDeleted := end.Child("del") != nil || end.Child("moveFrom") != nil
	endsSection := properties.Child("sectPr") != nil
	if properties.Child("pageBreakBefore").IsOn() {
		s.endSheet()
	}
	if !s.joinsNext {
		s.EndParagraph()
	}
	// A paragraph that is deleted whole, or is only a section's break, takes no number.
	isVoid := (isEndDeleted || endsSection) && !keepsText(n)
	if !s.joinsNext && !isVoid {
		s.number(properties, style)
	}
	s.elements(n)
	s.writePrompt()
	s.fields.endParagraph()
	dropCap := formatOf(nil, properties).over(s.paragraphStyle).dropCap
	s.joinsNext = dropCap == "drop" || dropCap == "margin" || (isEndDeleted && (s.joinsNext || !isVoid))
	if !s.joinsNext {
		s.EndParagraph()
		s.writeAnchored()
	}
	if endsSection {
		s.endSheet()
	}
}

// keepsText reports whether any text is left once the tracked changes are accepted.
func keepsText(n *office.Node) bool {
	if n.Name() == "del" || n.Name() == "moveFrom" {
		return false
	}
	for _, kid := range n.Children() {
		if keepsText(kid) {
			return true
		}
	}
	return n.Name() == "t" && n.Content() != ""
}

func (s *story) number(properties *office.Node, style string) {
	level, number := s.doc.numbering.next(formatOf(nil, properties).over(s.paragraphStyle), style, s.doc.styles)
	if level == nil {
		return
	}
	// A number is formatted like the end of its paragraph.
	switch m := s.doc.styles.ofRun(properties.Child("rPr"), s.paragraphStyle).mark(); {
	case level.format == "bullet":
		s.SignBullet(level.font, level.pattern)
	case m == body.Struck || m == body.Hidden:
		s.Marked(m, number)
		s.Space()
	default:
		s.ListNumber(number)
	}
}

func (s *story) row(n *office.Node) {
	properties := n.Child("trPr")
	if properties.Child("del") != nil {
		s.deleted(n)
		return
	}
	s.joinsNext = false
	s.StartRow()
	s.SkipCells(properties.Child("gridBefore").Number("val", 0))
	s.elements(n)
	s.EndRow()
}

// tableCell needs no care for a cell that is merged with the one above: Word keeps it, empty.
func (s *story) tableCell(n *office.Node) {
	properties := n.Child("tcPr")
	merge := properties.Child("vMerge")
	isCovered := merge != nil && merge.Val() != "restart" && !n.HasText()
	s.StartCell()
	switch {
	case properties.Child("cellDel") != nil:
		s.deleted(n)
	case !isCovered: // its empty paragraph would take a number
		s.elements(n)
	}
	s.joinsNext = false
	s.writeAnchored()
	s.EndCell()
	s.SkipCells(properties.Child("gridSpan").Number("val", 1) - 1)
}
