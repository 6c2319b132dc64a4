package server

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
)

// writable is an empty store that a test changes through its routes.
type writable struct {
	*local.Store
	t *testing.T
}

func newWritable(t *testing.T) writable {
	return writable{Store: closing(t)(local.Open(t.Context(), t.TempDir(), local.Options{})), t: t}
}

// must sends a request that has to succeed.
func (w writable) must(route, body string) gjson.Result {
	w.t.Helper()
	status, reply := request(w.Store, route, body)
	require.Less(w.t, status, http.StatusMultipleChoices, "%s: %s", route, reply.Raw)
	return reply
}

func (w writable) folder(path string) (id string) {
	return w.must("POST /folder", fmt.Sprintf(`{"paths":[%q]}`, path)).Get("createdFolders.0.id").Str
}

// openUpload is an upload whose first step is done.
type openUpload struct {
	folderID, key, writeURL, readURL string
}

func (w writable) begin(folderID, key string) openUpload {
	reply := w.must("POST /content/upsert", fmt.Sprintf(`{"input":{"key":%q,"mimeType":"text/plain"},"scopeId":%q}`, key, folderID))
	return openUpload{folderID: folderID, key: key, writeURL: reply.Get("writeUrl").Str, readURL: reply.Get("readUrl").Str}
}

func (u openUpload) lastStep(size int) string {
	return fmt.Sprintf(`{"input":{"key":%q,"mimeType":"text/plain","byteSize":%d},"scopeId":%q,"fileUrl":%q,"versioningEnabled":true}`,
		u.key, size, u.folderID, u.readURL)
}

func (w writable) upload(folderID, key, text string) (id string) {
	u := w.begin(folderID, key)
	w.must("PUT "+u.writeURL, text)
	return w.must("POST /content/upsert", u.lastStep(len(text))).Get("id").Str
}

// content works for files that hold a JSON string.
func (w writable) content(id string) string { return w.must("GET /content/"+id+"/file", "").Str }

func TestAnUploadReplacesOnlyItsOwnFile(t *testing.T) {
	w := newWritable(t)
	here := w.folder("/Here")
	elsewhere := w.upload(w.folder("/Elsewhere"), "a.txt", `"elsewhere"`)
	neighbour := w.upload(here, "b.txt", `"neighbour"`)

	u := w.begin(here, "a.txt")
	w.must("PUT "+u.writeURL, `"new"`)
	w.upload(here, "meanwhile.txt", `"meanwhile"`)
	misdirected := u
	misdirected.key = "b.txt"
	status, _ := request(w.Store, "POST /content/upsert", misdirected.lastStep(len(`"new"`)))
	assert.Equal(t, http.StatusBadRequest, status)
	id := w.must("POST /content/upsert", u.lastStep(len(`"new"`))).Get("id").Str

	assert.Equal(t, "new", w.content(id))
	assert.Equal(t, "elsewhere", w.content(elsewhere))
	assert.Equal(t, "neighbour", w.content(neighbour))
}

func TestAnIncompleteUploadLeavesTheOldBytes(t *testing.T) {
	w := newWritable(t)
	folder := w.folder("/A")
	id := w.upload(folder, "a.txt", `"old"`)
	u := w.begin(folder, "a.txt")

	cutOff := httptest.NewRequest(http.MethodPut, u.writeURL, strings.NewReader("half"))
	cutOff.ContentLength = 8
	cutOff.Header.Set("X-Ms-Blob-Type", "BlockBlob")
	reply := httptest.NewRecorder()
	InProcess(w.Store, ModelOptions{}).ServeHTTP(reply, cutOff)
	assert.Equal(t, http.StatusBadRequest, reply.Code)

	w.must("PUT "+u.writeURL, "half")
	status, _ := request(w.Store, "POST /content/upsert", u.lastStep(8))
	assert.Equal(t, http.StatusBadRequest, status)
	assert.Equal(t, "old", w.content(id))
}

func TestEveryVersionCanBeRestored(t *testing.T) {
	w := newWritable(t)
	folder := w.folder("/A")
	w.upload(folder, "a.txt", `"first"`)
	id := w.upload(folder, "a.txt", `"second"`)
	w.must("DELETE /content/"+w.upload(folder, "other.txt", `"other"`), "")

	for _, want := range []string{"first", "second"} {
		newest := w.must("GET /content/"+id+"/versions", "").Get("data.0.id").Str
		require.NotEmpty(t, newest)
		w.must("POST /content/versions/"+newest+"/restore", "")
		assert.Equal(t, want, w.content(id))
	}
}

func TestDeletingAFileLeavesItsNeighboursSearchable(t *testing.T) {
	w := newWritable(t)
	folder := w.folder("/A")
	// Registering the files first gives them consecutive numbers, so their chunks lie side by side.
	for _, key := range []string{"before.txt", "middle.txt", "after.txt"} {
		w.begin(folder, key)
	}
	w.upload(folder, "before.txt", "word")
	middle := w.upload(folder, "middle.txt", "word")
	w.upload(folder, "after.txt", "word")
	w.must("DELETE /content/"+middle, "")
	assert.ElementsMatch(t, []string{"before.txt", "after.txt"}, found(t, w.Store, "word"))
}

func TestAFolderWithOneFileIsNotEmpty(t *testing.T) {
	w := newWritable(t)
	folder := w.folder("/A")
	id := w.upload(folder, "a.txt", `"kept"`)
	for _, query := range []string{"", "?recursive=false"} {
		assert.Equal(t, folder, w.must("DELETE /folder/"+folder+query, "").Get("failedFolders.0.id").Str)
	}
	assert.Equal(t, "kept", w.content(id))
}

func TestAMessageCannotBeChangedThroughAnotherChat(t *testing.T) {
	w := newWritable(t)
	id := w.must("POST /messages", `{"chatId":"ours","assistantId":"a","role":"USER","text":"kept"}`).Get("id").Str
	status, _ := request(w.Store, "PATCH /messages/"+id, `{"chatId":"other","text":"changed"}`)
	assert.Equal(t, http.StatusNotFound, status)
	status, _ = request(w.Store, "DELETE /messages/"+id+"?chatId=other", "")
	assert.Equal(t, http.StatusNotFound, status)
	assert.Equal(t, "kept", w.must("GET /messages/"+id+"?chatId=ours", "").Get("text").Str)
}

func TestAMirrorRefusesEveryWrite(t *testing.T) {
	s := mirrorOf(t, directory(t, map[string]string{"A/a.txt": "word"}), t.TempDir(), local.Options{}).Store
	file := "/content/" + local.IDFor(api.FilePrefix, "A/a.txt")
	folder := "/folder/" + local.IDFor(api.FolderPrefix, "A")
	for _, route := range []string{
		"DELETE " + file, "PATCH " + file, "POST /content/upsert", "POST /content/versions/x/restore",
		"DELETE " + folder + "?recursive=true", "PATCH " + folder, "POST /folder", "PATCH /folder/ingestion-config",
		"POST /messages", "PATCH /messages/x", "DELETE /messages/x",
	} {
		status, _ := request(s, route, "{}")
		assert.Equal(t, http.StatusMethodNotAllowed, status, route)
	}
	assert.Equal(t, []string{"a.txt"}, found(t, s, "word"))
}
