package cli

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func withAnnexes(t *testing.T) harness {
	h := withPlatform(t)
	h.AddFile("/A/annex 10.md", `{"amount":"1'200.50","due":"2025-03-01T01:00:00+02:00","n":9007199254740993}`)
	h.AddFile("/A/Annex 2.md", `{"amount":90,"due":"2025-03-01","a,b":"=1+1","n":9007199254740992}`)
	h.AddFile("/A/annex 3.md", `{"due":""}`)
	h.AddFile("/A/Ärger.md", `{"amount":"-3","due":"2024-12-31","tags":["x","y"]}`)
	return h
}

func TestSortingInEveryFormat(t *testing.T) {
	h := withAnnexes(t)
	for flags, want := range map[string]string{
		"":                                     "Annex 2|annex 10|annex 3|Ärger",
		"--reverse":                            "Ärger|annex 3|annex 10|Annex 2",
		"--sort name":                          "Annex 2|annex 3|annex 10|Ärger",
		"--sort number(meta.amount)":           "Ärger|Annex 2|annex 10|annex 3",
		"--sort number(meta.amount) --reverse": "annex 10|Annex 2|Ärger|annex 3",
		"--sort meta.due":                      "Ärger|annex 10|Annex 2|annex 3",
		"--sort meta.n --reverse":              "annex 10|Annex 2|Ärger|annex 3",
	} {
		for _, command := range []string{"find -f /A -o paths ", "ls /A -o paths ", "find --columns path "} {
			paths := strings.Join(h.lines(strings.Fields(command+flags)...), "|")
			assert.Equal(t, want, strings.NewReplacer("/A/", "", ".md", "").Replace(paths), command+flags)
		}
	}
	assert.Equal(t, "/A/annex 10.md\n", h.ok("find", "--sort", "number(meta.amount)", "--reverse", "-l", "1"))
	assert.Equal(t, "/A/annex 10.md\n", h.ok("find", "annex", "--sort", "meta.due", "-l", "1"))
	assert.Contains(t, h.ok("-c", "find --sort meta.due -o ids; stat %1 -o paths"), "/A/Ärger.md")
	_, notes := h.exits(0, "find", "--sort", "meta.amount")
	assert.Contains(t, notes, "--sort 'number(meta.amount)'")
}

func TestChosenColumns(t *testing.T) {
	h := withAnnexes(t)
	const columns = `Name,meta."a,b",number(meta.amount),meta.tags`
	assert.Equal(t, []string{
		`Name,"meta.""a,b""",number(meta.amount),meta.tags`, "Annex 2.md,'=1+1,90,", "annex 10.md,,1200.50,", "annex 3.md,,,", `Ärger.md,,'-3,"[""x"",""y""]"`,
	}, h.lines("ls", "/A", "--columns", columns, "-o", "csv"))
	assert.Equal(t, "Annex 2.md\t=1+1\t90\t\n", h.ok("find", "-l", "1", "--columns", columns))
	assert.JSONEq(t, `[{"meta.amount":90,"meta.tags":null}]`, h.ok("find", "-l", "1", "--columns", "meta.amount,meta.tags", "--json"))
	assert.Equal(t, "path\n", h.ok("find", "-m", "no=such", "--columns", "path", "-o", "csv"))
	// The stand-in's hits have no metadata.
	assert.Equal(t, "page,meta.due,text,path\n5,2024-12-31,Ärger.md,/A/Ärger.md\n", h.ok("search", "rger", "--columns", "page,meta.due,text,path", "-o", "csv"))
}

func TestBadFieldsAreRefusedBeforeAnyRequest(t *testing.T) {
	h := withAnnexes(t)
	for line, want := range map[string]string{
		"find --sort due": "meta.due", "ls --columns name,": "empty", "find --columns page": "hits of search", "ls --sort link": "no order",
		"find --sort number(size)": "metadata key", "ls --columns name -o ids": "not with ids", "search x --columns name -o paths": "not with paths",
	} {
		_, message := h.exits(2, strings.Fields(line)...)
		assert.Contains(t, message, want)
	}
	assert.Empty(t, h.Requests(""))
}

func TestLinks(t *testing.T) {
	h := withPlatform(t)
	stored := h.AddFile("/A/a.md", "")
	stored.URL = "https://wiki.example/old"
	stored.StoredAt = "2025-01-01T00:00:00Z"
	h.AddFile("/A/b.md", "").URL = "https://wiki.example/b?x=1&y=2"
	h.AddFile("/A/c.md", "").URL = "file:///c.md"
	t.Setenv("UNIQUE_WEB_URL", "")
	links, notes := h.exits(0, "find", "--columns", "link")
	assert.Equal(t, "\nhttps://wiki.example/b?x=1&y=2\nfile:///c.md\n", links)
	assert.Contains(t, notes, "no link for 1 file: a link needs the address of your web app: set UNIQUE_WEB_URL")

	t.Setenv("UNIQUE_WEB_URL", "https://app.example/")
	page := "https://app.example/knowledge-upload/" + stored.OwnerID + "?file=" + stored.ID
	for _, command := range []string{"find --offline", "ls /A", "search md"} {
		assert.Equal(t, page+links, h.ok(strings.Fields(command+" --columns link")...), command)
	}
	assert.Equal(t, page+"\n", h.ok("open", "--web", "--dry-run", "/A/a.md"))
	_, message := h.exits(1, "open", "--web", "/A/c.md")
	assert.Contains(t, message, "no http or https address")

	t.Setenv("UNIQUE_WEB_URL", "app.example")
	h.ok("ls")
	_, message = h.exits(1, "ls", "/A", "--columns", "link")
	assert.Contains(t, message, "UNIQUE_WEB_URL is not an address")
}

func TestLsWithAFilterPointsToFind(t *testing.T) {
	h := withAnnexes(t)
	_, notes := h.exits(0, "ls", "-f", "/", "-w", "meta.due is not null")
	assert.Contains(t, notes, "find also looks in the folders below")
	assert.NotContains(t, h.ok("ls", "--help"), "and all below it (")
}
