package extract

// drawing reads DrawingML, in which Word, Excel and PowerPoint all keep their shapes.
type drawing struct {
	*officePart
}

// readDrawing reads a part's shapes and text boxes, and the charts and diagrams that it links to.
func (a *archive) readDrawing(part string) error {
	p, err := a.officePart(part)
	if err != nil {
		return err
	}
	d := drawing{officePart: p}
	return a.walkTrees(part, []string{"wsDr"}, func(n *officeNode) error {
		d.shape(n)
		return a.check()
	})
}

func (d *drawing) shape(n *officeNode) {
	switch n.name() {
	case "txBody":
		d.drawingText(n)
	case "chart":
		d.follow(linkID(n.StartElement), d.readChart)
	case "relIds":
		d.follow(n.attr("dm"), d.readDiagram)
	default:
		for _, kid := range n.children() {
			d.shape(kid)
		}
	}
}

// drawingText writes the paragraphs of a shape, a title or a label.
func (a *archive) drawingText(text *officeNode) {
	for paragraph := range text.all("p") {
		a.endParagraph()
		a.text(paragraph.plainText())
		a.endParagraph()
	}
}

// readDiagram reads SmartArt, with a line for each of its boxes.
func (a *archive) readDiagram(part string) error {
	root, err := a.tree(part)
	if err != nil {
		return err
	}
	for point := range root.all("pt") {
		a.drawingText(point.child("t"))
	}
	return a.check()
}
