package extract_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/extract"
	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/text/mimetype"
)

func TestFrontMatter(t *testing.T) {
	doc, err := extracttest.Read(t, mimetype.Markdown, "\xef\xbb\xbf---\r\nyear: 2025\r\nzip: 0800\r\nn: !!int 5\r\ntags: [a, 1]\r\n---\r\nbody")
	require.NoError(t, err)
	doc.TakeFrontMatter()
	assert.Equal(t, map[string]api.Value{"year": `"2025"`, "zip": `"0800"`, "n": `5`, "tags": `["a","1"]`}, doc.Metadata)
	assert.Equal(t, []body.Page{{Number: 0, Text: "body"}}, doc.Pages)

	for _, block := range []string{"a: [", "a: &a [*a, *a]"} {
		doc, err = extracttest.Read(t, mimetype.Markdown, "---\n"+block+"\n---\nbody")
		require.NoError(t, err)
		doc.TakeFrontMatter()
		assert.Contains(t, doc.Flaws[0].Detail, "gives no metadata")
		assert.Contains(t, doc.Pages[0].Text, "body")
	}

	ruled := extract.Document{Pages: []body.Page{{Number: 0, Text: "---\n\n# Chapter\n\nWarning: keep this\n\n---\nrest"}}}
	ruled.TakeFrontMatter()
	assert.Contains(t, ruled.Pages[0].Text, "keep this")
}

func TestFrontMatterAsHugoAndJekyllWriteIt(t *testing.T) {
	for _, source := range []string{
		"+++\namount = 250\ndate = 2025-03-01T14:30:00+01:00\n+++\nbody",
		"{\n\"amount\": 250, \"date\": \"2025-03-01T14:30:00+01:00\"\n}body",
		"---\namount: 250\ndate: 2025-03-01 14:30:00 +0100\n---\nbody",
	} {
		doc := extract.Document{Pages: []body.Page{{Number: 0, Text: source}}}
		doc.TakeFrontMatter()
		assert.Equal(t, extract.Document{Pages: []body.Page{{Number: 0, Text: "body"}}, Metadata: map[string]api.Value{"amount": `"250"`, "date": `"2025-03-01T14:30:00+01:00"`}}, doc)
	}
	doc := extract.Document{Pages: []body.Page{{Number: 0, Text: "{\n\"all\": \"of it\"\n}\n"}}}
	doc.TakeFrontMatter()
	assert.Nil(t, doc.Metadata)
}
