package output

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/words"
	"unique-cli/internal/tree"
)

// TreeOptions say how to draw a tree.
type TreeOptions struct {
	tree.Options
	// Title is the first line.
	Title                string
	Sizes, IDs, NoReport bool
}

// Tree draws root. The other formats list what it would draw, in the same order.
func (p *Printer) Tree(view *catalog.View, root *tree.Node, o TreeOptions) error {
	if p.ShowsTables() {
		sortNaturally(view, root, o.Depth)
	}
	o.Singulars = p.Terminal
	label := func(node *tree.Node, e entry.Entry, name string) string {
		text := layout.Escape(name)
		if node.IsFolder {
			text = p.Palette.Paint(layout.Folder, name)
		}
		if o.Sizes {
			text = fmt.Sprintf("[%9s]  %s", Size(node.Bytes), text)
		}
		if o.IDs && e.ID() != "" {
			text += "  " + p.Palette.Paint(layout.Faint, e.ID())
		}
		return text
	}
	drawn := func(yield func(entry.Entry) bool) {
		for line := range tree.Lines(root, o.Options) {
			if line.Node != nil && !yield(view.Node(line.Node)) {
				return
			}
		}
	}
	return p.entries(drawn, func() {
		p.Line(label(root, view.Node(root), o.Title))
		folders, files := 0, 0
		for line := range tree.Lines(root, o.Options) {
			if line.Node == nil {
				p.Line(line.Branch + p.Palette.Paint(layout.Faint, line.Summary))
				continue
			}
			if line.Node.IsFolder {
				folders++
			} else {
				files++
			}
			e := view.Node(line.Node)
			p.Line(line.Branch + label(line.Node, e, e.Name()))
		}
		if !o.NoReport {
			p.Line("\n" + tree.Report(folders, files, o.Options))
		}
	})
}

// sortNaturally sorts so many levels below a folder, or with 0 all. Folders stay first.
func sortNaturally(view *catalog.View, folder *tree.Node, levels int) {
	files := slices.IndexFunc(folder.Children, func(child *tree.Node) bool { return !child.IsFolder })
	if files < 0 {
		files = len(folder.Children)
	}
	name := func(node *tree.Node) string { return view.Node(node).Name() }
	words.SortByName(folder.Children[:files], name)
	words.SortByName(folder.Children[files:], name)
	if levels == 1 {
		return
	}
	for _, child := range folder.Children[:files] {
		sortNaturally(view, child, levels-1)
	}
}

type usageRecord struct {
	entryRecord
	Files   int `json:"files"`
	Folders int `json:"folders"`
}

// Usage prints the size and the counts of each folder down to depth, with the total last.
func (p *Printer) Usage(view *catalog.View, root *tree.Node, depth int) error {
	var records []usageRecord
	var visit func(node *tree.Node, level int)
	visit = func(node *tree.Node, level int) {
		for _, child := range node.Children {
			if child.IsFolder && level != depth {
				visit(child, level+1)
			}
		}
		record := usageRecord{newEntryRecord(view.Node(node)), node.Files, node.Folders}
		record.Size = &node.Bytes
		records = append(records, record)
	}
	visit(root, 0)
	return All(p, slices.Values(records), []string{"id", "path", "size", "files", "folders"}, func() {
		width := len(p.Count(root.Files, "file"))
		for _, r := range records {
			indent := strings.Repeat(" ", len(strconv.Itoa(root.Files))-len(strconv.Itoa(r.Files)))
			p.Linef("%9s  %-*s  %s", Size(*r.Size), width, indent+p.Count(r.Files, "file"), r.Path)
		}
	})
}
