package cli

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestSeveralFolders(t *testing.T) {
	h := withPlatform(t)
	for _, path := range []string{"/A/a.txt", "/A/B/b.txt", "/A/B/C/c.txt", "/D/E/e.txt", "/D/other.txt", "/F/f.txt"} {
		h.AddFile(path, `{"k":"v"}`)
	}
	h.AddFolder("/Empty")
	for flags, want := range map[string][]string{
		"-f /D/E -f /A/B":              {"/A/B/b.txt", "/A/B/C/c.txt", "/D/E/e.txt"},
		"-f /A/B/C -f /A -f /A -m k=v": {"/A/a.txt", "/A/B/b.txt", "/A/B/C/c.txt"},
		"-f /A/B/C -f /A --no-recurse": {"/A/a.txt", "/A/B/C/c.txt"},
		"-f /F -f /Empty -w size>0":    {"/F/f.txt"},
		"-f / -f /F -w size>5":         {"/D/other.txt"},
	} {
		args := strings.Fields(flags)
		assert.Equal(t, want, h.lines(append([]string{"find"}, args...)...), flags)
		assert.ElementsMatch(t, want, h.lines(append([]string{"find", "txt"}, args...)...), flags)
		assert.ElementsMatch(t, want, h.lines(append([]string{"search", "txt", "-o", "paths"}, args...)...), flags)
	}
	h.exits(1, "search", "txt", "-f", "/A", "-f", "/None")
	h.exits(1, "find", "-f", "/A", "-f", "/None")
	h.exits(2, "rm", "-f", "/A", "-f", "/D")
}

func TestPageLanguageAndReranker(t *testing.T) {
	h := withSample(t)
	all := h.lines("search", "budget", "-l", "4", "-o", "jsonl")
	assert.NotContains(t, h.Requests(searchRoute)[0].Body, "page", "no key is sent that was not asked for")
	assert.Equal(t, all[2:], h.lines("search", "budget", "-l", "2", "--page", "2", "--language", "english", "--reranker", "big", "-o", "jsonl"))
	assert.Equal(t, `"english"{"deploymentName":"big"}`, h.sent(searchRoute, "language")+h.sent(searchRoute, "reranker"))
	h.exits(2, "search", "budget", "--page", "0")
}
