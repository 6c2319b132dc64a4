package output

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/grep"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/kb/search"
	"unique-cli/internal/text/markup"
)

func onTerminal(write func(*Printer)) string {
	var screen strings.Builder
	p := NewPrinter(&screen, NewConsole(io.Discard, nil), Options{Format: Text, Terminal: true, Numbered: true, Width: 80})
	write(p)
	_ = p.Close()
	return screen.String()
}

func hitIn(name, text string) search.Hit {
	return search.Hit{Hit: api.Hit{ID: name, Text: text}, Path: "/" + name}
}

func firstScreen(hits []search.Hit, showsAll bool) (screen string, shown int) {
	screen = onTerminal(func(p *Printer) {
		shown = p.HitsOnScreen(hits, search.Query{SearchQuery: api.SearchQuery{Text: "notice"}}, Screen{Columns: 80, Rows: 20, ShowsAll: showsAll})
	})
	return screen, shown
}

func TestEqualPassagesAreOneHit(t *testing.T) {
	var hits []search.Hit
	for i := range 8 {
		hits = append(hits, hitIn(fmt.Sprint("copy", i), "The notice period is a month."))
	}
	hits = append(hits, hitIn("other", "No notice is due."))
	screen, shown := firstScreen(hits, false)
	assert.Equal(t, `/copy0
%1   The notice period is a month.
     also in /copy1 (%2), /copy2 (%3), /copy3 (%4), /copy4 (%5), /copy5 (%6),
     /copy6 (%7), /copy7 (%8)
/other
%9   No notice is due.
`, screen)
	assert.Equal(t, 9, shown)
	screen, _ = firstScreen(hits, true)
	assert.Equal(t, 8, strings.Count(screen, "is a month"))
}

func TestNoFileCrowdsOutTheOthers(t *testing.T) {
	var hits []search.Hit
	for i := range 40 {
		hits = append(hits, hitIn("manual", fmt.Sprint("Notice ", i, strings.Repeat(" and more", 20))))
	}
	_, shown := firstScreen(hits, false)
	assert.Equal(t, 9, shown, "a single file fills the screen")

	hits = append(hits, hitIn("memo", "A notice."))
	screen, shown := firstScreen(hits, false)
	assert.Regexp(t, `(?s)^/manual  \(37 more hits\)\n%1 .*%3 .*\n/memo\n%41  A notice.\n$`, screen)
	assert.Equal(t, 4, shown)
	assert.Contains(t, Screen{Rows: 20}.NeedPaths(hits), &hits[40])
}

func TestAHitShowsTheRowThatAnswersBest(t *testing.T) {
	const stored = "Our loans grew.\n\n## Balance sheet\n\n| Item | 2025 |\n|-|-|\n| Cash | 1,200 |\n| Loans | 14,550 |\n| Gold | 7 |"
	for query, want := range map[string]string{
		"loans 2025":         "Item     2025 / Loans  14,550",
		"balance sheet gold": "Balance sheet / Item  2025 / Gold     7",
		"balance":            "Balance sheet / Item     2025 / Cash    1,200 / Loans  14,550",
		"loans grew":         "Our loans grew. Balance sheet",
		"credit":             "Our loans grew. Balance sheet",
	} {
		var lines []string
		for _, line := range NewMarker(query).Passage(markup.Parse(stored), nil).Lines(60) {
			lines = append(lines, line.String())
		}
		assert.Equal(t, want, strings.Join(lines, " / "), query)
	}
}

func TestGrepShowsAnExcerptOfALongLine(t *testing.T) {
	pattern, err := grep.Compile("wombat", grep.Options{})
	require.NoError(t, err)
	filler := strings.Repeat("some words ", 60)
	lines := pattern.SeenLines(grep.Join([]grep.Chunk{{Text: filler + "a **wombat** &#27;[2J\x1b " + filler + "wombat"}}, false), 0)
	file := entry.Entry{File: &api.File{Key: "a.pdf"}}
	screen := onTerminal(func(p *Printer) {
		NewGrep(p, GrepOptions{}).Add(indexed.Grepped{Status: indexed.Status{File: file}, Matched: true, Lines: lines})
	})
	assert.Regexp(t, `^/a.pdf::….* a wombat &#27;\[2J\\x1b .*\n    .*\n    .*…\n    and 1 more time in this line\n$`, screen)
}
