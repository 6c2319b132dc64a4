package indexed

import (
	"context"
	"iter"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/grep"
)

// parsedBytes is about the memory that a parsed text takes for each stored byte.
const parsedBytes = 4

// GrepQuery is what to look for in each file.
type GrepQuery struct {
	Pattern *grep.Pattern
	// Context is the number of lines to give before and after a match.
	Context int
	// FilesOnly asks only whether a file matches, which is faster. The results then have no Lines and no Count.
	FilesOnly bool
	// AsSeen gives the lines of the text without markup, for a person. Otherwise they are the stored ones.
	AsSeen bool
	// Unindexed, if set, reads the files that have no indexed text.
	Unindexed *Unindexed
}

// Grepped is what a pattern found in one file.
type Grepped struct {
	Status
	Matched bool
	Lines   []grep.Line
	// Count is the number of Lines that match.
	Count int
	// heldText is the length of the text that Lines keep in memory.
	heldText int64
}

// Lacks reports a file whose whole text was read and holds no match. A file that was not read may hold one.
func (g Grepped) Lacks() bool {
	return !g.Matched && g.HasText && !g.Unfinished() && g.Reason != PartlyRead
}

// FirstPage is the page of the first line that matches, or 0.
func (g Grepped) FirstPage() int {
	for _, line := range g.Lines {
		if !line.IsContext() {
			return line.StartPage
		}
	}
	return 0
}

// Grep yields a result for each file, in the order given, while it reads the next ones.
// Leaving the loop cancels the open requests. It also ends early if ctx does.
func Grep(ctx context.Context, k *kb.KB, files []entry.Entry, query GrepQuery) iter.Seq[Grepped] {
	return newTextReader(k, query).read(ctx, files)
}

// digest makes a result of a file's text, which is then let go. indexed is empty if the server left the
// file out, or if err is set. It is called from several goroutines.
func (query GrepQuery) digest(file entry.Entry, indexed api.Indexed, err error) Grepped {
	result := Grepped{Status: statusOf(file, indexed, err)}
	if query.Pattern == nil {
		return result
	}
	document := documentOf(indexed)
	if query.FilesOnly {
		result.Matched = query.Pattern.Occurs(document)
		return result
	}
	if query.AsSeen {
		result.Lines = query.Pattern.SeenLines(document, query.Context)
	} else {
		result.Lines = query.Pattern.Lines(document, query.Context)
	}
	for _, line := range result.Lines {
		if !line.IsContext() {
			result.Count++
		}
	}
	result.Matched = result.Count > 0
	if result.Matched {
		for _, chunk := range indexed.Chunks {
			result.heldText += parsedBytes * int64(len(chunk.Text))
		}
	}
	return result
}

func documentOf(indexed api.Indexed) grep.Document {
	var chunks []grep.Chunk
	for _, chunk := range indexed.Chunks {
		start, end := api.Pages(chunk.StartPage, chunk.EndPage)
		chunks = append(chunks, grep.Chunk{Text: chunk.Stored(), StartPage: start, EndPage: end})
	}
	return grep.Join(chunks, indexed.IsExact())
}
