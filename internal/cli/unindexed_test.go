package cli

import (
	"encoding/json"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

// withIngestion serves the sample, and lays these fields over the reply about the text of the file with that name.
func withIngestion(t *testing.T, fieldsByName map[string]string) harness {
	store, err := local.Demo(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = store.Close() })
	handler := localserver.InProcess(store, localserver.ModelOptions{})
	return newHarness(t, apitest.InFrontOf(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasSuffix(r.URL.Path, "/content/search") {
			handler.ServeHTTP(w, r)
			return
		}
		reply := httptest.NewRecorder()
		handler.ServeHTTP(reply, r)
		var rows []map[string]json.RawMessage
		assert.NoError(t, json.Unmarshal(reply.Body.Bytes(), &rows))
		for _, row := range rows {
			if fields := fieldsByName[strings.Trim(string(row["key"]), `"`)]; fields != "" {
				assert.NoError(t, json.Unmarshal([]byte(fields), &row))
			}
		}
		assert.NoError(t, json.NewEncoder(w).Encode(rows))
	})))
}

const skippedSheet = `{"chunks":[],"ingestionNote":null,"appliedIngestionConfig":{"uniqueIngestionMode":"SKIP_EXCEL_INGESTION"}}`

func withLedgers(t *testing.T) harness {
	h := withIngestion(t, map[string]string{
		"a.csv":     skippedSheet,
		"b.csv":     `{"chunks":[],"ingestionState":"FAILED","appliedIngestionConfig":{"uniqueIngestionMode":"SKIP_EXCEL_INGESTION"}}`,
		"notes.txt": `{"appliedIngestionConfig":{"uniqueIngestionMode":"SKIP_EXCEL_INGESTION"}}`,
		"photo.png": `{"chunks":[],"ingestionState":"FINISHED","ingestionNote":null,"appliedIngestionConfig":"unknown shape"}`,
	})
	write(t, "d/a.csv", "\ufeffname;sum\r\nQuokka AG;10\r\nQuokka AG;10\r\n<|info|>x<|/info|>;1\r\n")
	write(t, "d/b.csv", "name,sum\nOther,20\n")
	write(t, "d/notes.txt", "Quokka was here")
	write(t, "d/photo.png", "\x89PNG\r\n\x1a\n")
	_, stderr := h.exits(0, "sync", "d", "/L", "--wait")
	assert.Contains(t, stderr, "b.csv is skipped")
	return h
}

func TestGrepReadsUnindexedFilesOnlyWhenAsked(t *testing.T) {
	h := withLedgers(t)
	downloads := func() (count int) {
		for _, r := range h.Requests("GET /content/") {
			count += strings.Count(r.Route, "/file")
		}
		return count
	}
	stdout, stderr := h.exits(0, "grep", "Quokka", "/L")
	assert.Equal(t, "/L/notes.txt::Quokka was here\n", stdout)
	assert.Contains(t, stderr, "--unindexed")
	assert.Zero(t, downloads())

	stdout, stderr = h.exits(0, "grep", "-c", "Quokka", "/L", "--unindexed")
	assert.Equal(t, "/L/a.csv:2\n/L/b.csv:0\n/L/notes.txt:1\n", stdout)
	assert.Contains(t, stderr, "could not be searched", "the picture")
	assert.NotContains(t, stderr, "--unindexed")
	assert.Equal(t, 2, downloads())
	assert.Equal(t, []string{"/L/b.csv"}, h.lines("grep", "-L", "Quokka", "/L", "--unindexed"))
	assert.Equal(t, []string{"/L/a.csv"}, h.lines("grep", "-lF", "<|info|>x", "/L", "--unindexed"))

	require.NoError(t, filepath.WalkDir(os.Getenv("XDG_CACHE_HOME"), func(path string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(path) // a folder has none
		assert.NotContains(t, string(data), "Quokka", path)
		return err
	}))
}

func TestAnUnindexedFileThatCannotBeReadIsNamed(t *testing.T) {
	h := withLedgers(t)
	h.answer("/file", "", http.StatusForbidden, `{"message":"no downloads"}`)
	stdout, stderr := h.exits(exitPartial, "grep", "-L", "zebra", "/L", "--unindexed")
	assert.Equal(t, "/L/notes.txt\n", stdout)
	assert.Contains(t, stderr, "/L/a.csv")

	big := withPlatform(t)
	big.AddFile("/L/huge.csv", "")
	big.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		switch {
		case strings.HasSuffix(r.Route, "/content/infos"):
			return apitest.Answer(w, http.StatusOK, `{"totalCount":1,"contentInfos":[{"id":"cont_1","key":"huge.csv","mimeType":"text/csv","byteSize":99000000}]}`)
		case strings.HasSuffix(r.Route, "/content/search"):
			return apitest.Answer(w, http.StatusOK, `[]`)
		}
		return false
	})
	_, stderr = big.exits(exitPartial, "grep", "x", "--unindexed")
	assert.Contains(t, stderr, "huge.csv: it has no indexed text, and could not be read: it is larger than the limit of 32 MiB")
	assert.Empty(t, big.Requests("GET /content/"))
}

func TestReadSaysWhereTheTextCameFrom(t *testing.T) {
	h := withLedgers(t)
	stdout, stderr := h.exits(0, "read", "/L/b.csv")
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, "--unindexed")

	stdout, stderr = h.exits(0, "read", "/L/b.csv", "/L/notes.txt", "--unindexed")
	assert.Contains(t, stdout, "Other,20")
	assert.Contains(t, stdout, "Quokka was here")
	assert.Equal(t, "/L/b.csv: it has no indexed text, so this was read from the file itself\n", stderr)
}

func TestStatShowsWhatAFolderSkips(t *testing.T) {
	h := withPlatform(t)
	h.answer("/folder/info", "", http.StatusOK, `{"id":"scope_1","name":"L","ingestionConfig":{"uniqueIngestionMode":"SKIP_EXCEL_INGESTION","other":1}}`)
	assert.Contains(t, h.ok("stat", "/L/"), "SKIP_EXCEL_INGESTION: Excel and CSV files are stored, but not indexed")
	assert.Contains(t, h.ok("stat", "/L/", "--json"), `"ingestionMode":"SKIP_EXCEL_INGESTION"`)
}
