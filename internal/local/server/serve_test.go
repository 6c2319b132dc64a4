package server

import (
	"cmp"
	"context"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

const servedKey = "ukey_test"

func served(s *local.Store, refresh func(context.Context) error) http.Handler {
	return ForOthers(s, Options{Key: servedKey, Refresh: refresh, Report: func(write func()) { write() }})
}

// ask sends a request with good credentials, unless headers replaces them.
func ask(handler http.Handler, route, body string, headers map[string]string) (int, gjson.Result) {
	method, target, _ := strings.Cut(route, " ")
	r := httptest.NewRequest(method, target, strings.NewReader(body))
	r.Header = http.Header{"Authorization": {"Bearer " + servedKey}, "X-User-Id": {"u"}, "X-Company-Id": {"c"}}
	for name, value := range headers {
		r.Header.Set(name, value)
	}
	w := httptest.NewRecorder()
	handler.ServeHTTP(w, r)
	return w.Code, gjson.Parse(w.Body.String())
}

func TestTheKeyIsCheckedBeforeARescan(t *testing.T) {
	dir := directory(t, map[string]string{"a.txt": "old"})
	m := mirrorOf(t, dir, t.TempDir(), local.Options{})
	handler := served(m.Store, m.Refresh)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "b.txt"), []byte("fresh"), 0o600))
	for _, headers := range []map[string]string{
		{"Authorization": ""}, {"Authorization": "Bearer "}, {"Authorization": "Bearer ukey_tes"}, {"X-User-Id": ""}, {"X-Company-Id": ""},
	} {
		for _, route := range []string{"POST /content/infos", "DELETE /content/x", "GET /content/x/file", "GET /nowhere"} {
			status, _ := ask(handler, route, "", headers)
			assert.Equal(t, http.StatusUnauthorized, status, "%s %v", route, headers)
		}
	}
	status, _ := ask(handler, "PUT /blob?token=guess", "x", map[string]string{"Authorization": ""})
	assert.Equal(t, http.StatusForbidden, status)
	assert.Empty(t, found(t, m.Store, "fresh"))

	_, reply := ask(handler, "POST /content/infos", "", nil)
	assert.Equal(t, int64(2), reply.Get("totalCount").Int())
}

func TestNoErrorShowsALocalPath(t *testing.T) {
	var notes []string
	options := local.Options{Note: func(text string) { notes = append(notes, text) }}
	failsWithoutAPath := func(handler http.Handler, route, dir string) {
		t.Helper()
		status, reply := ask(handler, route, "", nil)
		assert.GreaterOrEqual(t, status, http.StatusBadRequest)
		assert.NotContains(t, reply.Raw, filepath.Base(dir))
	}

	dir := filepath.Join(directory(t, map[string]string{"private-name/a.txt": "word"}), "private-name")
	cache := t.TempDir()
	m := mirrorOf(t, dir, cache, options)
	require.NoError(t, os.RemoveAll(dir))
	failsWithoutAPath(served(m.Store, m.Refresh), "POST /content/infos", dir)
	require.Len(t, notes, 1)
	assert.Contains(t, notes[0], "private-name", "the console gets the whole error")

	require.NoError(t, m.Store.Close()) // Windows deletes no open file
	require.NoError(t, os.RemoveAll(cache))
	failsWithoutAPath(served(m.Store, m.Refresh), "POST /content/infos", dir)

	sample := closing(t)(local.Demo(t.Context(), dir, options))
	require.NoError(t, os.RemoveAll(filepath.Join(dir, "blobs")))
	failsWithoutAPath(served(sample, nil), "GET /content/"+local.IDFor(api.FilePrefix, "demo/HR/onboarding-guide.md")+"/file", dir)
}

func TestEveryErrorIsAnObjectWithAMessage(t *testing.T) {
	handler := served(closing(t)(local.Demo(t.Context(), t.TempDir(), local.Options{})), nil)
	download := "GET /content/" + local.IDFor(api.FilePrefix, "demo/HR/onboarding-guide.md") + "/file"
	for _, c := range []struct {
		route, body string
		headers     map[string]string
		status      int
		message     string
	}{
		{route: "GET /folder/info?folderPath=/Missing", status: 404, message: "folder not found: /Missing"},
		{route: "POST /content/infos", body: `{"take":0}`, status: 400, message: "take must be from 1 to 100"},
		{route: "GET /folder/infos", headers: map[string]string{"Authorization": ""}, status: 401, message: "the API key is missing or wrong"},
		{route: "PUT /blob", status: 403, message: "the upload address is wrong or has expired"},
		{route: "PATCH /folder/add-access", status: 501, message: "the embedded knowledge base has no access rights"},
		{route: "GET /%70ublic/x", status: 404, message: "the embedded knowledge base has no route GET /public/x"},
		{route: download, headers: map[string]string{"Range": "bytes=9999999-"}, status: 416},
		{route: download, headers: map[string]string{"If-Match": `"x"`}, status: 412},
	} {
		status, reply := ask(handler, c.route, c.body, c.headers)
		assert.Equal(t, c.status, status, c.route)
		for _, path := range []string{"statusCode", "error.cause.status"} {
			assert.Equal(t, int64(c.status), reply.Get(path).Int(), "%s %s", c.route, path)
		}
		for _, path := range []string{"message", "error.message", "error.cause.error.message"} {
			assert.Equal(t, cmp.Or(c.message, http.StatusText(c.status)), reply.Get(path).Str, "%s %s", c.route, path)
		}
	}
}
