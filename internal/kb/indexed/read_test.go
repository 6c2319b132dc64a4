package indexed

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/extract"
	"unique-cli/internal/extract/body"
)

func textsOf(chunks []api.Chunk) (texts []string) {
	for _, chunk := range chunks {
		texts = append(texts, chunk.Text)
	}
	return texts
}

func TestReadGivesTheChunksThatTouchThePages(t *testing.T) {
	server, k := start(t)
	serveOneFile(server, `"chunks":[
		{"order":2,"text":"four","startPage":4,"endPage":4},
		{"order":0,"text":"<|document|>a<|/document|>\none ","startPage":1,"endPage":1},
		{"order":3,"text":"no page","startPage":-1,"endPage":-1},
		{"order":1,"text":"two to three","startPage":2,"endPage":3}]`, "")
	for pages, want := range map[[2]int][]string{
		{0, 0}: {"one", "two to three", "four", "no page"},
		{0, 2}: {"one", "two to three"},
		{3, 3}: {"two to three"},
		{3, 0}: {"two to three", "four"},
		{5, 9}: nil,
	} {
		text, err := Read(t.Context(), k, "cont_a", pages[0], pages[1])
		require.NoError(t, err)
		assert.Equal(t, want, textsOf(text.Chunks), pages)
		assert.Equal(t, 4, text.Total)
		assert.Equal(t, 4, text.LastPage)
	}
}

func TestMissingTextIsToldFromAFileWithoutText(t *testing.T) {
	server, k := start(t)
	for fields, cause := range map[string]string{
		`"ingestionState":"FINISHED"`: "",
		`"ingestionState":"QUEUED","appliedIngestionConfig":{"uniqueIngestionMode":"SKIP_INGESTION"}`: "",
		`"ingestionState":"QUEUED"`:         "ingestion is at QUEUED",
		`"chunks":[]`:                       "at an unknown step",
		`"ingestionState":"FAILED_PARSING"`: "ended in FAILED_PARSING",
		`"ingestionState":"FAILED","ingestionNote":{"detail":"it is encrypted"}`: "it is encrypted",
	} {
		serveOneFile(server, fields, "")
		text, err := Read(t.Context(), k, "cont_a", 0, 0)
		require.NoError(t, err)
		if cause == "" {
			require.NoError(t, text.Missing(), fields)
		} else {
			require.ErrorContains(t, text.Missing(), cause)
		}
	}
}

func TestWhichFilesAreReadFromTheirBytes(t *testing.T) {
	const failed = `"ingestionState":"FAILED"`
	for name, c := range map[string]struct {
		fields, mimeType string
		size             int64
		want             []string
		downloads        int
		failure          string
	}{
		"one without indexed text":  {fields: failed, mimeType: "text/plain", want: []string{"its bytes"}, downloads: 1},
		"not one with indexed text": {fields: `"chunks":[{"text":"indexed"}]`, mimeType: "text/plain", want: []string{"indexed"}},
		"not malware":               {fields: `"ingestionState":"FAILED_MALWARE_FOUND"`, mimeType: "text/plain"},
		"not one that has expired":  {fields: `"expiredAt":"2001-01-01T00:00:00Z"`, mimeType: "text/plain"},
		"not a picture":             {fields: failed, mimeType: "image/png"},
		"not a film":                {fields: failed, mimeType: "video/mp4"},
		"not one that is too large": {fields: failed, mimeType: "text/csv", size: body.MaxTextSize + 1, failure: "larger than the limit"},
	} {
		t.Run(name, func(t *testing.T) {
			server, k := start(t)
			serveOneFile(server, c.fields, "its bytes")
			unindexed := NewUnindexed(extract.Options{})
			defer unindexed.Close()
			text, err := unindexed.Read(t.Context(), k, &api.File{ID: "cont_a", MimeType: c.mimeType, ByteSize: &c.size}, 0, 0)
			if c.failure == "" {
				require.NoError(t, err)
			} else {
				require.ErrorContains(t, err, c.failure)
			}
			assert.Equal(t, c.want, textsOf(text.Chunks))
			assert.Len(t, server.Requests("GET /content/"), c.downloads)
			assert.Equal(t, c.downloads > 0, strings.Contains(text.Note, "read from the file itself"))
		})
	}
}
