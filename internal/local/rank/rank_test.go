package rank

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/local/postings"
	"unique-cli/internal/text/words"
)

// memoryIndex holds files written as "name: page | page".
type memoryIndex struct {
	pages  [][]string
	lists  map[string][]postings.Posting
	totals [2][2]int
}

func newIndex(files ...string) *memoryIndex {
	m := &memoryIndex{lists: map[string][]postings.Posting{}}
	var a words.Analyser
	for number, file := range files {
		name, text, _ := strings.Cut(file, ": ")
		m.pages = append(m.pages, strings.FieldsFunc(text, func(r rune) bool { return r == '|' }))
		for field, doc := range []postings.Document{TextDocument(&a, m.pages[number]), NameDocument(&a, name, "")} {
			for order, passage := range doc.Passages {
				m.totals[field][0]++
				m.totals[field][1] += passage.Length
				for _, o := range passage.Terms {
					m.lists[o.Term] = append(m.lists[o.Term], postings.Posting{File: int64(number), Order: order, Count: o.Count, Leading: o.Leading, Length: passage.Length})
				}
			}
			for _, term := range doc.Vocabulary {
				m.lists[term] = nil
			}
		}
	}
	return m
}

func (m *memoryIndex) Totals(f postings.Field) (int, int) { return m.totals[f][0], m.totals[f][1] }

func (m *memoryIndex) Postings(term string) iter.Seq[postings.Posting] {
	return slices.Values(m.lists[term])
}

func (m *memoryIndex) Terms(prefix string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(m.lists)), func(term string) bool { return !strings.HasPrefix(term, prefix) })
}

func (m *memoryIndex) Text(p Place) string {
	if p.Order >= len(m.pages[p.File]) {
		return ""
	}
	return m.pages[p.File][p.Order]
}

func everyFile(int64) bool { return true }

func (m *memoryIndex) found(query string, limit int) (texts []string) {
	for _, hit := range Search(m, query, limit, everyFile).Hits {
		texts = append(texts, m.Text(hit.Place))
	}
	return texts
}

func TestWhichComesFirst(t *testing.T) {
	for query, want := range map[string][]string{
		"Kündigung":             {"Die Kündigung ist schriftlich zu erklären", "Kündigungsfrist"},
		"Frist":                 {"Die Frist beträgt drei Monate", "Kündigungsfrist"},
		"Kündigungsfrist":       {"Die Kündigungsfrist beträgt drei Monate", "Frist der Kündigung"},
		"AT&T":                  {"We met the people of AT&T", "at noon"},
		"Class A shares":        {"the Class A shares of a bank", "a Class B shares a"},
		"section 4.2.1":         {"see section 4.2.1 for more", "section 1.2.4"},
		"C++":                   {"it is written in C++", "annex C"},
		"anna@example.com":      {"write to anna@example.com today", "anna example com"},
		"indemn*":               {"indemnity and indemnification", "an indemnification"},
		"net income":            {"the net income rose", "income the net rose"},
		`"the end" budget`:      {"this is the end of it all", "budget budget end"},
		"CH9300762011623852957": {"CH93 0076 2011 6238 5295 7"},
		"1250000":               {"CHF 1'250'000"},
		"Zuerich":               {"Zürich"},
	} {
		files := []string{"x: other words"}
		for _, text := range slices.Backward(want) {
			files = append(files, "x: "+text)
		}
		assert.Equal(t, want, newIndex(files...).found(query, 10), query)
	}
}

func TestTheNameChoosesTheFileAndTheOtherWordsThePage(t *testing.T) {
	m := newIndex("Acme_2018.pdf: Acme 2018, Acme 2018 report|goodwill was 5", "Zeta_2018.pdf: goodwill, goodwill and Acme", "Acme.png: ")
	assert.Equal(t, []string{"goodwill was 5", "Acme 2018, Acme 2018 report", "goodwill, goodwill and Acme"}, m.found("Acme goodwill in FY2018", 10))
}

func TestAHigherLimitOnlyAddsHits(t *testing.T) {
	var files []string
	for i := range 90 {
		files = append(files, fmt.Sprintf("f%d: a loan %s rate|loan rate %d%s|rate", i, strings.Repeat("x ", i%7), i, strings.Repeat(" loan", i%5)))
	}
	m := newIndex(files...)
	for _, query := range []string{"loan rate", `"loan rate"`} {
		all := Search(m, query, 1000, everyFile).Hits
		for _, limit := range []int{1, 10, 60, 200} {
			assert.Equal(t, all[:limit], Search(m, query, limit, everyFile).Hits, query)
		}
	}
}

func TestAnUnknownWordGetsASuggestionAndNoHit(t *testing.T) {
	m := newIndex("a: the budget and the liability", "b: a secret merger")
	for typed, meant := range map[string]string{"budgte": "budget", "liabiltiy": "liability"} {
		assert.Equal(t, Result{Hits: []Hit{}, Suggestions: []Suggestion{{typed, meant}}}, Search(m, typed, 10, everyFile))
	}
	assert.Empty(t, Search(m, "mreger", 10, func(file int64) bool { return file == 0 }).Suggestions, "that word is in a file that is not allowed")
}
