package mcpserver

import (
	"context"

	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/tree"
)

const treeDescription = `Get all that is below a folder, each folder followed by what it holds. Folders without a selected file are left out.
For an overview of a large knowledge base, set depth or foldersOnly: each folder comes with the number and size of its files.`

type treeArguments struct {
	viewing
	Depth       int  `json:"depth,omitempty" jsonschema:"Only this many levels. The default is all."`
	FoldersOnly bool `json:"foldersOnly,omitempty" jsonschema:"Leave out the files."`
	stretch
}

type nodeRow struct {
	entryRow
	Files int `json:"files,omitempty" jsonschema:"The number of selected files in and below a folder."`
}

func treeTool(ctx context.Context, k *kb.KB, arguments treeArguments, r *result[nodeRow]) error {
	r.start(arguments.stretch, defaultRows)
	return withView(ctx, k, arguments.viewing, catalog.Freshness{Need: snapshot.Details}, r, func(view *catalog.View) error {
		var nodes []*tree.Node
		for line := range tree.Lines(view.Tree(false), tree.Options{Depth: arguments.Depth, FoldersOnly: arguments.FoldersOnly}) {
			if line.Node != nil {
				nodes = append(nodes, line.Node)
			}
		}
		offerAll(r, nodes, func(node *tree.Node) (nodeRow, bool) {
			entry, cut := r.newEntryRow(view.Node(node))
			if node.IsFolder {
				entry.Size = &node.Bytes
			}
			return nodeRow{entryRow: entry, Files: node.Files}, cut
		})
		return nil
	})
}
