package extract

import (
	"encoding/xml"
	"errors"
)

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
