package server

import (
	"database/sql"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"pgregory.net/rapid"

	"unique-cli/internal/api"
	"unique-cli/internal/config"
	"unique-cli/internal/disk"
	"unique-cli/internal/local"
	"unique-cli/internal/local/mirror"
)

func closing(t *testing.T) func(*local.Store, error) *local.Store {
	return func(s *local.Store, err error) *local.Store {
		require.NoError(t, err)
		t.Cleanup(func() { _ = s.Close() })
		return s
	}
}

func mirrorOf(t *testing.T, dir, cacheDir string, options local.Options) *mirror.Mirror {
	t.Helper()
	m, err := mirror.Open(t.Context(), dir, cacheDir, options)
	require.NoError(t, err)
	t.Cleanup(func() { _ = m.Store.Close() })
	return m
}

// tamper brings the store in dir into a state that no route leads to.
func tamper(t *testing.T, dir, statement string, args ...any) {
	t.Helper()
	db, err := sql.Open("sqlite", filepath.Join(dir, "kb.sqlite"))
	require.NoError(t, err)
	defer db.Close()
	_, err = db.ExecContext(t.Context(), statement, args...)
	require.NoError(t, err)
}

func clientOf(s *local.Store) *api.Client {
	return api.New(config.Settings{Base: "http://embedded.invalid", UserID: "u", CompanyID: "c"}, api.Options{Transport: Transport{InProcess(s, ModelOptions{})}})
}

func request(s *local.Store, route, body string) (int, gjson.Result) {
	method, target, _ := strings.Cut(route, " ")
	r := httptest.NewRequest(method, target, strings.NewReader(body))
	w := httptest.NewRecorder()
	r.Header = http.Header{"X-User-Id": {"u"}, "X-Company-Id": {"c"}, "X-Ms-Blob-Type": {"BlockBlob"}}
	InProcess(s, ModelOptions{}).ServeHTTP(w, r)
	return w.Code, gjson.Parse(w.Body.String())
}

func found(t *testing.T, s *local.Store, words string) (names []string) {
	t.Helper()
	hits, err := clientOf(s).Search(t.Context(), api.SearchQuery{Text: words, Type: "COMBINED", Limit: 1000})
	require.NoError(t, err)
	for _, hit := range hits {
		names = append(names, hit.Name())
	}
	return names
}

func TestThePlatformsLimitsAndTraps(t *testing.T) {
	s := closing(t)(local.Demo(t.Context(), t.TempDir(), local.Options{}))
	finance := local.IDFor(api.FolderPrefix, "demo/Finance")
	nested := local.IDFor(api.FolderPrefix, "demo/Finance/2025")
	const search = `{"searchString":"reserve","searchType":"VECTOR"`
	below := func(value string) string {
		return `{"metadataFilter":{"path":["folderIdPath"],"operator":"contains","value":"` + value + `"}}`
	}
	for _, c := range []struct {
		route, body string
		status      int
		path, want  string
	}{
		{"POST /public/search/search", search + `,"scopeIds":null}`, 200, "data.#", "1"},
		{"POST /search/search", search + `}`, 200, "data.#", "0"},
		{"POST /search/search", search + `,"scopeIds":[]}`, 200, "data.#", "0"},
		{"POST /search/search", search + `,"scopeIds":["` + finance + `"]}`, 200, "data.#", "0"},
		{"POST /search/search", search + `,"scopeIds":["` + nested + `"]}`, 200, "data.#", "1"},
		{"POST /search/search", search + `,"limit":1001}`, 400, "message", "limit must be from 1 to 1000"},
		{"POST /search/search", search + `,"metadataFilter":null}`, 400, "message", "property metadataFilter should not exist"},
		{"POST /content/infos", `{}`, 200, "totalCount", "40"},
		{"POST /content/infos", below("uniquepathid://" + nested), 200, "totalCount", "0"},
		{"POST /content/infos", below(nested), 200, "totalCount", "3"},
		{"POST /content/infos", `{"take":101}`, 400, "message", "take must be from 1 to 100"},
		{"GET /folder/infos?skip=10001", ``, 400, "message", "skip must be from 0 to 10000"},
		{"POST /content/infos", `{"metadataFilter":{}}`, 400, "error.code", "Bad Request"},
		{"POST /content/infos", `{"parentId":"x",` + below("x")[1:], 400, "message", "give parentId or metadataFilter, not both"},
		{"POST /content/infos", strings.Repeat(" ", maxBodySize+1), 413, "statusCode", "413"},
		{"POST /content/info", `{"filePath":"/HR/onboarding-guide.md"}`, 200, "totalCount", "1"},
		{"DELETE /folder/" + finance, ``, 200, "failedFolders.0.failReason", "the folder is not empty"},
		{"GET /folder/" + nested + "/path", ``, 200, "folderPath", "/Finance/2025"},
		{"PATCH /folder/ingestion-config", `{"folderPath":"/HR","ingestionConfig":{"a":1}}`, 200, "ingestionConfig.a", "1"},
		{"PUT /blob?token=guess", `x`, 403, "message", "the upload address is wrong or has expired"},
	} {
		status, reply := request(s, c.route, c.body)
		assert.Equal(t, c.status, status, "%s %.80s", c.route, c.body)
		assert.Equal(t, c.want, reply.Get(c.path).String(), "%s %.80s", c.route, c.body)
	}
}

func TestAnUploadAddressExpiresAndBlobsAreFreed(t *testing.T) {
	dir := t.TempDir()
	s := closing(t)(local.Open(t.Context(), dir, local.Options{}))
	folder, err := clientOf(s).CreateFolder(t.Context(), "", []string{"A"})
	require.NoError(t, err)
	upsert := `{"input":{"key":"a","mimeType":"text/plain"},"scopeId":"` + folder.ID + `"`
	_, slot := request(s, "POST /content/upsert", upsert+`}`)
	status, _ := request(s, "POST /content/upsert", upsert+`,"fileUrl":`+slot.Get("readUrl").Raw+`}`)
	assert.Equal(t, http.StatusBadRequest, status, "nothing was put")
	status, _ = request(s, "PUT "+slot.Get("writeUrl").Str, "bytes")
	assert.Equal(t, http.StatusCreated, status)
	tamper(t, dir, "UPDATE uploads SET expires_at = '2000'")
	status, _ = request(s, "PUT "+slot.Get("writeUrl").Str, "bytes")
	assert.Equal(t, http.StatusForbidden, status)

	for range 2 {
		_, err = clientOf(s).Upload(t.Context(), api.Upload{FolderID: folder.ID, Key: "a", MimeType: "text/plain", Size: 1, Open: func() io.Reader { return strings.NewReader("x") }})
		require.NoError(t, err)
	}
	require.NoError(t, clientOf(s).DeleteFolder(t.Context(), folder.ID, true))
	blobs, err := os.ReadDir(filepath.Join(dir, "blobs"))
	require.NoError(t, err)
	assert.Empty(t, blobs)
}

func directory(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		require.NoError(t, disk.WriteBytes(filepath.Join(dir, name), []byte(content)))
	}
	return dir
}

func TestWhatASearchFinds(t *testing.T) {
	s := mirrorOf(t, directory(t, map[string]string{
		"often.txt": "audit audit audit of the bank", "once.txt": "one audit among many other words of the bank",
		"FirstNational_2018.txt": "nothing", "fiscal.txt": "in FY2019 we grew", "jp.txt": "今年の予算案について", "de.txt": "Straße in Zürich", "it.txt": "it is",
		"thai.txt": "ภาษาไทยง่ายมาก", "titled.md": "---\ntitle: Zebra plan\n---\nbody",
	}), t.TempDir(), local.Options{}).Store
	for words, want := range map[string][]string{
		"audited": {"often.txt", "once.txt"}, "the national": {"FirstNational_2018.txt"}, "FY2018": {"FirstNational_2018.txt"}, "2019": {"fiscal.txt"},
		"予算": {"jp.txt"}, "STRASSE zurich": {"de.txt"}, "it": {"it.txt"}, "txt": nil,
		"ภาษา": {"thai.txt"}, "zebra": {"titled.md"},
	} {
		assert.Equal(t, want, found(t, s, words), words)
	}
	queries := rapid.StringOfN(rapid.RuneFrom([]rune(`"'*^:()-+{}, NEARO½́ﷺ¨ͺ`+"\x00")), 1, 12, -1)
	for seed := range 200 {
		assert.Contains(t, found(t, s, "grew "+queries.Example(seed)), "fiscal.txt")
	}
}

// testdata/store-v1 was written by 'serve' in format version 1. Every later release must open it whole.
func TestAStoreOfVersion1(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("../../../testdata/store-v1")))
	s := closing(t)(local.Open(t.Context(), dir, local.Options{}))
	client := clientOf(s)
	folder, err := client.FolderByPath(t.Context(), "/Finance/2025")
	require.NoError(t, err)
	files, err := client.Files(t.Context(), api.FileQuery{ParentID: folder.ID})
	require.NoError(t, err)
	require.Len(t, files, 1)
	assert.Equal(t, api.Value(`"2025"`), files[0].Metadata.Get("year"))
	assert.Equal(t, []string{"budget.txt"}, found(t, s, "second"))
	messages, err := client.Messages(t.Context(), "chat_1")
	require.NoError(t, err)
	assert.Equal(t, "Hello", messages[0].Text)

	versions, _, err := client.Versions(t.Context(), files[0].ID, 0, 0)
	require.NoError(t, err)
	_, err = client.RestoreVersion(t.Context(), versions[0].ID)
	require.NoError(t, err)
	assert.Equal(t, []string{"budget.txt"}, found(t, s, "first"))

	tamper(t, dir, "PRAGMA user_version = 99")
	_, err = local.Open(t.Context(), dir, local.Options{})
	assert.ErrorContains(t, err, "needs a newer unique-cli")
}
