package extract

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"strings"
)

// odfDocument reads OpenDocument text, spreadsheets, presentations and charts, which share their elements.
type odfDocument struct {
	*reading
	// zip is nil for flat XML. folder is that of an embedded object.
	zip    *archive
	folder string
	// objectDepth is 0 for the document itself.
	objectDepth int
	// kind is the element of the body, such as "spreadsheet".
	kind   string
	styles odfStyles
	lists  odfLists
	// controls are the fields of forms, by their ids.
	controls map[string]*odfNode
	// masters holds headers and footers, which have automatic styles of their own.
	masters      *odfNode
	masterStyles odfStyles
	tables       []*odfTable
	pageCount    int
	hasPicture   bool
	// floating has the frames that wait for the end of their paragraph.
	floating []odfFloat
}

func newODFDocument(r *reading) *odfDocument {
	return &odfDocument{reading: r, styles: newODFStyles(), lists: newODFLists(), controls: map[string]*odfNode{}}
}

func readODF(a *archive) error {
	const manifest = "META-INF/manifest.xml"
	if a.has(manifest) {
		data, err := a.bytes(manifest)
		if err != nil {
			return err
		}
		if bytes.Contains(data, []byte(":encryption-data")) {
			return errors.New("it is encrypted")
		}
	}
	d := newODFDocument(a.reading)
	d.zip = a
	return d.readParts()
}

func readFlatODF(r *reading, file *io.SectionReader) error {
	d := newODFDocument(r)
	if err := r.walkXML(file, d.visitor()); err != nil {
		return err
	}
	return d.finish()
}

func (d *odfDocument) readParts() error {
	if styles := path.Join(d.folder, "styles.xml"); d.zip.has(styles) {
		if err := d.zip.walk(styles, d.visitor()); err != nil {
			return err
		}
	}
	if err := d.zip.walk(path.Join(d.folder, "content.xml"), d.visitor()); err != nil {
		return err
	}
	return d.finish()
}

// finish adds the headers and footers of a text. Those of sheets and slides are mostly placeholders.
func (d *odfDocument) finish() error {
	if d.objectDepth == 0 && d.hasPicture && len(d.pages) == 0 && d.top().text.Len() == 0 {
		d.flaw(PartlyRead, "it holds only pictures")
	}
	if d.kind != "text" || d.masters == nil {
		return d.check()
	}
	d.styles = d.masterStyles
	for _, master := range d.masters.children {
		for _, margin := range master.children {
			label, _, _ := strings.Cut(margin.name, "-")
			if (label == "header" || label == "footer") && margin.attribute("display") != "false" {
				d.writeNote(label, margin, plain)
			}
		}
	}
	d.endParagraph()
	return d.check()
}

// odfNode is an element with all that is in it, or a piece of text if it has no name.
type odfNode struct {
	name, text string
	element    xml.StartElement
	children   []*odfNode
	// size is about that of its XML.
	size int
}

func (n *odfNode) attribute(name string) string { return attribute(n.element, name) }

// child gives the first child of this name, or an empty node.
func (n *odfNode) child(name string) *odfNode {
	for _, child := range n.children {
		if child.name == name {
			return child
		}
	}
	return &odfNode{}
}

// visitor holds one paragraph, list, row or slide in memory at a time, since a sheet may be huge.
func (d *odfDocument) visitor() visitor {
	const mostNodes, tagSize = 1 << 21, 16
	var open []*odfNode
	nodes := 0
	add := func(n *odfNode) error {
		parent := open[len(open)-1]
		parent.children = append(parent.children, n)
		nodes++
		if nodes > mostNodes {
			return errors.New("one piece of it has more than the limit of two million elements")
		}
		return nil
	}
	return visitor{
		start: func(e xml.StartElement) error {
			n := &odfNode{name: e.Name.Local, element: e, size: tagSize * (1 + len(e.Attr))}
			switch {
			case n.name == "binary-data", n.name == "tracked-changes": // the latter holds the deleted text
				return errSkip
			case len(open) > 0:
				err := add(n)
				open = append(open, n)
				return err
			case !d.enter(n):
				open = append(open, n)
				nodes = 0
			}
			return nil
		},
		text: func(_, text string) error {
			if len(open) == 0 {
				return nil
			}
			open[len(open)-1].size += len(text)
			return add(&odfNode{text: text})
		},
		end: func(name string) error {
			if len(open) == 0 {
				d.leave(name)
				return nil
			}
			n := open[len(open)-1]
			open = open[:len(open)-1]
			if len(open) == 0 {
				d.write(n, plain)
			} else {
				open[len(open)-1].size += n.size
			}
			return d.check()
		},
	}
}

// enter begins an element that only holds others, and reports whether n is one.
func (d *odfDocument) enter(n *odfNode) bool {
	switch n.name {
	case "text", "spreadsheet", "presentation", "drawing":
		d.kind = cmp.Or(d.kind, n.name)
	case "table":
		d.startTable(n)
	case "document", "document-content", "document-styles", "body", "table-row-group", "table-rows", "table-header-rows":
	default:
		return false
	}
	return true
}

func (d *odfDocument) leave(name string) {
	if name == "table" {
		d.endTable()
	}
}

// nextPage starts a sheet or a slide. One of an embedded object stays on the page that it lies on.
func (d *odfDocument) nextPage() {
	d.pageCount++
	if d.objectDepth == 0 {
		d.page(d.pageCount)
	}
	d.endParagraph()
}

// writeObject reads an embedded chart, formula or document.
func (d *odfDocument) writeObject(n *odfNode, m mark) {
	name := path.Join(d.folder, n.attribute("href"))
	inner := newODFDocument(d.reading)
	inner.zip = d.zip
	inner.folder = name
	inner.objectDepth = d.objectDepth + 1
	if m == hidden {
		d.startNote("hidden")
		defer d.endNote()
	}
	var err error
	switch {
	case inner.objectDepth > MaxDepth:
		d.flaw(PartlyRead, "an object is not read: it lies deeper than the limit of %d levels", MaxDepth)
	case n.name == "object" && n.attribute("href") == "":
		inner.writeChildren(n, plain)
	case d.zip != nil && d.zip.has(path.Join(name, "content.xml")):
		openBefore := max(len(d.open), 1)
		err = inner.readParts()
		d.closeDownTo(openBefore)
	case d.zip != nil && d.zip.has(name):
		var data []byte
		if data, err = d.zip.bytes(name); err == nil {
			err = d.embed(path.Base(name), "", data)
		}
	default:
		d.flaw(PartlyRead, "an embedded or linked object is not read")
	}
	if err != nil {
		d.flaw(PartlyRead, "%s is not read: %v", name, err)
	}
}
