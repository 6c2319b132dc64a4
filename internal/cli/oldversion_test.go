package cli

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/kb/scope"
	"unique-cli/internal/testutil/apitest"
)

// replaced uploads a file twice, and gives the id of its first version.
func replaced(h harness, name, old string) string {
	for _, content := range []string{old, "today\n"} {
		write(h.t, name, content)
		h.ok("upload", name, "/HR/")
	}
	return strings.Split(h.lines("versions", "/HR/"+name, "-o", "csv")[1], ",")[0]
}

func assertHolds(t *testing.T, path, wanted string) {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, wanted, string(content))
}

func TestAnOldVersionIsShownWithoutRestoringIt(t *testing.T) {
	h := withSample(t)
	id := replaced(h, "terms.txt", "before\n")
	assert.Equal(t, "before\n", h.ok("cat", id))
	assert.Equal(t, "before\ntoday\n", h.ok("cat", id, "/HR/terms.txt"))
	assert.Equal(t, "today\nbefore\n", h.ok("cat", "/HR/terms.txt", id))
	assert.Equal(t, "before\n", h.ok("cat", "/HR/terms.txt", "--old-version", id))
	h.ok("download", id, "--dry-run")
	assert.NoFileExists(t, id)
	h.ok("download", id)
	h.ok("download", id, "old.txt")
	h.ok("download", "/HR/terms.txt", "--old-version", "1")
	for _, path := range []string{id, "old.txt", "terms (version 1).txt"} {
		assertHolds(t, path, "before\n")
	}
	assertHolds(t, "terms.txt", "today\n")

	for name, content := range map[string]string{"page.html": "<html><body>old</body></html>", "log.json": `{"error": "old"}`} {
		assert.Equal(t, content, h.ok("cat", replaced(h, name, content)))
	}
	_, stderr := h.exits(1, "cat", "/HR/terms.txt", "--old-version", "2")
	assert.Contains(t, stderr, `has no version "2"`)
	_, stderr = h.exits(1, "cat", "cver_none")
	assert.Contains(t, stderr, "nor does the server give a version")
	_, stderr = h.exits(1, "cat", "none")
	assert.NotContains(t, stderr, "version")
	h.exits(2, "download", "-r", "/HR", "--old-version", "1")
}

func TestTheAddressOfAVersionIsASecret(t *testing.T) {
	h := withSample(t)
	id := replaced(h, "terms.txt", "before\n")
	_, log := h.exits(0, "cat", id, "--verbose")
	assert.NotContains(t, log, "/blob")
	sent := h.Requests("GET /public/chat-gen2/blob")[0]
	for _, header := range []string{"Authorization", "X-User-Id", "X-Company-Id", "X-App-Id"} {
		assert.Empty(t, sent.Header.Get(header))
	}
	for query, status := range map[string]int{
		sent.Query: 200, "version=" + id: 403,
		strings.Replace(sent.Query, "until=", "until=1", 1):                   403,
		strings.Replace(sent.Query, id, replaced(h, "other.txt", "other"), 1): 403,
	} {
		resp, err := http.Get(h.URL + "/blob?" + query) //nolint:noctx // loopback
		require.NoError(t, err)
		require.NoError(t, resp.Body.Close())
		assert.Equal(t, status, resp.StatusCode, query)
	}

	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.HasSuffix(r.Route, "/blob") && apitest.Answer(w, 403, fmt.Sprintf(`{"message": "no access to /blob?%s"}`, r.Query))
	})
	_, log = h.exits(1, "cat", id, "--verbose")
	assert.NotContains(t, log, "sig=")
}

func TestAVersionGetsTheChecksOfADownload(t *testing.T) {
	h := withSample(t)
	id := replaced(h, "terms.txt", "before\n")
	h.answer("/blob", "", 200, "<html><body>Sign in</body></html>")
	_, stderr := h.exits(1, "download", id, "terms.txt")
	assert.Contains(t, stderr, "sign-in page")
	h.answer("/blob", "", 200, "bef")
	_, stderr = h.exits(1, "download", "/HR/terms.txt", "terms.txt", "--old-version", id)
	assert.Contains(t, stderr, "received 3 bytes")
	assertHolds(t, "terms.txt", "today\n")

	h.answer("/download-url", "", 404, `{"statusCode": 404, "message": "Cannot GET /content/versions/x/download-url"}`)
	_, stderr = h.exits(1, "cat", id)
	assert.Contains(t, stderr, "too old")
}

func TestAVersionsIDMayHaveAnyForm(t *testing.T) {
	h := withSample(t)
	storage := apitest.InFrontOf(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { apitest.Answer(w, 200, "before") }))
	defer storage.Close()
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		if r.Route == "GET /moved" {
			w.Header().Set("Location", storage.URL)
			return apitest.Answer(w, 302, "")
		}
		return strings.HasSuffix(r.Route, "/download-url") && apitest.Answer(w, 200, `{"url": "`+h.URL+`/moved?sig=1"}`)
	})
	for _, id := range []string{"v1", "cont_version_1", "6f1c2a9e-0b7d-4c55-9a41-3d2e8f7b6c10"} {
		assert.Equal(t, "before", h.ok("cat", id))
	}
	assert.Empty(t, storage.Requests("")[0].Header.Get("Referer"))
}

func TestAScopeDeniesEveryVersion(t *testing.T) {
	h := withSample(t)
	id := replaced(h, "terms.txt", "before\n")
	write(t, scope.File, `{"scopeIds": ["`+h.lines("stat", "/HR", "-o", "ids")[0]+`"]}`)
	for _, line := range []string{"cat " + id, "cd /HR; cat " + id, "cd /HR; download " + id, "cat /HR/terms.txt --old-version 1"} {
		stdout, stderr := h.exits(1, "-c", line)
		assert.Contains(t, stderr, ": permission denied", line)
		assert.NotContains(t, stdout, "before")
	}
	assert.Empty(t, h.Requests("GET /content/versions"))
}
