package office

import (
	"encoding/xml"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/extract/container"
)

// maxTreeSize bounds the elements and attributes that are in memory at once.
const maxTreeSize = 2_000_000

var errTreeTooLarge = fmt.Errorf("one piece of it has more than the limit of %d elements and attributes", maxTreeSize)

// Node is an element of an Office part, with all in it. A nil one is empty, so that a path needs no checks.
type Node struct {
	element xml.StartElement
	kids    []*Node
	data    []byte
}

// WalkTrees hands over a part piece by piece, so that a long document is never in memory whole.
// The pieces are the outermost elements that are not named as containers.
func (a *File) WalkTrees(part string, containers []string, handle func(*Node) error) error {
	var open []*Node
	size := 0
	return a.Walk(part, container.Visitor{
		Start: func(e xml.StartElement) error {
			if len(open) == 0 && slices.Contains(containers, e.Name.Local) {
				return nil
			}
			size += 1 + len(e.Attr)
			if size > maxTreeSize {
				return errTreeTooLarge
			}
			open = append(open, &Node{element: e})
			return nil
		},
		Text: func(_, text string) error {
			if len(open) > 0 {
				n := open[len(open)-1]
				n.data = append(n.data, text...)
			}
			return nil
		},
		End: func(string) error {
			if len(open) == 0 {
				return nil
			}
			n := open[len(open)-1]
			open = open[:len(open)-1]
			if len(open) == 0 {
				size = 0
				return handle(n)
			}
			parent := open[len(open)-1]
			parent.kids = append(parent.kids, n)
			return nil
		},
	})
}

// Tree gives a whole part.
func (a *File) Tree(part string) (*Node, error) {
	var root *Node
	err := a.WalkTrees(part, nil, func(n *Node) error {
		root = n
		return nil
	})
	return root, err
}

// Name gives the element's name without its namespace.
func (n *Node) Name() string {
	if n == nil {
		return ""
	}
	return n.element.Name.Local
}

// Content gives the text that stands directly in the element.
func (n *Node) Content() string {
	if n == nil {
		return ""
	}
	return string(n.data)
}

// Children gives the elements directly within this one.
func (n *Node) Children() []*Node {
	if n == nil {
		return nil
	}
	return n.kids
}

// Attr gives the value of an attribute, or "".
func (n *Node) Attr(name string) string {
	if n == nil {
		return ""
	}
	return container.Attribute(n.element, name)
}

// LinkID gives the element's r:id, which names a link of its part.
func (n *Node) LinkID() string { return LinkID(n.element) }

// Val gives the attribute in which most of Office's properties keep their value.
func (n *Node) Val() string { return n.Attr("val") }

// Number gives an attribute that is a whole number, or else the fallback.
func (n *Node) Number(name string, fallback int) int {
	number, err := strconv.ParseInt(strings.TrimSpace(n.Attr(name)), 10, 32)
	if err != nil {
		return fallback
	}
	return int(number)
}

// IsOn reads a switch, which is on by being there unless its value says otherwise.
func (n *Node) IsOn() bool { return n != nil && !IsFalse(n.Val()) }

// IsFalse reports one of Office's ways to write false. A missing value is neither true nor false.
func IsFalse(value string) bool { return value == "0" || value == "false" || value == "off" }

// IsTrue reports one of Office's ways to write true.
func IsTrue(value string) bool { return value == "1" || value == "true" || value == "on" }

// Child follows a path, taking the first child of each name.
func (n *Node) Child(path ...string) *Node {
	for _, name := range path {
		i := slices.IndexFunc(n.Children(), func(kid *Node) bool { return kid.Name() == name })
		if i < 0 {
			return nil
		}
		n = n.kids[i]
	}
	return n
}

// All gives the outermost elements of a name, at any depth.
func (n *Node) All(name string) iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.search(name, yield) }
}

func (n *Node) search(name string, yield func(*Node) bool) bool {
	for _, kid := range n.Children() {
		if kid.Name() == name {
			if !yield(kid) {
				return false
			}
		} else if !kid.search(name, yield) {
			return false
		}
	}
	return true
}

// First gives the first element of a name, at any depth.
func (n *Node) First(name string) *Node {
	for found := range n.All(name) {
		return found
	}
	return nil
}

// PlainText joins the text of all runs, without their marks.
func (n *Node) PlainText() string {
	var text strings.Builder
	for t := range n.All("t") {
		text.Write(t.data)
	}
	return text.String()
}

// HasText reports whether the runs hold more than white space.
func (n *Node) HasText() bool { return strings.TrimSpace(n.PlainText()) != "" }
