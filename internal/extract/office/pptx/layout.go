package pptx

import (
	"cmp"

	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/office"
)

// layout is what slides take from a layout or a master. A nil one gives nothing.
type layout struct {
	master *layout
	// byIndex and byKind hold the list styles of its placeholders.
	byIndex, byKind map[string]*office.Node
	bodyStyle       *office.Node
	showsMaster     bool
	// lines are its fixed text, until that has been written.
	lines []string
}

// layoutOf gives the layout of a slide, or the master of a layout.
func (p *reader) layoutOf(from *office.Part, kind string) *layout {
	targets := from.Targets(kind)
	if len(targets) == 0 {
		return nil
	}
	key := kind + " " + container.PartKey(targets[0])
	if p.layouts[key] == nil {
		layout := &layout{byIndex: map[string]*office.Node{}, byKind: map[string]*office.Node{}}
		p.layouts[key] = layout
		from.ReadAside(targets[0], func(name string) error { return p.readLayout(layout, name, kind) })
	}
	return p.layouts[key]
}

func (p *reader) readLayout(layout *layout, name, kind string) error {
	root, err := p.Tree(name)
	if err != nil {
		return err
	}
	layout.bodyStyle = root.Child("txStyles", "bodyStyle")
	layout.showsMaster = !office.IsFalse(root.Attr("showMasterSp"))
	layout.lines = p.LinesOf(func() {
		for shape := range root.All("sp") {
			// A placeholder's text is only a prompt, which no slide shows.
			if placeholder := office.Placeholder(shape); placeholder != nil {
				style := shape.Child("txBody", "lstStyle")
				layout.byIndex[placeholder.Attr("idx")] = style
				layout.byKind[placeholderKind(placeholder)] = style
			} else if !office.IsHiddenShape(shape) {
				p.DrawingText(shape.Child("txBody"))
			}
		}
	})
	if kind == "slideMaster" {
		return nil
	}
	part, err := p.LinkedPart(name)
	layout.master = p.layoutOf(part, "slideMaster")
	return err
}

func placeholderKind(placeholder *office.Node) string {
	if kind := placeholder.Attr("type"); kind != "" && kind != "obj" {
		return kind
	}
	return "body"
}

// listStyles gives the styles that a shape inherits, the nearest first.
func (l *layout) listStyles(shape *office.Node) []*office.Node {
	placeholder := office.Placeholder(shape)
	if l == nil || placeholder == nil {
		return nil
	}
	kind := placeholderKind(placeholder)
	styles := []*office.Node{cmp.Or(l.byIndex[placeholder.Attr("idx")], l.byKind[kind])}
	if l.master != nil && kind == "body" {
		styles = append(styles, l.master.byKind[kind], l.master.bodyStyle)
	}
	return styles
}

// layoutText writes fixed text, such as a disclaimer, on the first slide that shows it.
func (p *reader) layoutText(slide *office.Node, layout *layout) {
	for isShown := !office.IsFalse(slide.Attr("showMasterSp")); isShown && layout != nil; layout = layout.master {
		p.NoteLines("slide master", office.UnseenLines(p.layoutLines, layout.lines))
		layout.lines = nil
		isShown = layout.showsMaster
	}
}
