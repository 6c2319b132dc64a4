package server

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

func TestReingestBringsBackTheTextOfAFailedFile(t *testing.T) {
	dir := t.TempDir()
	s, err := local.Demo(t.Context(), dir, local.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = s.Close() })
	id := local.IDFor(api.FilePrefix, "demo/Legal/Contracts/nda-template.md")
	send := func(method, path, body string) *httptest.ResponseRecorder {
		r := httptest.NewRequestWithContext(t.Context(), method, path, strings.NewReader(body))
		r.Header.Set("X-User-Id", local.UserID)
		r.Header.Set("X-Company-Id", local.CompanyID)
		w := httptest.NewRecorder()
		InProcess(s, ModelOptions{}).ServeHTTP(w, r)
		return w
	}
	indexed := func() string {
		return send(http.MethodPost, "/content/search", `{"where":{"id":{"in":["`+id+`"]}}}`).Body.String()
	}
	before := indexed()
	tamper(t, dir, "UPDATE files SET state = 'FAILED_PARSING' WHERE id = ?", id)
	tamper(t, dir, "DELETE FROM chunks")
	route := "/content/" + id + "/ingestion-state"
	require.Equal(t, http.StatusBadRequest, send(http.MethodPatch, route, `{"ingestionState":"FINISHED"}`).Code)
	require.NotEqual(t, before, indexed())
	require.Equal(t, http.StatusOK, send(http.MethodPatch, route, `{"ingestionState":"QUEUED"}`).Code)
	require.Equal(t, before, indexed())
}
