package tree

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// sample gives a tree, and the names of its nodes by their Index.
func sample() (root *Node, names []string) {
	named := func(name string, node *Node) *Node {
		node.Index = len(names)
		names = append(names, name)
		return node
	}
	file := func(name string, bytes int64) *Node { return named(name, &Node{Bytes: bytes}) }
	folder := func(name string, children ...*Node) *Node {
		node := named(name, &Node{IsFolder: true})
		for _, child := range children {
			node.Add(child)
		}
		return node
	}
	root = folder("/",
		folder("A", folder("Sub", file("deep", 1)), file("a", 20)),
		folder("Empty"),
		folder("Flat", file("f", 300)),
		file("top", 4000),
	)
	return root, names
}

func TestAFolderCountsAllBelowIt(t *testing.T) {
	root, _ := sample()
	assert.Equal(t, int64(4321), root.Bytes)
	assert.Equal(t, 4, root.Folders)
	assert.Equal(t, 4, root.Files)
}

func TestWhatIsDrawn(t *testing.T) {
	for name, c := range map[string]struct {
		options Options
		want    string
	}{
		"everything": {Options{}, `
├── A
│   ├── Sub
│   │   └── deep
│   └── a
├── Empty
├── Flat
│   └── f
└── top`},
		"folders only, where the last folder ends the rail": {Options{FoldersOnly: true}, `
├── A
│   └── Sub
├── Empty
└── Flat`},
		"one level, with a summary of what is cut": {Options{Depth: 1}, `
├── A
│   └── … (1 dirs, 2 files below)
├── Empty
├── Flat
│   └── … (0 dirs, 1 files below)
└── top`},
		"no summary where only files are cut from folders": {Options{Depth: 1, FoldersOnly: true, Singulars: true}, `
├── A
│   └── … (1 dir, 2 files below)
├── Empty
└── Flat`},
		"ASCII": {Options{Depth: 2, ASCII: true, Singulars: true}, strings.ReplaceAll(`
|-- A
|   |-- Sub
|   |   '-- ... (0 dirs, 1 file below)
|   '-- a
|-- Empty
|-- Flat
|   '-- f
'-- top`, "'", "`")},
	} {
		t.Run(name, func(t *testing.T) {
			root, names := sample()
			var drawn strings.Builder
			for line := range Lines(root, c.options) {
				drawn.WriteString("\n" + line.Branch + line.Summary)
				if line.Node != nil {
					drawn.WriteString(names[line.Node.Index])
				}
			}
			assert.Equal(t, c.want, drawn.String())
		})
	}
}

func TestAReaderMayStopAfterAnyLine(t *testing.T) {
	root, _ := sample()
	lines := Lines(root, Options{Depth: 2})
	all := slices.Collect(lines)
	assert.Len(t, all, 8)
	for wanted := 1; wanted <= len(all); wanted++ {
		var read []Line
		for line := range lines {
			read = append(read, line)
			if len(read) == wanted {
				break
			}
		}
		assert.Equal(t, all[:wanted], read)
	}
}

func TestTheReportCountsTheRootUnlessItIsEmpty(t *testing.T) {
	for _, c := range []struct {
		folders, files int
		options        Options
		want           string
	}{
		{0, 0, Options{}, "0 directories, 0 files"},
		{0, 1, Options{}, "1 directory, 1 file"},
		{1, 0, Options{}, "2 directories, 0 files"},
		{2, 5, Options{}, "3 directories, 5 files"},
		{2, 0, Options{FoldersOnly: true}, "3 directories"},
	} {
		assert.Equal(t, c.want, Report(c.folders, c.files, c.options))
	}
}
