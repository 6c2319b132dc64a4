package odf

import (
	"cmp"
	"maps"
	"strconv"
	"strings"

	"unique-cli/internal/extract/body"
)

// mostParents bounds a chain of styles, which may be a cycle.
const mostParents = 16

type styleName struct{ family, name string }

// style has the properties as the file spells them. One that is "" comes from the parent.
type style struct {
	parent, master, lineThrough, position, display string
	// listStyle is nil if it comes from the parent, since "" turns numbers off.
	listStyle *string
}

type styles struct {
	named map[styleName]style
	// lists gives the levels of each list style.
	lists map[string]*levels
	// outline numbers the headings.
	outline *levels
}

func newStyles() styles {
	return styles{named: map[styleName]style{}, lists: map[string]*levels{}}
}

func (s *styles) clone() styles {
	return styles{maps.Clone(s.named), maps.Clone(s.lists), s.outline}
}

func (s *styles) read(styles *node) {
	for _, n := range styles.children {
		switch n.name {
		case "style":
			s.named[styleName{n.attribute("family"), n.attribute("name")}] = styleOf(n)
		case "list-style":
			s.lists[n.attribute("name")] = levelsOf(n)
		case "outline-style":
			s.outline = levelsOf(n)
		}
	}
}

func styleOf(n *node) style {
	text := n.child("text-properties")
	style := style{
		parent:      n.attribute("parent-style-name"),
		master:      n.attribute("master-page-name"),
		lineThrough: cmp.Or(text.attribute("text-line-through-style"), text.attribute("text-line-through-type")),
		position:    text.attribute("text-position"),
		display:     cmp.Or(text.attribute("display"), n.child("table-properties").attribute("display"), n.child("drawing-page-properties").attribute("visibility")),
	}
	for _, attr := range n.element.Attr {
		if attr.Name.Local == "list-style-name" {
			style.listStyle = &attr.Value
		}
	}
	return style
}

// resolve gives a style with all that it inherits.
func (s *styles) resolve(family, name string) (style style) {
	for i := 0; name != "" && i < mostParents; i++ {
		next := s.named[styleName{family, name}]
		style.lineThrough = cmp.Or(style.lineThrough, next.lineThrough)
		style.position = cmp.Or(style.position, next.position)
		style.display = cmp.Or(style.display, next.display)
		style.listStyle = cmp.Or(style.listStyle, next.listStyle)
		name = next.parent
	}
	return style
}

// markOf gives the mark of text in a style, which lies in text with the inherited mark.
func (s *styles) markOf(family, name string, inherited body.Mark) body.Mark {
	style := s.resolve(family, name)
	switch {
	case style.display == "none", style.display == "false", style.display == "hidden", inherited == body.Hidden && style.display == "":
		return body.Hidden
	case style.lineThrough != "" && style.lineThrough != "none", inherited == body.Struck && style.lineThrough == "":
		return body.Struck
	case style.position == "" && inherited < body.Struck:
		return inherited
	}
	position, _, _ := strings.Cut(style.position, " ")
	percent, _ := strconv.ParseFloat(strings.TrimSuffix(position, "%"), 64)
	switch {
	case position == "super", percent > 0:
		return body.Superscript
	case position == "sub", percent < 0:
		return body.Subscript
	}
	return body.Plain
}
