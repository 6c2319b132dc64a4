package extract

import (
	"cmp"
	"strings"
)

// odfFloat is a frame or a shape, with the mark of the text in which it is anchored.
type odfFloat struct {
	node *odfNode
	mark mark
}

func (d *odfDocument) writeChildren(n *odfNode, m mark) {
	for _, child := range n.children {
		d.write(child, m)
	}
}

// write takes an element outside a paragraph. Text there is settings or data, and is dropped.
func (d *odfDocument) write(n *odfNode, m mark) {
	if d.check() != nil || d.writeAnywhere(n, m) {
		return
	}
	switch n.name {
	case "meta", "settings", "scripts", "font-face-decls", "number":
	case "styles", "automatic-styles":
		d.styles.read(n)
	case "master-styles":
		d.readMasters(n)
	case "header-decl", "footer-decl":
		d.declaredMargins = append(d.declaredMargins, n)
	case "forms":
		d.collectControls(n)
	case "p", "h":
		d.writeParagraph(n, m)
	case "list":
		d.writeList(n, m)
	case "section":
		d.writeChildren(n, max(m, hiddenIf(n.attribute("display") == "none")))
	case "table-column":
		d.readColumn(n)
	case "table-row":
		d.writeRow(n, m)
	case "page":
		d.nextPage()
		d.writeChildren(n, max(m, d.styles.markOf("drawing-page", n.attribute("style-name"), plain)))
		d.writeMaster(n.attribute("master-page-name"))
	case "notes":
		d.writeNote("speaker notes", n, plain)
	case "object", "object-ole":
		d.writeObject(n, m)
	case "math":
		d.writeMath(n, m)
		d.endParagraph()
	default:
		d.hasPicture = d.hasPicture || n.name == "image"
		isContainer := d.enter(n)
		d.writeChildren(n, m)
		if isContainer {
			d.leave(n.name)
		}
	}
}

// repeat counts copies of an element against the limit, as if the file had them, and reports whether there is room.
func (d *odfDocument) repeat(n *odfNode, copies int) bool {
	d.countUnpacked(int64(n.size) * int64(copies))
	return d.check() == nil
}

// writeAnywhere writes what may stand both inside and outside a paragraph, and reports whether n is such.
func (d *odfDocument) writeAnywhere(n *odfNode, m mark) bool {
	switch n.name {
	case "annotation":
		d.startNote("comment")
		if author := odfPlainText(n.child("creator")); author != "" {
			d.text(author + ": ")
		}
		d.writeApart(n, plain)
		d.endNote()
	case "control":
		d.writeControl(d.controls[n.attribute("control")], m)
	default:
		return false
	}
	return true
}

func (d *odfDocument) writeNote(label string, n *odfNode, m mark) {
	d.startNote(label)
	d.writeApart(n, m)
	d.endNote()
}

// writeApart keeps the lists of a note or a frame from counting as levels of the list round it.
func (d *odfDocument) writeApart(n *odfNode, m mark) {
	outer := d.lists.odfListPlace
	d.lists.odfListPlace = odfListPlace{}
	d.writeChildren(n, m)
	d.lists.odfListPlace = outer
}

func (d *odfDocument) writeParagraph(n *odfNode, around mark) {
	m := max(around, d.styles.markOf("paragraph", n.attribute("style-name"), plain))
	if number := d.numberFor(n); number != "" && !odfIsBlank(n) {
		d.marked(m, number)
		d.space()
	}
	outer := d.floating
	d.floating = nil
	d.writeInline(n, around, m)
	floating := d.floating
	d.floating = outer
	d.endParagraph()
	for _, f := range floating {
		d.writeApart(&odfNode{children: []*odfNode{f.node}}, f.mark)
	}
}

// writeInline writes the content of a paragraph. A span's style can undo the inherited mark, but not the one around.
func (d *odfDocument) writeInline(parent *odfNode, around, inherited mark) {
	m := max(around, inherited)
	for _, n := range parent.children {
		if d.check() != nil {
			return
		}
		switch {
		case n.name == "":
			d.marked(m, n.text)
		case d.writeAnywhere(n, m), n.name == "number":
		case n.name == "s":
			d.space()
		case n.name == "tab":
			d.tab()
		case n.name == "line-break":
			d.lineBreak()
		case n.name == "note":
			d.writeFootnote(n, m)
		case n.name == "hidden-text":
			d.marked(max(m, hiddenIf(n.attribute("is-hidden") == "true")), cmp.Or(odfPlainText(n), n.attribute("string-value")))
		case n.name == "hidden-paragraph":
			around = max(around, hiddenIf(n.attribute("is-hidden") == "true"))
			m = max(m, around)
		case strings.HasPrefix(n.name, "fieldmark"):
			d.writeFieldmark(n, m)
		case n.name == "ruby-text", n.name == "script": // a reading aid that repeats the text, and a program
		case strings.Contains(n.element.Name.Space, "draw"):
			d.floating = append(d.floating, odfFloat{n, m})
		default:
			d.writeInline(n, around, d.styles.markOf("text", n.attribute("style-name"), inherited))
		}
	}
}

func (d *odfDocument) writeFootnote(n *odfNode, m mark) {
	number := odfPlainText(n.child("note-citation"))
	if m < struck {
		m = plain
		d.noteReference(number)
	}
	d.writeNote(cmp.Or(n.attribute("note-class"), "footnote")+" "+number, n.child("note-body"), m)
}

// writeMath keeps the symbols of a formula apart, and leaves out its source.
func (d *odfDocument) writeMath(n *odfNode, m mark) {
	d.marked(m, n.text+" ")
	for i, child := range n.children {
		if n.name == "msup" && i == len(n.children)-1 {
			m = max(m, superscript)
		}
		if child.name != "annotation" {
			d.writeMath(child, m)
		}
	}
}

// odfPlainText gives the text in an element, without comments.
func odfPlainText(n *odfNode) string {
	var text strings.Builder
	var collect func(*odfNode)
	collect = func(n *odfNode) {
		text.WriteString(n.text)
		if n.name == "s" {
			text.WriteByte(' ')
		}
		for _, child := range n.children {
			if child.name != "annotation" {
				collect(child)
			}
		}
	}
	collect(n)
	return strings.TrimSpace(text.String())
}

// odfIsBlank reports an element that holds at most empty cells and paragraphs.
func odfIsBlank(n *odfNode) bool {
	for _, child := range n.children {
		switch child.name {
		case "":
			if strings.TrimSpace(child.text) != "" {
				return false
			}
		case "p", "span", "s", "table-cell", "covered-table-cell":
			if !odfIsBlank(child) {
				return false
			}
		default:
			return false
		}
	}
	return odfStoredValue(n) == ""
}
