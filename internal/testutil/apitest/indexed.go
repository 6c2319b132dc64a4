package apitest

import (
	"cmp"
	"slices"
	"strings"
)

type idTest struct {
	Equals string   `json:"equals"`
	In     []string `json:"in"`
}

// indexed gives each page of a file's text as a chunk with markup, last page first. A form feed ends a page.
func (p *Platform) indexed(test idTest) []object {
	files := []object{}
	wanted := map[string]bool{test.Equals: true}
	for _, id := range test.In {
		wanted[id] = true
	}
	for _, f := range p.files {
		if !wanted[f.ID] {
			continue
		}
		chunks := []object{}
		pages := strings.FieldsFunc(f.Text, func(r rune) bool { return r == '\f' })
		for i, text := range slices.Backward(pages) {
			text = "<|document|>" + f.Key + "<|/document|>\n" + text
			chunks = append(chunks, object{"text": text, "order": i, "startPage": i + 1, "endPage": i + 1})
		}
		files = append(files, object{"id": f.ID, "ingestionState": cmp.Or(f.State, "FINISHED"), "chunks": chunks, "expiredAt": f.ExpiredAt})
	}
	return files
}
