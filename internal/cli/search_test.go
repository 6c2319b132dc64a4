package cli

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const searchRoute = "POST /search/search"

func TestTheFilterOnTheWire(t *testing.T) {
	h := withPlatform(t)
	file := h.AddFile("/Finance/2025/budget.pdf", `{"year":"2025"}`)
	top, nested := h.AddFolder("/Finance").ID, h.AddFolder("/Finance/2025").ID

	assert.Equal(t, "Found 1 result(s):\n\n    1. budget.pdf (p.5-6)  ["+file.ID+"]\n       ...budget.pdf...\n", h.ok("search", "budget", "-f", "/Finance", "-m", "year=2025"))
	assert.Equal(t, `{"and":[{"path":["folderIdPath"],"operator":"contains","value":"uniquepathid://`+top+`"},{"path":["year"],"operator":"equals","value":"2025"}]}`,
		h.sent(searchRoute, "metaDataFilter"))
	assert.Equal(t, `"COMBINED"200`, h.sent(searchRoute, "searchType")+h.sent(searchRoute, "limit"))
	assert.Len(t, h.Requests(""), 2)

	assert.Len(t, h.lines("-c", "cd Finance; cd 2025; search budget -o ids"), 1)
	assert.JSONEq(t, `{"path":["folderIdPath"],"operator":"contains","value":"`+nested+`"}`, h.sent(searchRoute, "metaDataFilter"))
	h.ok("search", "budget")
	assert.Empty(t, h.sent(searchRoute, "metaDataFilter"))
}

func TestSearchListAndFindSelectTheSameFiles(t *testing.T) {
	h := withPlatform(t)
	for i := range 150 {
		h.AddFile(fmt.Sprintf("/A/doc-%03d.pdf", i), []string{`{"n":1,"s":"report"}`, `{"n":"1","s":"a Report"}`, `{"s":["x","reports"]}`, `{}`}[i%4]).ByteSize = i
	}
	for expression, count := range map[string]int{
		`meta.n = 1`: 38, `meta.n != 1`: 112, `meta.s like "report%"`: 75, `not meta.n > 0`: 112,
		`size >= 140 or meta.n = "1"`: 45, `not (size < 148 and type = "pdf")`: 2, `uri in []`: 0, `size > 1GB`: 0,
	} {
		found := h.lines("find", "-w", expression, "-o", "ids")
		assert.Len(t, found, count, expression)
		assert.ElementsMatch(t, found, h.lines("ls", "/A", "-w", expression, "-o", "ids"), expression)
		assert.ElementsMatch(t, found, h.lines("search", "doc", "-w", expression, "-o", "ids"), expression)
	}
	for _, request := range h.Requests("") {
		assert.NotContains(t, request.Body, "[]")
	}
	// Every match is on the second page.
	stdout, stderr := h.exits(0, "search", "doc", "-w", "size > 120", "-l", "5", "-o", "ids")
	assert.Equal(t, 5, strings.Count(stdout, "\n"))
	assert.Contains(t, stderr, "first 5 hit")
}

func TestNames(t *testing.T) {
	h := withPlatform(t)
	decomposed := h.AddFile("/Zu\u0308rich/Cafe\u0301.pdf", "")
	assert.Equal(t, decomposed.ID+"\n", h.ok("stat", "/zürich/CAFÉ.pdf", "-o", "ids"))

	assert.Equal(t, []string{decomposed.ID}, h.lines("stat", "/Zürich/Café.pdf ", decomposed.ID+" ", "-o", "ids"))

	slashed := h.AddFile("/R/upload.pdf", "")
	slashed.Title = "Q1/Q2.pdf"
	assert.Equal(t, []string{slashed.ID}, h.lines("stat", "/R/Q1/Q2.pdf", "/R/upload.pdf", "-o", "ids"))

	h.AddFolder("/R/slash").Name = "A/B"
	h.AddFile("/R/slash/in.pdf", "")
	assert.Equal(t, "/R/A/B/in.pdf\n/R\n", h.ok("-c", "cd /R/A/B; ls -o paths; cd ..; pwd"))

	first, second := h.AddFile("/Twins/report.pdf", ""), h.AddFile("/Twins/report.pdf", "")
	assert.Len(t, h.lines("find", "-f", "/Twins"), 2)
	_, stderr := h.exits(1, "stat", "/Twins/report.pdf")
	assert.Contains(t, stderr, first.ID)
	assert.Contains(t, stderr, second.ID)

	h.AddFile("/docs/a.pdf", "")
	h.AddFile("/docs-old/b.pdf", "")
	h.ok("find")
	assert.Equal(t, "/docs/a.pdf\n", h.ok("find", "-f", "/docs"))
}

func TestHostileNamesStayText(t *testing.T) {
	h := withPlatform(t)
	const name = "=1+1\r\n\x1b[2J\u009b\u202e.pdf"
	h.AddFile("/A/"+name, "")
	for _, args := range [][]string{{"ls", "/A"}, {"tree"}, {"find"}, {"search", "pdf"}, {"stat", "/A/*"}, {"meta", "values", "key"}} {
		stdout := h.ok(args...)
		assert.Contains(t, stdout, `=1+1\r\n\x1b[2J\u009b\u202e.pdf`, args)
		assert.False(t, strings.ContainsAny(stdout, "\r\x1b\u009b\u202e"), args)
	}
	var entries []struct{ Name string }
	require.NoError(t, json.Unmarshal([]byte(h.ok("ls", "/A", "--json")), &entries))
	assert.Equal(t, name, entries[0].Name)
	assert.Equal(t, "/A/"+name+"\x00", h.ok("find", "-0"))
	assert.Contains(t, h.ok("ls", "/A", "-o", "csv"), `,"'=1+1`)
}

func TestAShortListingIsNeverSilent(t *testing.T) {
	h := withPlatform(t)
	h.Fill("/A", 101)
	var entries []json.RawMessage
	require.NoError(t, json.Unmarshal([]byte(h.ok("ls", "/A", "--json")), &entries))
	assert.Len(t, entries, 101)

	h.answer("/content/infos", `"skip":99`, http.StatusBadRequest, "")
	for _, args := range [][]string{{"ls", "/A"}, {"find"}, {"tree", "--json"}, {"du"}, {"search", "file", "-w", "size > 1"}, {"rm", "-f", "/A", "--yes"}} {
		_, stderr := h.exits(3, args...)
		assert.Contains(t, stderr, "1 of 101 files are missing")
	}
	assert.Empty(t, h.Requests("DELETE"))
	h.Before(nil)
	assert.Len(t, h.lines("find"), 101, "a partial crawl must not be cached")
}

func TestRefusedCredentials(t *testing.T) {
	h := withPlatform(t)
	h.answer("", "", http.StatusUnauthorized, `{"message":"bad key ukey_secret"}`)
	for _, args := range [][]string{{"ls"}, {"ls", "/A"}, {"search", "x"}, {"tree"}, {"stat", "a", "b"}, {"rm", "/A/a"}, {"doctor"}} {
		stdout, stderr := h.exits(4, append(args, "--verbose")...)
		assert.Contains(t, stderr, "UNIQUE_API_KEY")
		assert.NotContains(t, stdout+stderr, "ukey_secret")
	}
}

func TestDoctorNoticesAServerThatDiffers(t *testing.T) {
	h := withSample(t)
	h.answer("/content/infos", `"contentId"`, http.StatusOK, `{"contentInfos":[],"totalCount":0}`)
	stdout, _ := h.exits(1, "doctor")
	assert.Equal(t, 1, strings.Count(stdout, "failed"))
	assert.Contains(t, stdout, "failed   a listing can be split by the start of the id")
}

func TestAskCitesItsSources(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/A/one.pdf", "").Text = "budget one"
	two := h.AddFile("/A/two.pdf", "")
	two.Text = "budget two"
	h.AddFile("/A/three.pdf", "").Text = "budget three"
	const completions = "POST /openai/chat/completions"
	h.answer(completions, "", http.StatusCreated, `{"created":"today","choices":[{"message":{"content":"Two [source2] [source3]."}}]}`)

	stdout, stderr := h.exits(0, "ask", "budget", "--max-context", "25", "--model", "M")
	assert.Equal(t, "Two [source2] [source3].\n\nSources:\n  [source2] two.pdf (p.5-6)  ["+two.ID+"]\n", stdout)
	assert.Contains(t, stderr, "2 of 3 passages")
	assert.Contains(t, stderr, "[source3], which the model was not given")
	assert.Contains(t, h.sent(completions, "messages"), `[source1] one.pdf\nbudget one\n\n[source2] two.pdf\nbudget two\n\nQuestion: budget`)
	assert.Equal(t, `"M"`, h.sent(completions, "model"))

	h.ok("ask", "nothing")
	assert.Len(t, h.Requests(completions), 1)

	h.answer(completions, "", http.StatusCreated, `{"choices":[{"message":{"content":"Half"},"finish_reason":"length"}]}`)
	stdout, _ = h.exits(3, "complete", "hello")
	assert.Equal(t, "Half\n", stdout)
}

func TestRewriteAndStream(t *testing.T) {
	h := withPlatform(t)
	file := h.AddFile("/A/budget.pdf", "")
	h.answer("/search/search-string", "", http.StatusCreated, `{"searchString":"budget"}`)
	stdout, stderr := h.exits(0, "search", "Wie viel?", "--rewrite", "--chat", "c1", "--chat-only", "-o", "ids")
	assert.Equal(t, file.ID+"\n", stdout)
	assert.Contains(t, stderr, "searching for: budget")
	assert.Equal(t, `"c1"true`, h.sent(searchRoute, "chatId")+h.sent(searchRoute, "chatOnly"))

	h.answer("/integrated/", "", http.StatusCreated, `{"message":{"id":"m2","role":"ASSISTANT","text":"Done"}}`)
	assert.Contains(t, h.ok("message", "stream", "budget", "--chat", "c1", "--assistant", "a", "--user-message", "m1", "--assistant-message", "m2"), "Done")
	assert.JSONEq(t, `[{"id":"`+file.ID+`","chunkId":"chunk_`+file.ID+`","key":"budget.pdf : 5,6","title":"budget.pdf"}]`, h.sent("POST /integrated/", "searchContext"))
}
