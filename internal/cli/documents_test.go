package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNothingIsSilentlyWithoutText(t *testing.T) {
	h := withPlatform(t)
	write(t, "docs/russian.txt", "\xca\xf0\xe5\xe4\xe8\xf2")
	write(t, "docs/video.mp4", "\x00\x00\x00\x18ftypmp42")
	write(t, "docs/empty.txt", "")
	write(t, "docs/fine.md", "---\nsummary: dirigible loan\n---\nSee the term sheet.")
	for range 2 {
		stdout, stderr := h.exits(0, "--local", "docs", "search", "dirigible", "-o", "paths")
		assert.Equal(t, "/fine.md\n", stdout)
		assert.Equal(t, "2 files without text, 1 file in a guessed encoding (--encoding names it); 'status' names them\n", stderr)
	}
	assert.Equal(t, []string{"/empty.txt", "/russian.txt", "/video.mp4"}, h.lines("--local", "docs", "status", "-o", "paths"))
	assert.Contains(t, h.ok("--local", "docs", "status", "--json"), "GUESSED_ENCODING")

	_, stderr := h.exits(0, "--local", "docs", "read", "russian.txt")
	assert.Contains(t, stderr, "/russian.txt: it is not Unicode")
	_, stderr = h.exits(0, "--local", "docs", "grep", "x", "russian.txt")
	assert.Contains(t, stderr, "a match may be missed")

	assert.Equal(t, "Кредит\n", h.ok("--local", "docs", "--encoding", "cp1251", "read", "russian.txt"))
	assert.NotContains(t, h.ok("--local", "docs", "--encoding", "1251", "status"), "russian")
	assert.NotEqual(t, "Кредит\n", h.ok("--local", "docs", "--encoding", "koi8-r", "read", "russian.txt"))
	h.exits(2, "--local", "docs", "--encoding", "klingon", "ls")
	h.exits(2, "--convert", "ls")
}

func TestStatusDoesNotCallAFileUnseenThatASearchFinds(t *testing.T) {
	h := withSample(t)
	write(t, "docs/old.txt", "Z\xfcrich branch")
	assert.Equal(t, "/old.txt\n", h.ok("--local", "docs", "search", "branch", "-o", "paths"))
	_, stderr := h.exits(0, "--local", "docs", "status")
	assert.Contains(t, stderr, "1 file checked: a search may miss some of the text of 1\n")
	write(t, "docs/scan.docx", "damaged")
	_, stderr = h.exits(0, "--local", "docs", "status")
	assert.Contains(t, stderr, "2 files checked: a search cannot see 1, and may miss some of the text of 1\n")
}
