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
	"unique-cli/internal/testutil/apitest"
)

const textRoute = "POST /content/search"

// serveOneFile gives these fields as the indexed text of the file cont_a, and content as its bytes.
func serveOneFile(server *apitest.Server, fields, content string) {
	server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		if strings.HasSuffix(r.Route, "/file") {
			return apitest.Answer(w, http.StatusOK, content)
		}
		return apitest.Answer(w, http.StatusOK, `[{"id":"cont_a",`+fields+`}]`)
	})
}

func TestWhatStatusMakesOfAFile(t *testing.T) {
	const text, finished = `"chunks":[{"text":"a,b"}],`, `"ingestionState":"FINISHED"`
	inMode := func(mode string) string { return `,"appliedIngestionConfig":{"uniqueIngestionMode":"` + mode + `"}` }
	server, k := start(t)
	file := entry.Entry{File: &api.File{ID: "cont_a", Key: "a.csv"}}
	for _, c := range []struct {
		fields string
		reason Reason
		// lacks says that grep may list the file as one without a match.
		lacks bool
	}{
		{text + finished, "", true},
		{finished, NoText, false},
		{`"chunks":[{"text":"<|document|>a.csv<|/document|>\n"}],` + finished, NoText, false},
		{`"chunks":[]`, OnTheWay, false},
		{finished + `,"ingestionNote":null` + inMode("SKIP_EXCEL_INGESTION"), Skipped, false},
		{text + finished + inMode("SKIP_EXCEL_INGESTION"), "", true},
		{`"ingestionState":"QUEUED"` + inMode("SKIP_INGESTION"), Skipped, false},
		{`"ingestionState":"FAILED_PARSING"` + inMode("INGESTION"), Failed, false},
		{`"ingestionState":"FAILED_MALWARE_FOUND"` + inMode("SKIP_INGESTION"), Failed, false},
		{text + `"ingestionState":"FAILED_TIMEOUT"`, Failed, false},
		{text + `"ingestionState":"RE_EMBEDDING"`, "", true},
		{`"ingestionState":"RE_EMBEDDING"`, OnTheWay, false},
		{text + `"ingestionState":"INGESTION_CHUNKING"`, OnTheWay, false},
		{text + finished + `,"expiredAt":"2999-01-01T00:00:00Z"`, "", true},
		{text + finished + `,"expiredAt":"2001-01-01T00:00:00Z"`, Expired, true},
		{text + finished + `,"expiresAt":"2001-01-01T00:00:00Z"`, Expired, true},
		{text + finished + `,"ingestionNote":{"state":"PARTLY_READ"}`, PartlyRead, false},
		{text + finished + `,"ingestionNote":{"state":"GUESSED_ENCODING"}`, Guessed, true},
	} {
		serveOneFile(server, c.fields, "")
		results := slices.Collect(Grep(t.Context(), k, []entry.Entry{file}, GrepQuery{}))
		require.Len(t, results, 1)
		require.NoError(t, results[0].Err, c.fields)
		assert.Equal(t, c.reason, results[0].Reason, c.fields)
		assert.Equal(t, c.lacks, results[0].Lacks(), c.fields)
	}
}
