package api

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

func smallUpload() Upload {
	return Upload{Key: "a", MimeType: "text/plain", Size: 2, Open: func() io.Reader { return strings.NewReader("hi") }}
}

func slotAt(address string) string {
	return `{"id":"cont_a","writeUrl":"` + address + `/blob?sig=s3cret","readUrl":"r"}`
}

func TestAnUploadsLastStepIsSentOnceAndChecked(t *testing.T) {
	for status, want := range map[int]string{http.StatusBadGateway: "502", http.StatusOK: "it holds no file"} {
		server, client := start(t)
		server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
			if strings.Contains(r.Body, "fileUrl") {
				return apitest.Answer(w, status, "{}")
			}
			return apitest.Answer(w, http.StatusCreated, slotAt(server.URL))
		})
		_, err := client.Upload(t.Context(), smallUpload())
		require.ErrorContains(t, err, want)
		assert.Len(t, server.Requests("POST /content/upsert"), 2)
	}
}

func TestWhatAStorageHostMayAnswer(t *testing.T) {
	for body, stored := range map[string]bool{
		"": true, "OK": true, `{"ok":true}`: true,
		"<html>Sign in</html>": false, `<?xml version="1.0"?><Error></Error>`: false, `{"error":{"code":"Denied"}}`: false, `{"statusCode":403}`: false,
	} {
		server, client := start(t)
		server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
			if r.Route == "PUT /blob" {
				return apitest.Answer(w, http.StatusOK, body)
			}
			return apitest.Answer(w, http.StatusCreated, slotAt(server.URL))
		})
		_, err := client.Upload(t.Context(), smallUpload())
		assert.Equal(t, stored, err == nil, body)
		assert.Equal(t, stored, len(server.Requests("POST")) == 2, body)
	}
}

func TestAnUploadNeverStepsDownFromHTTPSUnasked(t *testing.T) {
	storage, _ := start(t)
	storage.Before(always(http.StatusCreated, ""))
	settings, pool := startTLS(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		apitest.Answer(w, http.StatusCreated, slotAt(storage.URL))
	}))
	_, err := New(settings, Options{RootCAs: pool}).Upload(t.Context(), smallUpload())
	require.ErrorContains(t, err, "not encrypted")
	assert.NotContains(t, err.Error(), "s3cret")
	assert.Empty(t, storage.Requests(""))

	settings.UploadURL = storage.URL + "/internal"
	_, err = New(settings, Options{RootCAs: pool}).Upload(t.Context(), smallUpload())
	require.NoError(t, err)
	assert.Len(t, storage.Requests("PUT /internal"), 1)
}

func TestAVersionNeverStepsDownFromHTTPS(t *testing.T) {
	storage, _ := start(t)
	settings, pool := startTLS(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == "/moved":
			http.Redirect(w, r, storage.URL+"/s3cret", http.StatusFound)
		case strings.Contains(r.URL.Path, "/redirected/"):
			apitest.Answer(w, http.StatusOK, `{"url": "https://`+r.Host+`/moved"}`)
		default:
			apitest.Answer(w, http.StatusOK, `{"url": "`+storage.URL+`/s3cret"}`)
		}
	}))
	for id, want := range map[string]string{"plain": "not encrypted", "redirected": "302"} {
		err := New(settings, Options{RootCAs: pool}).Download(t.Context(), &File{ID: id, IsVersion: true}, func(io.Reader) error { return nil })
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "s3cret")
	}
	assert.Empty(t, storage.Requests(""))
}

func TestAFullPathNeverLeadsToAnotherPlace(t *testing.T) {
	for want, disturb := range map[string]func(parent *apitest.Folder){
		`named "A/B"`:         func(parent *apitest.Folder) { parent.Name = "A/B" },
		"mean another folder": func(parent *apitest.Folder) { parent.Name = "Other" },
		"never reach the top": func(parent *apitest.Folder) { parent.ParentID = &parent.ID },
		"in another place":    func(*apitest.Folder) {},
	} {
		server, client := start(t)
		parent := server.AddFolder("/A")
		elsewhere := server.AddFolder("/Other/New")
		disturb(parent)
		server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
			if strings.Contains(r.Body, "relativePaths") {
				return apitest.Answer(w, http.StatusBadRequest, "")
			}
			return r.Route == "POST /folder" && apitest.Answer(w, http.StatusCreated, `{"createdFolders":[{"id":"`+elsewhere.ID+`"}]}`)
		})
		_, err := client.CreateFolder(t.Context(), parent.ID, []string{"New"})
		require.ErrorContains(t, err, want)
		assert.Equal(t, want == "in another place", len(server.Requests("POST")) == 2)
	}
}

func TestAnEditIsCheckedInTheReply(t *testing.T) {
	server, client := start(t)
	server.Before(always(http.StatusOK, `{"id":"msg_a","text":"old"}`))
	_, err := client.EditMessage(t.Context(), "chat", "msg_a", "new")
	require.ErrorContains(t, err, "did not make it")
	_, err = client.EditMessage(t.Context(), "chat", "msg_a", "old")
	assert.NoError(t, err)
}

func TestARestoreAndAStreamAreSentOnce(t *testing.T) {
	server, client := start(t)
	server.Before(always(http.StatusBadGateway, ""))
	_, err := client.RestoreVersion(t.Context(), "version_a")
	require.ErrorAs(t, err, new(*UncertainError))
	_, err = client.StreamCompletion(t.Context(), Stream{})
	require.ErrorAs(t, err, new(*UncertainError))
	assert.Len(t, server.Requests(""), 2)
}

func TestNotFoundAfterARateLimitIsNoDelete(t *testing.T) {
	server, client := start(t)
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		return len(server.Requests("")) == 1 && apitest.Answer(w, http.StatusTooManyRequests, "")
	})
	assert.Equal(t, http.StatusNotFound, StatusOf(client.DeleteFile(t.Context(), "cont_never")))
}

func TestAReplyThatShowsAnotherResultIsAFailure(t *testing.T) {
	server, client := start(t)
	server.Before(always(http.StatusOK, `{"id":"x","name":"old","title":"old","ownerId":"scope_old","parentId":"scope_old",
		"createdFolders":[{"id":"x","parentId":"scope_old"}],"contentInfo":[{"id":"cont_other"}]}`))
	for _, update := range []FileUpdate{{Title: "new"}, {OwnerID: "scope_new"}} {
		require.ErrorContains(t, client.UpdateFile(t.Context(), "x", update), "did not make it")
	}
	for _, update := range []FolderUpdate{{Name: "new"}, {ParentID: TextValue("scope_new")}, {ParentID: "null"}} {
		_, err := client.UpdateFolder(t.Context(), "x", update)
		require.ErrorContains(t, err, "did not make it")
	}
	_, err := client.CreateFolder(t.Context(), "scope_new", []string{"New"})
	require.ErrorContains(t, err, "in another place")
	file, err := client.FileByID(t.Context(), "cont_a")
	require.NoError(t, err)
	assert.Nil(t, file)
}

func TestARedirectNeverTurnsADeleteIntoARead(t *testing.T) {
	server, client := start(t)
	server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		if strings.HasPrefix(r.Route, "GET") {
			return apitest.Answer(w, http.StatusOK, `{"id":"cont_a"}`)
		}
		w.Header().Set("Location", "/content/cont_a")
		return apitest.Answer(w, http.StatusFound, "")
	})
	assert.Equal(t, http.StatusFound, StatusOf(client.DeleteFile(t.Context(), "cont_a")))
}
