package extract

// drawing reads DrawingML, in which Word, Excel and PowerPoint all keep their shapes.
type drawing struct {
	*officePart
	// embedded holds the objects and pictures of the file that have been read.
	embedded map[string]bool
	// textBox reads a text box of Word's, which holds Word's own markup.
	textBox func(content *officeNode)
	// inherited gives the list styles that a shape takes from its slide's layout, the nearest first.
	inherited func(shape *officeNode) []*officeNode
	// hasContent is set by text, a chart or an object.
	hasContent bool
}

// readDrawing reads a part's shapes and text boxes, and the charts and diagrams that it links to.
func (a *officeFile) readDrawing(part string) error {
	p, err := a.officePart(part)
	if err != nil {
		return err
	}
	d := drawing{officePart: p, embedded: map[string]bool{}}
	return a.walkTrees(part, []string{"wsDr"}, func(n *officeNode) error {
		d.shape(n)
		return a.check()
	})
}

func (d *drawing) shape(n *officeNode) {
	if d.check() != nil {
		return
	}
	if isHiddenShape(n) {
		d.noteLines("hidden", d.linesOf(func() { d.shapeContent(n) }))
		d.endParagraph()
		return
	}
	d.shapeContent(n)
}

func isHiddenShape(n *officeNode) bool {
	for _, kid := range n.children() {
		if officeTrue(kid.child("cNvPr").attr("hidden")) || (kid.name() == "docPr" && officeTrue(kid.attr("hidden"))) {
			return true
		}
	}
	return false
}

func (d *drawing) shapeContent(n *officeNode) {
	switch n.name() {
	case "p": // outside any shape's text
		d.shapeText(nil, &officeNode{kids: []*officeNode{n}})
	case "tbl":
		d.table(n)
	case "chart":
		d.hasContent = true
		d.follow(linkID(n.StartElement), d.readChart)
	case "relIds":
		d.hasContent = true
		d.follow(n.attr("dm"), d.readDiagram)
	case "oleObj", "OLEObject", "objectEmbed":
		d.hasContent = true
		d.follow(linkID(n.StartElement), readOnce(d.embedded, d.embedObject))
	case "textpath": // WordArt, as in a watermark
		d.endParagraph()
		d.text(n.attr("string"))
		d.endParagraph()
	case "txbxContent":
		if d.textBox != nil {
			d.textBox(n)
		}
	default:
		for _, kid := range n.children() {
			if kid.name() == "txBody" {
				d.shapeText(n, kid)
			} else {
				d.shape(kid)
			}
		}
	}
}

func (d *drawing) shapeText(shape, text *officeNode) {
	var styles []*officeNode
	if d.inherited != nil {
		styles = d.inherited(shape)
	}
	d.drawingText(text, styles...)
	d.hasContent = d.hasContent || (text.hasText() && !isSlideMargin(shape))
}

// table relies on DrawingML keeping an element for each cell that a merged cell covers.
func (d *drawing) table(table *officeNode) {
	d.hasContent = d.hasContent || table.hasText()
	for row := range table.all("tr") {
		d.startRow()
		for cell := range row.all("tc") {
			d.startCell()
			if !officeTrue(cell.attr("hMerge")) && !officeTrue(cell.attr("vMerge")) {
				d.drawingText(cell.child("txBody"))
			}
			d.endCell()
		}
		d.endRow()
	}
}

// drawingPictures gives the links to the pictures in a drawing, of the present kind and the older one.
func drawingPictures(n *officeNode) []string {
	var pictures []string
	for picture := range n.all("blip") {
		pictures = append(pictures, picture.attr("embed"))
	}
	for picture := range n.all("imagedata") {
		pictures = append(pictures, linkID(picture.StartElement))
	}
	return pictures
}

// recognize hands pictures to OCR, and reports whether that is allowed.
func (d *drawing) recognize(pictures []string) bool {
	if !d.mayConvert() {
		return false
	}
	for _, id := range pictures {
		d.follow(id, readOnce(d.embedded, d.embedObject))
	}
	return true
}

// readDiagram reads SmartArt, with a line for each of its boxes.
func (a *officeFile) readDiagram(part string) error {
	root, err := a.tree(part)
	if err != nil {
		return err
	}
	for point := range root.all("pt") {
		a.drawingText(point.child("t"))
	}
	return a.check()
}
