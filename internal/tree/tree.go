// Package tree draws folders and files as tree(1) does.
package tree

import (
	"fmt"
	"iter"
)

// Node is a folder or a file. Children hold the folders first.
type Node struct {
	// Index is the caller's number for the folder or file.
	Index    int
	IsFolder bool
	Children []*Node
	// Bytes is a file's size, or that of all files below a folder.
	Bytes int64
	// Folders and Files count all that is below a folder.
	Folders, Files int
}

// Add appends a finished child and adds it to the counts.
func (n *Node) Add(child *Node) {
	n.Children = append(n.Children, child)
	n.Bytes += child.Bytes
	n.Folders += child.Folders
	n.Files += child.Files
	if child.IsFolder {
		n.Folders++
	} else {
		n.Files++
	}
}

// Options say what to draw.
type Options struct {
	// Depth is the last level to show; 0 shows all.
	Depth       int
	FoldersOnly bool
	ASCII       bool
	// Singulars gives "1 file" in a summary. Without it, that is "1 files", which released scripts may rely on.
	Singulars bool
}

// Line is one line below the root.
type Line struct {
	Branch string
	// Node is nil on a line that sums up what Depth has cut; Summary is then its text.
	Node    *Node
	Summary string
}

// glyphs are the pieces that branches are drawn with.
type glyphs struct{ middle, last, rail, dots string }

// Lines yields the lines below root, from the top.
func Lines(root *Node, o Options) iter.Seq[Line] {
	g := glyphs{middle: "├── ", last: "└── ", rail: "│   ", dots: "…"}
	if o.ASCII {
		g = glyphs{middle: "|-- ", last: "`-- ", rail: "|   ", dots: "..."}
	}
	return func(yield func(Line) bool) {
		drawing{Options: o, glyphs: g, yield: yield}.below(root, "", 1)
	}
}

type drawing struct {
	Options
	glyphs
	yield func(Line) bool
}

// below draws what n holds. It returns false once the reader wants no more lines.
func (d drawing) below(n *Node, indent string, level int) bool {
	shown := n.Children
	for d.FoldersOnly && len(shown) > 0 && !shown[len(shown)-1].IsFolder {
		shown = shown[:len(shown)-1]
	}
	if d.Depth > 0 && level > d.Depth && len(shown) > 0 {
		return d.yield(Line{Branch: indent + d.last, Summary: fmt.Sprintf("%s (%s, %s below)", d.dots, d.count(n.Folders, "dir"), d.count(n.Files, "file"))})
	}
	for i, child := range shown {
		branch, deeper := d.middle, d.rail
		if i == len(shown)-1 {
			branch, deeper = d.last, "    "
		}
		if !d.yield(Line{Branch: indent + branch, Node: child}) {
			return false
		}
		if child.IsFolder && !d.below(child, indent+deeper, level+1) {
			return false
		}
	}
	return true
}

func (o Options) count(n int, noun string) string {
	if n == 1 && o.Singulars {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Report counts what was drawn. As in tree 2.1, the root counts unless nothing is drawn below it.
func Report(folders, files int, o Options) string {
	if folders+files > 0 {
		folders++
	}
	report := fmt.Sprintf("%d directories", folders)
	if folders == 1 {
		report = "1 directory"
	}
	switch {
	case o.FoldersOnly:
		return report
	case files == 1:
		return report + ", 1 file"
	}
	return fmt.Sprintf("%s, %d files", report, files)
}
