package extract

import "cmp"

// pptxLayout is what slides take from a layout or a master. A nil one gives nothing.
type pptxLayout struct {
	master *pptxLayout
	// byIndex and byKind hold the list styles of its placeholders.
	byIndex, byKind map[string]*officeNode
	bodyStyle       *officeNode
	showsMaster     bool
	// lines are its fixed text, until that has been written.
	lines []string
}

// layoutOf gives the layout of a slide, or the master of a layout.
func (p *pptxReader) layoutOf(from *officePart, kind string) *pptxLayout {
	targets := from.targets(kind)
	if len(targets) == 0 {
		return nil
	}
	key := kind + " " + partKey(targets[0])
	if p.layouts[key] == nil {
		layout := &pptxLayout{byIndex: map[string]*officeNode{}, byKind: map[string]*officeNode{}}
		p.layouts[key] = layout
		from.readAside(targets[0], func(name string) error { return p.readLayout(layout, name, kind) })
	}
	return p.layouts[key]
}

func (p *pptxReader) readLayout(layout *pptxLayout, name, kind string) error {
	root, err := p.tree(name)
	if err != nil {
		return err
	}
	layout.bodyStyle = root.child("txStyles", "bodyStyle")
	layout.showsMaster = !officeFalse(root.attr("showMasterSp"))
	layout.lines = p.linesOf(func() {
		for shape := range root.all("sp") {
			// A placeholder's text is only a prompt, which no slide shows.
			if placeholder := pptxPlaceholder(shape); placeholder != nil {
				style := shape.child("txBody", "lstStyle")
				layout.byIndex[placeholder.attr("idx")] = style
				layout.byKind[pptxPlaceholderKind(placeholder)] = style
			} else if !isHiddenShape(shape) {
				p.drawingText(shape.child("txBody"))
			}
		}
	})
	if kind == "slideMaster" {
		return nil
	}
	part, err := p.officePart(name)
	layout.master = p.layoutOf(part, "slideMaster")
	return err
}

func pptxPlaceholderKind(placeholder *officeNode) string {
	if kind := placeholder.attr("type"); kind != "" && kind != "obj" {
		return kind
	}
	return "body"
}

// listStyles gives the styles that a shape inherits, the nearest first.
func (l *pptxLayout) listStyles(shape *officeNode) []*officeNode {
	placeholder := pptxPlaceholder(shape)
	if l == nil || placeholder == nil {
		return nil
	}
	kind := pptxPlaceholderKind(placeholder)
	styles := []*officeNode{cmp.Or(l.byIndex[placeholder.attr("idx")], l.byKind[kind])}
	if l.master != nil && kind == "body" {
		styles = append(styles, l.master.byKind[kind], l.master.bodyStyle)
	}
	return styles
}

// layoutText writes fixed text, such as a disclaimer, on the first slide that shows it.
func (p *pptxReader) layoutText(slide *officeNode, layout *pptxLayout) {
	for isShown := !officeFalse(slide.attr("showMasterSp")); isShown && layout != nil; layout = layout.master {
		p.noteLines("slide master", unseenLines(p.layoutLines, layout.lines))
		layout.lines = nil
		isShown = layout.showsMaster
	}
}
