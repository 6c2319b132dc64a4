package odf

import (
	"encoding/xml"
	"errors"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/container"
)

// node is an element with all that is in it, or a piece of text if it has no name.
type node struct {
	name, text string
	element    xml.StartElement
	children   []*node
	// size is about that of its XML.
	size int
}

func (n *node) attribute(name string) string { return container.Attribute(n.element, name) }

// child gives the first child of this name, or an empty node.
func (n *node) child(name string) *node {
	for _, child := range n.children {
		if child.name == name {
			return child
		}
	}
	return &node{}
}

// visitor holds one paragraph, list, row or slide in memory at a time, since a sheet may be huge.
func (d *document) visitor() container.Visitor {
	const mostNodes, tagSize = 1 << 21, 16
	var open []*node
	nodes := 0
	add := func(n *node) error {
		parent := open[len(open)-1]
		parent.children = append(parent.children, n)
		nodes++
		if nodes > mostNodes {
			return errors.New("one piece of it has more than the limit of two million elements")
		}
		return nil
	}
	return container.Visitor{
		Start: func(e xml.StartElement) error {
			n := &node{name: e.Name.Local, element: e, size: tagSize * (1 + len(e.Attr))}
			switch {
			case n.name == "binary-data", n.name == "tracked-changes": // the latter holds the deleted text
				return container.ErrSkip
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
		Text: func(_, text string) error {
			if len(open) == 0 {
				return nil
			}
			open[len(open)-1].size += len(text)
			return add(&node{text: text})
		},
		End: func(name string) error {
			if len(open) == 0 {
				d.leave(name)
				return nil
			}
			n := open[len(open)-1]
			open = open[:len(open)-1]
			if len(open) == 0 {
				d.write(n, body.Plain)
			} else {
				open[len(open)-1].size += n.size
			}
			return d.Check()
		},
	}
}
