package browse

import (
	"fmt"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/grep"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/text/layout"
)

// report has 40 pages, each longer than the screen. Every tenth names a notice period, twice.
func report() []string {
	pages := make([]string, 40)
	for i := range pages {
		pages[i] = fmt.Sprintf("Start of %d.\n%s", i+1, strings.Repeat("Costs stay flat.\n", 30))
		if i%10 == 9 {
			pages[i] += fmt.Sprintf("The Notice\nperiod of %d, and one more notice period.", i+1)
		}
	}
	return pages
}

func driveReader(t *testing.T, pages []string, spot results.Result) *driver {
	text := indexed.Text{Total: len(pages), LastPage: len(pages)}
	for i, page := range pages {
		text.Chunks = append(text.Chunks, api.Chunk{ID: fmt.Sprint("chunk_", i+1), Text: page, StartPage: i + 1, EndPage: i + 1})
	}
	file := entry.Entry{File: &api.File{ID: "cont_1", Key: "report.txt"}}
	d := &driver{model: newModel(t.Context(), Options{Readings: []Reading{{File: file, Text: text, Result: spot}}})}
	d.send(tea.WindowSizeMsg{Width: 50, Height: 24})
	d.settle()
	return d
}

func TestTheReaderOpensAtItsSpot(t *testing.T) {
	pattern, err := grep.Compile(`period of [23]0`, grep.Options{})
	require.NoError(t, err)
	for name, c := range map[string]struct {
		spot  results.Result
		shown []string
	}{
		"no spot":         {results.Result{}, []string{"page 1/40", "Start of 1."}},
		"a hit":           {results.Result{Passage: &results.Passage{Hit: api.Hit{ChunkID: "chunk_20"}, Words: "notice periods"}}, []string{"match 3 of 8  page 20/40", "period of 20"}},
		"a changed chunk": {results.Result{Passage: &results.Passage{Hit: api.Hit{ChunkID: "old", StartPage: 30}, Words: "notice"}}, []string{"match 5 of 8  page 30/40"}},
		"by meaning":      {results.Result{Passage: &results.Passage{Hit: api.Hit{ChunkID: "chunk_7"}, Words: "expenses"}}, []string{"matches: 0  page 7/40", "Start of 7."}},
		"grep":            {results.Result{Match: &results.Match{Pattern: pattern, Page: 20}}, []string{"match 1 of 2  page 20/40", "period of 20"}},
		"grep -l":         {results.Result{Match: &results.Match{Pattern: pattern}}, []string{"match 1 of 2  page 20/40"}},
	} {
		screen := driveReader(t, report(), c.spot).screen()
		for _, text := range c.shown {
			assert.Contains(t, screen, text, name)
		}
	}
}

func TestTheReaderHasTheKeysOfLess(t *testing.T) {
	d := driveReader(t, report(), results.Result{})
	for _, step := range [][2]string{
		{"n", "Type / and"}, {"/notice period\r", "match 1 of 8  page 10/40"}, {"nn", "match 3 of 8  page 20/40"},
		{"N", "match 2 of 8  page 10/40"}, {"NN", "match 8 of 8"}, {"n", "Went on from the start"},
		{"25g", "Start of 25."}, {"n", "match 5 of 8"}, {"p12\r", "page 12/40"}, {"N", "match 2 of 8"}, {"/\r", "match 3 of 8"},
		{"p41\r", "ends on page 40"}, {"px\r", "A page is a number"}, {"/quota\r", "No match"}, {"/x\x1bG", "period of 40"},
		{"g", "Start of 1."}, {"  ", "page 2/40"}, {"bb", "Start of 1."}, {"?", "go to a page"}, {"x", "page 1/40"}, {"hsmor", "page 1/40"},
	} {
		assert.Contains(t, d.after(step[0]), step[1], "%q", step[0])
	}
	assert.False(t, d.isLeaving)
	d.press("q")
	assert.True(t, d.isLeaving)
}

func TestFindingIgnoresCaseAccentsAndTypography(t *testing.T) {
	for typed, text := range map[string]string{"o'brien": "O’Brien", "confid": "conﬁd", "STRASSE": "Straße", "muller": "Müller", "non-compete": "non‑compete", "οδος": "ΟΔΟΣ"} {
		d := driveReader(t, []string{"see " + text + " here"}, results.Result{})
		assert.Contains(t, d.after("/"+typed+"\r"), "match 1 of 1")
		assert.Contains(t, d.View().Content, attributesOf(layout.Match|layout.Current, false).Styled(text))
	}
}

func TestNVisitsEveryMatchOnce(t *testing.T) {
	pieces := rapid.SliceOfN(rapid.SampledFrom([]string{"f", "ﬀ", " ", "\n", "é", "中", "\x1b", "\t"}), 0, 12)
	rapid.Check(t, func(r *rapid.T) {
		pages := []string{"f"}
		for _, page := range rapid.SliceOfN(pieces, 0, 4).Draw(r, "pages") {
			pages = append(pages, strings.Join(page, ""))
		}
		all := strings.Join(pages, "")
		total := strings.Count(all, "f") + 2*strings.Count(all, "ﬀ")
		d := driveReader(t, pages, results.Result{})
		d.after("/f\r")
		for i := range total {
			require.Contains(r, d.after("n"), fmt.Sprintf("match %d of %d", (i+1)%total+1, total))
		}
		for i := range total {
			require.Contains(r, d.after("N"), fmt.Sprintf("match %d of %d", total-i, total))
		}
	})
}

func TestKeysForTheReaderWaitForItsText(t *testing.T) {
	server := newServer(t)
	server.AddFile("/A/report.txt", "").Text = strings.Join(report(), "\f")
	assert.Contains(t, drive(t, server, "/A/report.txt").after("/notice\rn"), "match 2 of 8")
	assert.Contains(t, newDriver(t, server, "/A").after("l/notice\rn"), "match 2 of 8")
	assert.Contains(t, drive(t, server, "/A").after("l30g"), "Start of 30.")
}

func TestOnlyPrintedTextReflows(t *testing.T) {
	server := newServer(t)
	for name, flows := range map[string]bool{"a.pdf": true, "a.txt": false} {
		server.AddFile("/A/"+name, "").Text = "The tenant gives the bank an\nindemnity."
		assert.Equal(t, flows, strings.Contains(drive(t, server, "/A/"+name).screen(), "an indemnity"), name)
	}
}

func TestNamesAreInNaturalOrderAndCutInTheMiddle(t *testing.T) {
	server := newServer(t)
	for _, end := range []string{"10", "2", "1"} {
		server.AddFile("/A/Minutes of the meeting of the board of directors "+end+".pdf", "")
	}
	server.AddFolder("/A/zoo")
	d := drive(t, server, "/A")
	assert.Regexp(t, `zoo/.*\n +Minutes.*….* 1\.pdf.*\n.* 2\.pdf.*\n.* 10\.pdf`, d.screen())
	assert.Regexp(t, `> +Minutes.*….* 10\.pdf +│`, d.after("/minutes 10\r"))
}

func TestTheMenuCountsWithinTheHitsAndNarrowsAsYouType(t *testing.T) {
	server := newServer(t)
	for i := range 6 {
		file := server.AddFile(fmt.Sprintf("/A/%d.txt", i), fmt.Sprintf(`{"kind":"memo","status":%q}`, []string{"draft", "quoted"}[i%2]))
		if i < 3 {
			file.Text = "needle"
		}
	}
	d := drive(t, server, "/A")
	d.after("sneedle\r")
	screen := d.after("mstat")
	assert.Regexp(t, `narrow by: stat +1/1\n> +status +3 `, screen)
	assert.Contains(t, d.after("x"), "Nothing here holds")
	assert.Regexp(t, `> +draft +2 .*\n +quoted +1 `, d.after("\b\r"))
	assert.Regexp(t, `\[status = quoted\]  search: needle +1/1`, d.after("q\r"))
	assert.Regexp(t, `\[status = draft\]  search: needle +1/2`, newDriver(t, server, "/A").after("sneedle\rmstat\rdr\r"))
}

// wideTable has 60 rows and 12 years, and is cut into two pages.
func wideTable() []string {
	rows := []string{"The **net** fee.\n\n| Unit |", "| - |"}
	for year := range 12 {
		rows[0] += fmt.Sprintf(" FY %d |", 2010+year)
		rows[1] += " - |"
	}
	for unit := range 60 {
		row := fmt.Sprintf("| Unit %d |", unit)
		for year := range 12 {
			row += fmt.Sprintf(" %d,%03d |", 100+unit, year)
		}
		rows = append(rows, row)
	}
	return []string{strings.Join(rows[:30], "\n"), strings.Join(rows[30:], "\n")}
}

func TestTheReaderScrollsATableUnderItsHeader(t *testing.T) {
	d := driveReader(t, wideTable(), results.Result{})
	assert.Regexp(t, `(?s)The net fee\..*Unit 0 +100,000 .*›.*sideways`, d.screen())
	assert.Regexp(t, `Unit 0 +‹ 100,002`, d.after("lllh"))
	assert.Regexp(t, `(?s)match 1 of 1.*FY 2021.*Unit 50 .*150,011`, d.after("/150,011\r"))
	assert.Contains(t, d.after("/the net fee\r"), "match 1 of 1")
	assert.Contains(t, d.after("/**\r"), "of 2")

	seen := d.after("g")
	for range 6 {
		seen += d.after(" ")
	}
	for unit := range 60 {
		assert.Contains(t, seen, fmt.Sprintf("Unit %d ", unit), "the pinned header must hide no row")
	}
}

func TestTheListOfHitsShowsTheirTextAndThePreviewStartsAtTheMatch(t *testing.T) {
	server := newServer(t)
	server.AddFile("/A/a.pdf", "").Text = strings.Repeat("Costs stay flat.\n\n", 40) + "A **wombat** came.\n\n" + strings.Repeat("So it was.\n\n", 40)
	rows := strings.Split(drive(t, server, "/A").after("swombat\r"), "\n")
	assert.Regexp(t, `^ +….*A wombat came.*│`, rows[2])
	assert.Contains(t, rows[3+linesAboveMatch], "│ A wombat came.")
}
