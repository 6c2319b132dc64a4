package extract

import (
	"encoding/xml"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// maxTreeSize bounds the elements and attributes that are in memory at once.
const maxTreeSize = 2_000_000

var errTreeTooLarge = fmt.Errorf("one piece of it has more than the limit of %d elements and attributes", maxTreeSize)

// officeNode is an element of an Office part, with all in it. A nil one is empty, so that a path needs no checks.
type officeNode struct {
	xml.StartElement
	kids []*officeNode
	data []byte
}

// walkTrees hands over a part piece by piece, so that a long document is never in memory whole.
// The pieces are the outermost elements that are not named as containers.
func (a *officeFile) walkTrees(part string, containers []string, handle func(*officeNode) error) error {
	var open []*officeNode
	size := 0
	return a.walk(part, visitor{
		start: func(e xml.StartElement) error {
			if len(open) == 0 && slices.Contains(containers, e.Name.Local) {
				return nil
			}
			size += 1 + len(e.Attr)
			if size > maxTreeSize {
				return errTreeTooLarge
			}
			open = append(open, &officeNode{StartElement: e})
			return nil
		},
		text: func(_, text string) error {
			if len(open) > 0 {
				n := open[len(open)-1]
				n.data = append(n.data, text...)
			}
			return nil
		},
		end: func(string) error {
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

// tree gives a whole part.
func (a *officeFile) tree(part string) (*officeNode, error) {
	var root *officeNode
	err := a.walkTrees(part, nil, func(n *officeNode) error {
		root = n
		return nil
	})
	return root, err
}

func (n *officeNode) name() string {
	if n == nil {
		return ""
	}
	return n.Name.Local
}

func (n *officeNode) content() string {
	if n == nil {
		return ""
	}
	return string(n.data)
}

func (n *officeNode) children() []*officeNode {
	if n == nil {
		return nil
	}
	return n.kids
}

func (n *officeNode) attr(name string) string {
	if n == nil {
		return ""
	}
	return attribute(n.StartElement, name)
}

// val gives the attribute in which most of Office's properties keep their value.
func (n *officeNode) val() string { return n.attr("val") }

// number gives an attribute that is a whole number, or else the fallback.
func (n *officeNode) number(name string, fallback int) int {
	number, err := strconv.ParseInt(strings.TrimSpace(n.attr(name)), 10, 32)
	if err != nil {
		return fallback
	}
	return int(number)
}

// isOn reads a switch, which is on by being there unless its value says otherwise.
func (n *officeNode) isOn() bool { return n != nil && !officeFalse(n.val()) }

func officeFalse(value string) bool { return value == "0" || value == "false" || value == "off" }
func officeTrue(value string) bool  { return value == "1" || value == "true" || value == "on" }

// child follows a path, taking the first child of each name.
func (n *officeNode) child(path ...string) *officeNode {
	for _, name := range path {
		i := slices.IndexFunc(n.children(), func(kid *officeNode) bool { return kid.name() == name })
		if i < 0 {
			return nil
		}
		n = n.kids[i]
	}
	return n
}

// all gives the outermost elements of a name, at any depth.
func (n *officeNode) all(name string) iter.Seq[*officeNode] {
	return func(yield func(*officeNode) bool) { n.search(name, yield) }
}

func (n *officeNode) search(name string, yield func(*officeNode) bool) bool {
	for _, kid := range n.children() {
		if kid.name() == name {
			if !yield(kid) {
				return false
			}
		} else if !kid.search(name, yield) {
			return false
		}
	}
	return true
}

// first gives the first element of a name, at any depth.
func (n *officeNode) first(name string) *officeNode {
	for found := range n.all(name) {
		return found
	}
	return nil
}

// plainText joins the text of all runs, without their marks.
func (n *officeNode) plainText() string {
	var text strings.Builder
	for t := range n.all("t") {
		text.Write(t.data)
	}
	return text.String()
}

func (n *officeNode) hasText() bool { return strings.TrimSpace(n.plainText()) != "" }
