package output

import (
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/kb/grep"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/text/layout"
)

// GrepMode is what grep prints.
type GrepMode int

// The modes: grep's own, and those of -l, -L and -c.
const (
	MatchingLines GrepMode = iota
	FilesWithMatch
	FilesWithoutMatch
	LineCounts
)

// GrepOptions say how to print the results of grep.
type GrepOptions struct {
	Mode GrepMode
	// Separators puts -- between lines that are not neighbours.
	Separators bool
	// Numbered starts each line of text with its file's %N.
	Numbered bool
}

type grepFileRecord struct {
	ID   string `json:"id"`
	Path string `json:"path"`
}

type grepCountRecord struct {
	grepFileRecord
	Count int `json:"count"`
}

type grepLineRecord struct {
	grepFileRecord
	Page    *int   `json:"page"`
	EndPage *int   `json:"endPage"`
	Text    string `json:"text"`
	Context bool   `json:"context"`
	plainField
}

// Grep prints the results of grep as they come.
type Grep struct {
	GrepOptions
	p      *Printer
	files  *Records[grepFileRecord]
	counts *Records[grepCountRecord]
	lines  *Records[grepLineRecord]
	shown  int
}

// NewGrep prints each matching file once if the format is paths or ids.
func NewGrep(p *Printer, options GrepOptions) *Grep {
	if (p.Format == Paths || p.Format == IDs) && options.Mode != FilesWithoutMatch {
		options.Mode = FilesWithMatch
	}
	g := &Grep{GrepOptions: options, p: p}
	// With an id and a path, each has every format.
	g.files, _ = NewRecords[grepFileRecord](p, "id", "path")
	g.counts, _ = NewRecords[grepCountRecord](p, "id", "path", "count")
	g.lines, _ = NewRecords[grepLineRecord](p, "id", "path", "page", "endPage", "text", "context")
	return g
}

// FilesOnly reports that no line is printed or counted.
func (g *Grep) FilesOnly() bool { return g.Mode == FilesWithMatch || g.Mode == FilesWithoutMatch }

// ShowsAsSeen reports that the lines are for a person, and so must be those of the text without markup.
func (g *Grep) ShowsAsSeen() bool { return g.Mode == MatchingLines && g.p.ShowsTables() }

// Add prints what the mode shows of a file, and reports whether that is anything.
func (g *Grep) Add(result indexed.Grepped) bool {
	if !g.Shows(result) {
		return false
	}
	g.shown++
	file := grepFileRecord{ID: result.File.ID(), Path: result.File.Path()}
	styled := layout.Styled(layout.Folder, file.Path)
	if g.Numbered {
		styled = slices.Concat(layout.Styled(layout.Faint, hitNumber(g.shown)+" "), styled)
	}
	label := g.p.Palette.Render(styled)
	isText := g.p.Format == Text
	switch {
	case g.ShowsAsSeen():
		g.seenLines(styled, result.Lines)
	case g.Mode == MatchingLines && isText:
		g.textLines(label, result.Lines)
	case g.Mode == MatchingLines:
		for _, line := range result.Lines {
			g.lines.Add(grepLineRecord{file, orNull(line.StartPage), orNull(line.EndPage), line.Text, line.IsContext(), plainField{line.Seen.String()}})
		}
	case g.Mode == LineCounts && isText:
		g.p.Line(label + ":" + strconv.Itoa(result.Count))
	case g.Mode == LineCounts:
		g.counts.Add(grepCountRecord{file, result.Count})
	case isText && g.p.Null:
		g.p.Item(file.Path)
	case isText:
		g.p.Line(label)
	default:
		g.files.Add(file)
	}
	return true
}

// Shows reports whether the mode prints anything of a file.
func (g *Grep) Shows(result indexed.Grepped) bool {
	switch g.Mode {
	case FilesWithoutMatch:
		return result.Lacks()
	case LineCounts:
		return result.Matched || result.Lacks() || (result.Reason == indexed.PartlyRead && result.HasText)
	default:
		return result.Matched
	}
}

func (g *Grep) textLines(label string, lines []grep.Line) {
	for i, line := range lines {
		g.separate(line, i)
		g.p.Line(label + g.p.Palette.Paint(layout.Faint, pageMark(line)) + g.highlighted(line))
	}
}

// separate prints -- above the line with this number in its file, if it does not follow the one before.
func (g *Grep) separate(line grep.Line, number int) {
	isFirst := g.shown == 1 && number == 0
	if g.Separators && line.AfterGap && !isFirst {
		g.p.Line(g.p.Palette.Paint(layout.Faint, "--"))
	}
}

// pageMark is what stands between a line's path and its text.
func pageMark(line grep.Line) string {
	mark := ":"
	if line.IsContext() {
		mark = "-"
	}
	if line.StartPage == 0 {
		return mark + mark
	}
	return mark + strconv.Itoa(line.StartPage) + mark
}

// highlighted keeps tabs, which part the cells of a table.
func (g *Grep) highlighted(line grep.Line) string {
	if !g.p.Palette {
		return layout.EscapeBlock(line.Text)
	}
	var text strings.Builder
	at := 0
	for _, match := range line.Matches {
		if match[0] >= at {
			text.WriteString(layout.EscapeBlock(line.Text[at:match[0]]))
			text.WriteString(g.p.Palette.Paint(layout.Match, line.Text[match[0]:match[1]]))
			at = match[1]
		}
	}
	return text.String() + layout.EscapeBlock(line.Text[at:])
}

// Close ends the output.
func (g *Grep) Close() {
	switch g.Mode {
	case MatchingLines:
		g.lines.Close()
	case LineCounts:
		g.counts.Close()
	default:
		g.files.Close()
	}
}
