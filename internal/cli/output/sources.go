package output

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/manifest"
	"unique-cli/internal/text/layout"
)

// Sources prints hits as the blocks that the platform's agents cite from, numbered from first.
func (p *Printer) Sources(hits []api.Hit, first int) {
	if len(hits) == 0 {
		p.Line("No results found.")
		return
	}
	p.Linef("Found %d result(s):", len(hits))
	for i, hit := range hits {
		p.Line("")
		p.Linef("<source%d>", first+i)
		p.section("document", cmp.Or(hit.Title, hit.Key, "content "+hit.ID))
		p.section("page", sentPages(hit))
		p.section("info", hit.ID)
		p.Line(defuse(layout.EscapeBlock(hit.Text)))
		p.Linef("</source%d>", first+i)
	}
}

func (p *Printer) section(name, text string) {
	if text != "" {
		p.Line(fmt.Sprintf("<|%s|>%s</|%[1]s|>", name, defuse(layout.Escape(text))))
	}
}

// sentPages is "" unless the server gave both ends of the range.
func sentPages(hit api.Hit) string {
	start, _ := strconv.Atoi(hit.Sent("startPage").Text())
	end, _ := strconv.Atoi(hit.Sent("endPage").Text())
	switch {
	case start < 1 || end < 1:
		return ""
	case start == end:
		return strconv.Itoa(start)
	}
	return fmt.Sprintf("%d-%d", start, end)
}

// ContentLine starts a file's text as the official CLI does. count is the number of chunks on the pages that were asked for.
func (p *Printer) ContentLine(file entry.Entry, count int) {
	line := defuse(layout.Escape(fmt.Sprintf("Content: %s (%s)", file.Name(), file.ID())))
	if count == 0 {
		p.Line(line + "\nNo indexed chunks found.")
		return
	}
	p.Line(fmt.Sprintf("%s — %d chunk(s)\n\n", line, count))
}

// Citations prints the marker that stands for each page in an answer.
func (p *Printer) Citations(declared []manifest.Declared) error {
	columns := []string{"sourceNumber", "contentId", "filename", "page", "readMethod", "alreadyDeclared"}
	return All(p, slices.Values(declared), columns, func() {
		for _, citation := range declared {
			line := fmt.Sprintf("[filesource%d] -> %s page %d", citation.Number, defuse(layout.Escape(citation.Filename)), citation.Page)
			if citation.Repeated {
				line += " (already declared)"
			}
			p.Line(line)
		}
	})
}
