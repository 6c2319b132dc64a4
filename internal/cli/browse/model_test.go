package browse

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/text/layout"
)

// driver plays Bubble Tea's part, so that a test decides when each job runs and each reply arrives.
type driver struct {
	*model
	jobs []tea.Cmd
}

func newServer(t *testing.T) *apitest.Server {
	server := apitest.Start()
	t.Cleanup(server.Close)
	return server
}

// drive gives a driver whose first folder is on the screen.
func drive(t *testing.T, server *apitest.Server, start string) *driver {
	d := newDriver(t, server, start)
	d.settle()
	return d
}

func newDriver(t *testing.T, server *apitest.Server, start string) *driver {
	report := func(context.Context, []entry.Entry) (string, error) { return "Downloaded.", nil }
	k := kb.New(api.New(server.Settings(), api.Options{}), kb.Options{})
	d := &driver{model: newModel(t.Context(), Options{KB: k, Start: target.Literal(start), Download: report})}
	d.settleTime = 0
	d.send(tea.WindowSizeMsg{Width: 80, Height: 24})
	return d
}

func (d *driver) send(msg tea.Msg) {
	if batch, isBatch := msg.(tea.BatchMsg); isBatch {
		d.jobs = append(d.jobs, batch...)
	} else if _, cmd := d.Update(msg); cmd != nil {
		d.jobs = append(d.jobs, cmd)
	}
}

// press runs no job.
func (d *driver) press(keys string) {
	special := map[rune]rune{'\r': tea.KeyEnter, '\x1b': tea.KeyEscape, '\b': tea.KeyBackspace, '\t': tea.KeyTab}
	for _, key := range keys {
		if code, isSpecial := special[key]; isSpecial {
			d.send(tea.KeyPressMsg{Code: code})
		} else {
			d.send(tea.KeyPressMsg{Code: key, Text: string(key)})
		}
	}
}

// answers runs the waiting jobs, and holds their replies back.
func (d *driver) answers() (replies []tea.Msg) {
	for len(d.jobs) > 0 {
		msg := d.jobs[0]()
		d.jobs = d.jobs[1:]
		if batch, isBatch := msg.(tea.BatchMsg); isBatch {
			d.jobs = append(d.jobs, batch...)
		} else {
			replies = append(replies, msg)
		}
	}
	return replies
}

func (d *driver) settle() {
	for len(d.jobs) > 0 {
		for _, msg := range d.answers() {
			d.send(msg)
		}
	}
}

// after gives the screen once the keys have had their effect.
func (d *driver) after(keys string) string {
	d.press(keys)
	d.settle()
	return d.screen()
}

func (d *driver) screen() string { return ansi.Strip(d.View().Content) }

func (d *driver) statusLine() string { return strings.Split(d.screen(), "\n")[d.height-2] }

func TestALateReplyNeverReplacesANewerOne(t *testing.T) {
	server := newServer(t)
	for _, name := range []string{"apples", "berries", "dates"} {
		server.AddFile("/A/"+name+".txt", "").Text = "all about " + name
	}
	for name, c := range map[string]struct{ first, second, late, wanted string }{
		"a preview": {"j", "j", "all about berries", "all about dates"},
		"names":     {"/berries", "\b\b\b\b\b\b\bdates", "berries.txt", "dates.txt"},
		"a search":  {"sberries\r", "\bsdates\r", "berries.txt", "dates.txt"},
	} {
		d := drive(t, server, "/A")
		d.press(c.first)
		late := d.answers()
		require.NotEmpty(t, late, name)
		d.after(c.second)
		for _, msg := range late {
			d.send(msg)
		}
		assert.Contains(t, d.screen(), c.wanted, name)
		assert.NotContains(t, d.screen(), c.late, name)
	}
}

func TestNoKeyPicksARowOfAnEarlierQuery(t *testing.T) {
	server := newServer(t)
	server.AddFile("/A/apples.txt", "")
	server.AddFile("/A/berries.txt", "")
	d := drive(t, server, "/A")
	d.Picks = true
	d.after("/")
	d.press("berries\r\r")
	assert.Empty(t, d.outcome().Picked)
	d.settle()
	require.Len(t, d.outcome().Picked, 1)
	assert.Equal(t, "/A/berries.txt", d.outcome().Picked[0].Path())
}

func TestFailuresShowInTheStatusLineAndCanBeTriedAgain(t *testing.T) {
	const short = `{"contentInfos":[{"id":"cont_1","key":"only.txt"}],"totalCount":7}`
	for _, c := range []struct {
		keys, route  string
		status       int
		body, wanted string
	}{
		{"r", "/content/infos", http.StatusOK, short, "incomplete: 6 of 7 files are missing"},
		{"/a\r", "/content/infos", http.StatusOK, short, "incomplete: 6 of 7 files are missing"},
		{"m", "/content/infos", http.StatusForbidden, `{"message":"no"}`, "error: POST /content/infos: 403"},
		{"sapples\r", "/search", http.StatusBadRequest, `{"message":"\u001b[2Jno"}`, "error: POST /search/search: 400"},
		{"r", "/content/search", http.StatusBadRequest, `{"message":"no"}`, "error: POST /content/search: 400"},
	} {
		server := newServer(t)
		server.AddFile("/A/apples.txt", `{"kind":"fruit"}`)
		d := drive(t, server, "/A")
		server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
			return strings.Contains(r.Route, c.route) && apitest.Answer(w, c.status, c.body)
		})
		screen := d.after(c.keys)
		assert.Contains(t, d.statusLine(), c.wanted)
		assert.NotRegexp(t, "matches|is empty|no metadata", screen)
		assert.NotContains(t, d.View().Content, "\x1b[2J")
		server.Before(nil)
		assert.Regexp(t, "apples.txt|kind", d.after("r"))
		assert.Contains(t, d.statusLine(), "move")
	}
}

func TestNarrowingHoldsForNamesAndText(t *testing.T) {
	server := newServer(t)
	server.AddFile("/A/plan-text.txt", `{"year":"2025"}`)
	server.AddFile("/A/sub/plan-number.txt", `{"year":2025}`)
	server.AddFile("/A/plan-list.txt", `{"year":[2024,2025]}`)
	server.AddFile("/B/plan-elsewhere.txt", `{"year":2025}`)
	d := drive(t, server, "/A")
	assert.Regexp(t, `> +year +3 `, d.after("m"))
	assert.Regexp(t, `> +2025 +2 `, d.after("\r"))
	for _, keys := range []string{"\r", "/plan\r", "\bsplan\r"} {
		screen := d.after(keys)
		assert.Contains(t, screen, "[year = 2025]")
		assert.Contains(t, screen, "plan-number.txt")
		assert.Contains(t, screen, "plan-list.txt")
		assert.Contains(t, screen, "1/2")
	}
	assert.NotContains(t, d.after("\b\b"), "[year")
}

func TestAHitShowsItsPassageWithTheWordMarked(t *testing.T) {
	server := newServer(t)
	filler := strings.Repeat("Costs stay flat this year. ", 2000)
	server.AddFile("/A/report.txt", "").Text = filler + "The needle is here. " + filler
	d := drive(t, server, "/A")
	assert.NotContains(t, d.screen(), "needle")
	d.after("sneedle\r")
	assert.Contains(t, d.View().Content, attributesOf(layout.Match|layout.Current, false).Styled("needle"))
	d.send(tea.WindowSizeMsg{Width: 120, Height: 30})
	assert.Contains(t, d.screen(), "needle")
	assert.NotContains(t, d.after("lG"), "needle is")
	assert.Contains(t, d.after("g"), "updated 2025-03-01")
}

func TestGoingOutPutsTheCursorOnTheFolderThatWasLeft(t *testing.T) {
	server := newServer(t)
	server.AddFolder("/A/first")
	server.AddFile("/A/second/a.txt", "")
	d := drive(t, server, "/A/second")
	assert.Regexp(t, `> +second/`, d.after("h"))
	assert.Regexp(t, `> +A/`, d.after("hhh"))
	assert.True(t, d.outcome().Folder.IsRoot())
}

func TestEveryScreenFitsAndHoldsOnlyOurOwnEscapes(t *testing.T) {
	server := newServer(t)
	for i, name := range []string{"\x1b]0;title\a\x1b[31m.txt", "年度报告 二〇二五年 董事会 最终版本 已批准.pdf", "a\u202eb\r\n.txt", "👨‍👩‍👧 e\u0301 " + strings.Repeat("long", 60)} {
		file := server.AddFile("/"+name+"/"+name, fmt.Sprintf(`{"k\u001b[2J":"v\u009b%d\n"}`, i))
		file.Text = strings.Repeat("a "+name+"\t", 50)
	}
	rapid.Check(t, func(r *rapid.T) {
		d := drive(t, server, "/")
		for range 6 {
			width, height := rapid.IntRange(0, 130).Draw(r, "width"), rapid.IntRange(0, 30).Draw(r, "height")
			d.send(tea.WindowSizeMsg{Width: width, Height: height})
			content := d.View().Content + "\n"
			d.after(rapid.SampledFrom([]string{"j", "k", "l", "l", "h", "\r", "/a", "sa\r", "m", "\x1b", " ", "?", "J", "G", "\t", "r", "n", "N", "p1\r", "]", "\b"}).Draw(r, "keys"))
			content += d.View().Content
			require.LessOrEqual(r, strings.Count(d.View().Content, "\n"), max(height-1, 0))
			withoutStyles := regexp.MustCompile("\x1b\\[[0-9;]*m").ReplaceAllString(content, "")
			require.NotContains(r, content, "\x1b[31m")
			for row := range strings.SplitSeq(withoutStyles, "\n") {
				require.Equal(r, layout.Escape(row), row)
				require.LessOrEqual(r, layout.Width(row), width, row)
			}
		}
	})
}

func TestRefreshingKeepsTheCursorOnItsRow(t *testing.T) {
	server := newServer(t)
	server.Fill("/A", 5)
	for _, keys := range []string{"", "/file\r", "sfile\r"} {
		d := drive(t, server, "/A")
		d.after(keys)
		assert.Contains(t, d.after("jrj"), "3/5", keys)
	}
}

func TestAQueryCanBeTypedBeforeTheFirstFolderIsFound(t *testing.T) {
	server := newServer(t)
	server.AddFile("/A/quarter.txt", "")
	server.AddFile("/B/quarter.txt", "")
	assert.Regexp(t, `/A  find: quarter +1/1`, newDriver(t, server, "/A").after("/quarter"))
}

func TestStartingOnAFileOpensItOverItsFolder(t *testing.T) {
	server := newServer(t)
	server.Fill("/A", 3)
	d := drive(t, server, "/A/file-00001.txt")
	assert.NotContains(t, d.screen(), "file-00002.txt")
	assert.Regexp(t, `> +file-00001.txt`, d.after("h"))
}

func TestKeysWaitForTheRowsThatTheyNeed(t *testing.T) {
	server := newServer(t)
	server.AddFolder("/A/empty")
	server.Fill("/A/full", 3)
	server.AddFile("/A/full/budget.txt", "")
	assert.Regexp(t, ` \* file-00000.txt.*\n>  file-00001.txt`, newDriver(t, server, "/A").after("jlj "))

	for _, keys := range []string{"j\r\r", "/bdgt\r\r"} {
		d := newDriver(t, server, "/A")
		d.Picks = true
		d.after(keys)
		assert.Empty(t, d.outcome().Picked, "nobody has seen or named that file: %q", keys)
		d.after("\r")
		assert.Len(t, d.outcome().Picked, 1)
	}
}

func TestAFoundFileCanBeShownInItsFolder(t *testing.T) {
	server := newServer(t)
	server.Fill("/A/deep", 3)
	server.AddFile("/A/deep/memo.txt", "")
	d := drive(t, server, "/A")
	assert.Regexp(t, `^/A/deep +4/4`, d.after("/memo\rf"))
	assert.Contains(t, d.after("h"), "find: memo")
}

func TestAPickedFileThatSharesItsPathIsKnownAsSuch(t *testing.T) {
	server := newServer(t)
	alone := server.AddFile("/A/alone.txt", "")
	server.AddFile("/A/twin.txt", "")
	server.AddFile("/A/twin.txt", "")
	d := drive(t, server, "/A")
	d.Picks = true
	d.after("  \r")
	outcome := d.outcome()
	require.Len(t, outcome.Picked, 2)
	assert.False(t, outcome.Namesakes[alone.ID])
	assert.True(t, outcome.Namesakes[outcome.Picked[1].ID()])
}
