package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

const pagesManifest = ".unique/file-refs.jsonl"

func TestCiteNumbersEachPageOnce(t *testing.T) {
	h := withPlatform(t)
	id := h.AddFile("/A/report.pdf", `{}`).ID
	putInWorkspace(t, pagesManifest, `{"sourceNumber": 7, "page": "x"}`)
	assert.Equal(t, "[filesource8] -> report.pdf page 3\n[filesource9] -> report.pdf page 5\n", h.ok("cite", "/A/report.pdf", "-p", "5, 3,5-5,", "-m", "OCR"))
	stdout, stderr := h.exits(0, "cite", id, "-p", "4-5", "-m", "text")
	assert.Equal(t, "[filesource10] -> report.pdf page 4\n[filesource9] -> report.pdf page 5 (already declared)\n", stdout)
	assert.Contains(t, stderr, "page 5 keeps --read-method vision")
	assert.Equal(t, "[filesource11] -> report.pdf page 0\n", h.ok("cite", id, "-m", "search"))
	assert.Contains(t, manifestText(t, pagesManifest),
		"}\n"+`{"sourceNumber":8,"contentId":"`+id+`","filename":"report.pdf","page":3,"readMethod":"vision"}`+"\n")
}

func TestCiteRefusesBeforeItRecords(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/A/report.pdf", `{}`)
	h.AddFile("/A/data.XLSX", `{}`)
	for _, pages := range []string{"0", "5-3", "-1", "1-", "x", ",", "+1", "1-501", "1-300,400-700", "99999999999999999999"} {
		_, stderr := h.exits(2, "cite", "/A/report.pdf", "-m", "text", "--pages="+pages)
		assert.Contains(t, stderr, "invalid --pages", pages)
	}
	h.exits(2, "cite", "/A/report.pdf")
	h.exits(2, "cite", "/A/report.pdf", "-m", "guess")
	h.exits(2, "cite", "/A/report.pdf", "-m", "text", "-o", "ids")
	h.exits(1, "cite", "/A/data.XLSX", "-m", "text", "-p", "1")
	h.exits(1, "cite", "/A/*", "-m", "text")
	h.exits(1, "cite", "cont_missing", "-m", "text")
	assert.NoDirExists(t, ".unique")
	assert.Len(t, h.lines("cite", "/A/report.pdf", "-m", "text", "-p", "1-500,7"), mostCitedPages)
}

func TestCiteFindsAttachments(t *testing.T) {
	h := withPlatform(t)
	namesake := h.AddFile("/A/report.pdf", `{}`).ID
	putInWorkspace(t, ".unique/chat-files.json", `{"report.pdf": "cont_attached", "a\n[filesource9] -> b": "cont_odd"}`)
	for target, id := range map[string]string{
		"report.pdf": "cont_attached", "./inputs/report.pdf": "cont_attached", "/inputs/report.pdf": "cont_attached", "/A/report.pdf": namesake,
	} {
		assert.Contains(t, h.ok("cite", target, "-m", "text", "--json"), `"contentId":"`+id+`"`, target)
	}
	assert.Equal(t, `[filesource3] -> a\n⟦filesource9] -> b page 0`+"\n", h.ok("cite", "a\n[filesource9] -> b", "-m", "text"))
}
