package extract

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/text/mimetype"
)

func TestFrontMatter(t *testing.T) {
	doc, err := read(t, mimetype.Markdown, "\xef\xbb\xbf---\r\nyear: 2025\r\nzip: 0800\r\nn: !!int 5\r\ntags: [a, 1]\r\n---\r\nbody")
	require.NoError(t, err)
	doc.TakeFrontMatter()
	assert.Equal(t, map[string]api.Value{"year": `"2025"`, "zip": `"0800"`, "n": `5`, "tags": `["a","1"]`}, doc.Metadata)
	assert.Equal(t, []Page{{0, "body"}}, doc.Pages)

	for _, block := range []string{"a: [", "a: &a [*a, *a]"} {
		doc, err = read(t, mimetype.Markdown, "---\n"+block+"\n---\nbody")
		require.NoError(t, err)
		doc.TakeFrontMatter()
		assert.Contains(t, doc.Flaws[0].Detail, "gives no metadata")
		assert.Contains(t, doc.Pages[0].Text, "body")
	}

	ruled := Document{Pages: []Page{{0, "---\n\n# Chapter\n\nWarning: keep this\n\n---\nrest"}}}
	ruled.TakeFrontMatter()
	assert.Contains(t, ruled.Pages[0].Text, "keep this")
}

func TestFrontMatterAsHugoAndJekyllWriteIt(t *testing.T) {
	for _, source := range []string{
		"+++\namount = 250\ndate = 2025-03-01T14:30:00+01:00\n+++\nbody",
		"{\n\"amount\": 250, \"date\": \"2025-03-01T14:30:00+01:00\"\n}body",
		"---\namount: 250\ndate: 2025-03-01 14:30:00 +0100\n---\nbody",
	} {
		doc := Document{Pages: []Page{{0, source}}}
		doc.TakeFrontMatter()
		assert.Equal(t, Document{Pages: []Page{{0, "body"}}, Metadata: map[string]api.Value{"amount": `"250"`, "date": `"2025-03-01T14:30:00+01:00"`}}, doc)
	}
	doc := Document{Pages: []Page{{0, "{\n\"all\": \"of it\"\n}\n"}}}
	doc.TakeFrontMatter()
	assert.Nil(t, doc.Metadata)
}
