package indexed

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/grep"
	"unique-cli/internal/testutil/apitest"
)

func entriesOf(files []*apitest.File) (entries []entry.Entry) {
	for _, file := range files {
		entries = append(entries, entry.Entry{File: &api.File{ID: file.ID, Key: file.Key, MimeType: file.MimeType, ByteSize: new(int64(file.ByteSize))}})
	}
	return entries
}

func queryFor(t *testing.T, expression string) GrepQuery {
	pattern, err := grep.Compile(expression, grep.Options{})
	require.NoError(t, err)
	return GrepQuery{Pattern: pattern}
}

func TestABadFileCostsOnlyItself(t *testing.T) {
	const bad = 170
	for name, reply := range map[string]struct {
		status int
		body   string
	}{"refused": {http.StatusForbidden, "{}"}, "left out": {http.StatusOK, "[]"}} {
		t.Run(name, func(t *testing.T) {
			server, k := start(t)
			files := entriesOf(server.Fill("/A", 300))
			server.Shuffle()
			server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
				return strings.Contains(r.Body, files[bad].ID()) && apitest.Answer(w, reply.status, reply.body)
			})
			results := slices.Collect(Grep(t.Context(), k, files, queryFor(t, "Acme")))
			require.Len(t, results, len(files))
			for i, result := range results {
				require.Equal(t, files[i].ID(), result.File.ID(), "the results keep the order of the files")
				require.Equal(t, i != bad, result.Lacks(), i)
			}
			assert.True(t, results[bad].Err != nil || results[bad].Unfinished())
			assert.Less(t, len(server.Requests(textRoute)), 60)
		})
	}
}

func TestAServerThatFailsEveryFileIsGivenUpOn(t *testing.T) {
	server, k := start(t)
	files := entriesOf(server.Fill("/A", 1000))
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		return apitest.Answer(w, http.StatusNotImplemented, "{}")
	})
	results := slices.Collect(Grep(t.Context(), k, files, queryFor(t, "file")))
	require.Len(t, results, len(files))
	for _, result := range results {
		require.Equal(t, http.StatusNotImplemented, api.StatusOf(result.Err))
	}
	assert.Less(t, len(server.Requests(textRoute)), 100)
}

func TestLargeFilesAreAskedForOneByOne(t *testing.T) {
	server, k := start(t)
	files := server.Fill("/A", 5)
	for _, file := range files {
		file.ByteSize = 50 << 20
	}
	matches := 0
	for result := range Grep(t.Context(), k, entriesOf(files), queryFor(t, "file")) {
		matches += result.Count
	}
	assert.Equal(t, 5, matches)
	assert.Len(t, server.Requests(textRoute), 5)
}

func TestLinesOfContextAreNoMatches(t *testing.T) {
	server, k := start(t)
	file := server.AddFile("/A/a.pdf", "")
	file.Text = "The first page.\fTo Acme.\fThe third page.\fFrom Acme."
	query := queryFor(t, "Acme")
	query.Context = 1
	results := slices.Collect(Grep(t.Context(), k, entriesOf([]*apitest.File{file}), query))
	require.Len(t, results, 1)
	assert.Greater(t, len(results[0].Lines), 2)
	assert.Equal(t, 2, results[0].Count)
	assert.Equal(t, 2, results[0].FirstPage())
}
