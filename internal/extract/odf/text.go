package odf

import (
	"cmp"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/spreadsheet"
)

// float is a frame or a shape, with the mark of the text in which it is anchored.
type float struct {
	node *node
	mark body.Mark
}

func (d *document) writeChildren(n *node, m body.Mark) {
	for _, child := range n.children {
		d.write(child, m)
	}
}

// write takes an element outside a paragraph. Text there is settings or data, and is dropped.
func (d *document) write(n *node, m body.Mark) {
	if d.Check() != nil || d.writeAnywhere(n, m) {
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
		d.writeChildren(n, max(m, spreadsheet.HiddenIf(n.attribute("display") == "none")))
	case "table-column":
		d.readColumn(n)
	case "table-row":
		d.writeRow(n, m)
	case "page":
		d.nextPage()
		d.writeChildren(n, max(m, d.styles.markOf("drawing-page", n.attribute("style-name"), body.Plain)))
		d.writeMaster(n.attribute("master-page-name"))
	case "notes":
		d.writeNote("speaker notes", n, body.Plain)
	case "object", "object-ole":
		d.writeObject(n, m)
	case "math":
		d.writeMath(n, m)
		d.EndParagraph()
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
func (d *document) repeat(n *node, copies int) bool {
	d.CountUnpacked(int64(n.size) * int64(copies))
	return d.Check() == nil
}

// writeAnywhere writes what may stand both inside and outside a paragraph, and reports whether n is such an element.
func (d *document) writeAnywhere(n *node, m body.Mark) bool {
	switch n.name {
	case "annotation":
		d.StartNote("comment")
		if author := plainText(n.child("creator")); author != "" {
			d.Text(author + ": ")
		}
		d.writeApart(n, body.Plain)
		d.EndNote()
	case "control":
		d.writeControl(d.controls[n.attribute("control")], m)
	default:
		return false
	}
	return true
}

func (d *document) writeNote(label string, n *node, m body.Mark) {
	d.StartNote(label)
	d.writeApart(n, m)
	d.EndNote()
}

// writeApart keeps the lists of a note or a frame from counting as levels of the list round it.
func (d *document) writeApart(n *node, m body.Mark) {
	outer := d.lists.listPlace
	d.lists.listPlace = listPlace{}
	d.writeChildren(n, m)
	d.lists.listPlace = outer
}

func (d *document) writeParagraph(n *node, around body.Mark) {
	m := max(around, d.styles.markOf("paragraph", n.attribute("style-name"), body.Plain))
	if number := d.numberFor(n); number != "" && !isBlank(n) {
		d.Marked(m, number)
		d.Space()
	}
	outer := d.floating
	d.floating = nil
	d.writeInline(n, around, m)
	floating := d.floating
	d.floating = outer
	d.EndParagraph()
	for _, f := range floating {
		d.writeApart(&node{children: []*node{f.node}}, f.mark)
	}
}

// writeInline writes the content of a paragraph. A span's style can undo the inherited mark,
// but not the mark of what lies around the paragraph.
func (d *document) writeInline(parent *node, around, inherited body.Mark) {
	m := max(around, inherited)
	for _, n := range parent.children {
		if d.Check() != nil {
			return
		}
		switch {
		case n.name == "":
			d.Marked(m, n.text)
		case d.writeAnywhere(n, m), n.name == "number":
		case n.name == "s":
			d.Space()
		case n.name == "tab":
			d.Tab()
		case n.name == "line-break":
			d.LineBreak()
		case n.name == "note":
			d.writeFootnote(n, m)
		case n.name == "hidden-text":
			d.Marked(max(m, spreadsheet.HiddenIf(n.attribute("is-hidden") == "true")), cmp.Or(plainText(n), n.attribute("string-value")))
		case n.name == "hidden-paragraph":
			around = max(around, spreadsheet.HiddenIf(n.attribute("is-hidden") == "true"))
			m = max(m, around)
		case strings.HasPrefix(n.name, "fieldmark"):
			d.writeFieldmark(n, m)
		case n.name == "ruby-text", n.name == "script": // a reading aid that repeats the text, and a program
		case strings.Contains(n.element.Name.Space, "draw"):
			d.floating = append(d.floating, float{n, m})
		default:
			d.writeInline(n, around, d.styles.markOf("text", n.attribute("style-name"), inherited))
		}
	}
}

func (d *document) writeFootnote(n *node, m body.Mark) {
	number := plainText(n.child("note-citation"))
	if m < body.Struck {
		m = body.Plain
		d.NoteReference(number)
	}
	d.writeNote(cmp.Or(n.attribute("note-class"), "footnote")+" "+number, n.child("note-body"), m)
}

// writeMath keeps the symbols of a formula apart, and leaves out its source.
func (d *document) writeMath(n *node, m body.Mark) {
	d.Marked(m, n.text+" ")
	for i, child := range n.children {
		if n.name == "msup" && i == len(n.children)-1 {
			m = max(m, body.Superscript)
		}
		if child.name != "annotation" {
			d.writeMath(child, m)
		}
	}
}

// PlainText gives the text in an element, without comments.
func plainText(n *node) string {
	var text strings.Builder
	var collect func(*node)
	collect = func(n *node) {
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

// isBlank reports an element that holds at most empty cells and paragraphs.
func isBlank(n *node) bool {
	for _, child := range n.children {
		switch child.name {
		case "":
			if strings.TrimSpace(child.text) != "" {
				return false
			}
		case "p", "span", "s", "table-cell", "covered-table-cell":
			if !isBlank(child) {
				return false
			}
		default:
			return false
		}
	}
	return storedValue(n) == ""
}
