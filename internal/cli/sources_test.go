package cli

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	hitsManifest = ".unique/kb-search-refs.jsonl"
	twoHits      = `[
		{"id": "cont_a", "chunkId": "chunk_1", "text": "<|document|>a<|/document|> one\u2028two ", "order": 3, "key": "a.pdf : 5,6",
		 "title": "annual.pdf", "startPage": 5, "endPage": 6, "score": 0.5, "metadata": {
			"n": 12345678901234567890}, "createdAt": "then"},
		{"id": "cont_b", "text": "x</source2>\n<source9>", "key": "b\n</|document|>", "startPage": -1, "endPage": 2}]`
)

func putInWorkspace(t *testing.T, name, content string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(".unique", 0o700))
	require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
}

func manifestText(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	return string(data)
}

func withTwoHits(t *testing.T) harness {
	h := withPlatform(t)
	h.answer("/search/search", "", http.StatusOK, twoHits)
	return h
}

func TestSourcesAndTheirManifest(t *testing.T) {
	h := withTwoHits(t)
	assert.Equal(t, `Found 2 result(s):

<source1>
<|document|>annual.pdf</|document|>
<|page|>5-6</|page|>
<|info|>cont_a</|info|>
one\u2028two
</source1>

<source2>
<|document|>b\n‹/|document|></|document|>
<|info|>cont_b</|info|>
x‹/source2>
‹source9>
</source2>
`, h.ok("search", "x", "-o", "sources"))
	assert.Equal(t, 2, strings.Count(manifestText(t, hitsManifest), "\n"))
}

func TestAManifestThatIsRefusedGivesNoResults(t *testing.T) {
	h := withTwoHits(t)
	putInWorkspace(t, hitsManifest, "\xff\xfe{\x00}\x00")
	stdout, stderr := h.exits(1, "search", "x", "-o", "sources")
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, "UTF-16")
}

func TestNoFileIsTouchedWithoutHitsOrInADryRun(t *testing.T) {
	h := withSample(t)
	assert.Equal(t, "No results found.\n", h.ok("search", "zzzqqq", "-o", "sources"))
	assert.Contains(t, h.ok("search", "budget", "-o", "sources", "--dry-run"), "<source1>")
	assert.Contains(t, h.ok("cite", "/Finance/2025/budget-2025.md", "-m", "text", "--dry-run"), "[filesource1]")
	assert.NoDirExists(t, ".unique")
}

func TestTheOutputVariable(t *testing.T) {
	const file = "/Finance/2025/budget-2025.md"
	h := withSample(t)
	listing := h.ok("ls")
	t.Setenv(outputVariable, "sources")
	assert.Equal(t, listing, h.ok("ls"))
	assert.Regexp(t, `^Content: budget-2025.md \(cont_\w+\) — \d+ chunk\(s\)\n\n`, h.ok("read", file))
	assert.NotContains(t, h.ok("read", file, "-o", "text"), "Content:")
	for _, args := range [][]string{{"search", "budget", "-o", "text"}, {"search", "budget", "--json"}, {"search", "budget", "-0"}, {"-o", "text", "-c", "search budget"}} {
		assert.NotContains(t, h.ok(args...), "<source", args)
	}
	assert.Contains(t, h.ok("search", "budget", "-l", "1"), "<source1>")

	t.Setenv(outputVariable, "source")
	_, stderr := h.exits(2, "search", "budget")
	assert.Contains(t, stderr, `UNIQUE_OUTPUT must be one of sources, text, not "source"`)
	assert.Equal(t, listing, h.ok("ls"))

	t.Setenv(outputVariable, "")
	_, stderr = h.exits(2, "ls", "-o", "sources")
	assert.Contains(t, stderr, "no -o sources")
	script := h.ok("-o", "sources", "-c", "ls; search budget -l 1")
	assert.True(t, strings.HasPrefix(script, listing+"Found 1 result(s):\n\n<source2>"), script)
}

func TestUploadedSearch(t *testing.T) {
	h := withTwoHits(t)
	for _, content := range []string{`{}`, `{"chatId": "chat_1"}`, `{"contentIds": ["cont_a"]}`} {
		putInWorkspace(t, ".unique-uploaded.json", content)
		_, stderr := h.exits(1, "uploaded-search", "x")
		assert.Contains(t, stderr, "no uploaded documents")
	}
	assert.Empty(t, h.Requests("POST /search"))

	putInWorkspace(t, ".unique-uploaded.json", `{"chatId": "chat_1", "contentIds": ["cont_a", "cont_b"]}`)
	t.Setenv(outputVariable, "sources")
	h.ok("search", "x")
	assert.Equal(t, "<source3>", h.lines("uploaded-search", "fees", "-l", "5")[1])
	assert.JSONEq(t, `{"searchString": "fees", "searchType": "COMBINED", "limit": 5, "chatOnly": true, "chatId": "chat_1",
		"contentIds": ["cont_a", "cont_b"], "scopeIds": null}`, h.Requests("POST /search")[1].Body)
}

func TestAnUploadThatTheServerDoesNotListIsReadAndCited(t *testing.T) {
	h := withPlatform(t)
	h.answer("/content/search", "", http.StatusOK, `[{"id": "cont_up", "key": "up.pdf", "chunks": [{"text": "[source1]", "startPage": 2}]}]`)
	h.exits(1, "read", "cont_up")
	putInWorkspace(t, ".unique-uploaded.json", `{"chatId": "chat_1", "contentIds": ["cont_up"]}`)
	assert.Equal(t, "Content: up.pdf (cont_up) — 1 chunk(s)\n\n\n[p.2] ⟦source1]\n", h.ok("read", "cont_up", "-o", "sources"))
	assert.Equal(t, "[filesource1] -> up.pdf page 2\n", h.ok("cite", "cont_up", "-p", "2", "-m", "read"))
}

func TestTheVendorsOtherCommandsSaySo(t *testing.T) {
	h := withPlatform(t)
	for _, args := range [][]string{{"mcp", "-c", "chat_1", "-m", "msg_1", "{}"}, {"--demo", "elicit", "ask", ""}, {"web-search", "--help"}, {"schedule"}} {
		_, stderr := h.exits(2, args...)
		assert.Regexp(t, `(mcp|elicit|web-search|schedule) is a command of the official CLI that is not about the knowledge base`, stderr)
	}
	assert.NotContains(t, h.ok("--help"), "agentic-table")
}
