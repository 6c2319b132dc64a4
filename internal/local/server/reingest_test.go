package local

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
)

func TestReingestBringsBackTheTextOfAFailedFile(t *testing.T) {
	s, err := Demo(t.Context(), t.TempDir(), Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = s.Close() })
	id := idFor(api.FilePrefix, "demo/Legal/Contracts/nda-template.md")
	send := func(method, path, body string) *httptest.ResponseRecorder {
		r := httptest.NewRequestWithContext(t.Context(), method, path, strings.NewReader(body))
		r.Header.Set("X-User-Id", UserID)
		r.Header.Set("X-Company-Id", CompanyID)
		w := httptest.NewRecorder()
		s.Handler("").ServeHTTP(w, r)
		return w
	}
	indexed := func() string {
		return send(http.MethodPost, "/content/search", `{"where":{"id":{"in":["`+id+`"]}}}`).Body.String()
	}
	before := indexed()
	require.NoError(t, s.update(t.Context(), func(tx *txn) error {
		f, err := tx.file(id)
		require.NoError(t, err)
		f.state = stateFailed
		tx.replaceChunks(f, indexedText{})
		tx.save(f)
		return nil
	}))
	route := "/content/" + id + "/ingestion-state"
	require.Equal(t, http.StatusBadRequest, send(http.MethodPatch, route, `{"ingestionState":"FINISHED"}`).Code)
	require.NotEqual(t, before, indexed())
	require.Equal(t, http.StatusOK, send(http.MethodPatch, route, `{"ingestionState":"QUEUED"}`).Code)
	require.Equal(t, before, indexed())
}
