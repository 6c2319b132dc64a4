package api

import (
	"context"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/testutil/apitest"
)

func start(t *testing.T) (*apitest.Server, *Client) {
	t.Helper()
	server := apitest.Start()
	t.Cleanup(server.Close)
	return server, New(server.Settings(), Options{FirstDelay: time.Millisecond})
}

func always(status int, body string) apitest.Hook {
	return func(w http.ResponseWriter, _ apitest.Request) bool { return apitest.Answer(w, status, body) }
}

func TestASearchCarriesNullScopesAndNothingStray(t *testing.T) {
	server, client := start(t)
	server.AddFile("/A/budget.pdf", "")
	hits, err := client.Search(t.Context(), SearchQuery{Text: "budget", Type: "COMBINED", Limit: 200, FileIDs: []string{}})
	require.NoError(t, err)
	require.Len(t, hits, 1)
	assert.Equal(t, "budget.pdf", hits[0].Name())
	sent := server.Requests("")[0]
	assert.JSONEq(t, `{"searchString":"budget","searchType":"COMBINED","limit":200,"scopeIds":null}`, sent.Body)
	for name, want := range map[string]string{
		"Authorization": "Bearer ukey_secret", "x-app-id": "app", "x-user-id": "user", "x-company-id": "company", "x-api-version": "2023-12-06",
	} {
		assert.Equal(t, want, sent.Header.Get(name))
	}
}

func TestErrorBodies(t *testing.T) {
	for _, c := range []struct {
		status     int
		body, want string
	}{
		{400, `{"statusCode":400,"message":["a","b"],"error":"Bad Request"}`, "400 Bad Request: a; b"},
		{400, `{"error":{"message":"no"}}`, "400 Bad Request: no"},
		{500, `{"message":"failed","cause":{"status":401,"error":{"message":"bad key ukey_secret"}}}`, "401 Unauthorized: failed; bad key [key]"},
		{500, `{"error":{"message":"failed","cause":{"status":401,"error":{"message":"expired"}}}}`, "401 Unauthorized: failed; expired"},
		{400, `{"error":{"message":"failed","cause":"no such folder"}}`, "400 Bad Request: failed; no such folder"},
		{200, `{"error":{"cause":{"status":404}}}`, "404 Not Found"},
		{200, `{"cause":{"status":403}}`, "403 Forbidden"},
		{200, `{"error":{"message":"quota"}}`, "quota"},
		{502, `<html><h1>Bad gateway</h1></html>`, "502 Bad Gateway"},
		{200, `<html>Sign in</html>`, "it is a web page"},
		{200, `{}`, "it holds no list"},
		{200, `null`, "it holds no list"},
	} {
		server, client := start(t)
		server.Before(always(c.status, c.body))
		_, err := client.Search(t.Context(), SearchQuery{})
		assert.ErrorContains(t, err, c.want)
	}
}

func TestReadsAreSentAgainWhole(t *testing.T) {
	server, client := start(t)
	var tries atomic.Int32
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		switch tries.Add(1) {
		case 1:
			return apitest.Answer(w, http.StatusTooManyRequests, "")
		case 2:
			return apitest.Answer(w, http.StatusServiceUnavailable, "")
		case 3:
			panic(http.ErrAbortHandler)
		}
		return false
	})
	_, err := client.Search(t.Context(), SearchQuery{Text: "x"})
	require.NoError(t, err)
	sent := server.Requests("")
	require.Len(t, sent, 4)
	assert.Equal(t, sent[0].Body, sent[3].Body)
}

func TestRetriesAreBounded(t *testing.T) {
	for status, want := range map[int]int{500: maxFailures, 501: 1, 404: 1} {
		server, client := start(t)
		server.Before(always(status, ""))
		_, err := client.Folders(t.Context(), "")
		assert.Equal(t, status, StatusOf(err))
		assert.Len(t, server.Requests(""), want)
	}
}

func TestRetryAfterHoldsBackEveryRequest(t *testing.T) {
	server, client := start(t)
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		w.Header().Set("Retry-After", "90")
		return apitest.Answer(w, http.StatusTooManyRequests, "")
	})
	ctx, cancel := context.WithCancel(t.Context())
	client.options.Waiting = func(string) { cancel() }
	_, err := client.Folders(ctx, "")
	require.ErrorIs(t, err, context.Canceled)
	assert.Greater(t, time.Until(client.pacer.notBefore), time.Minute)

	skewed := http.Header{"Date": {"Mon, 01 Jan 2001 00:00:00 GMT"}, "Retry-After": {"Mon, 01 Jan 2001 00:00:07 GMT"}}
	assert.Equal(t, 7*time.Second, retryAfter(skewed))
}

func TestACreateIsNeverSentTwice(t *testing.T) {
	server, client := start(t)
	client.options.Timeout = 200 * time.Millisecond
	release := make(chan struct{})
	defer close(release)
	server.Before(func(http.ResponseWriter, apitest.Request) bool {
		<-release
		return true
	})
	_, err := client.CreateMessage(t.Context(), MessageDraft{})
	require.ErrorAs(t, err, new(*UncertainError))
	require.ErrorContains(t, err, "timed out after 200ms")
	assert.LessOrEqual(t, len(server.Requests("")), 1)
}

func TestADeleteWhoseReplyWasLostSucceeds(t *testing.T) {
	server, client := start(t)
	require.Error(t, client.DeleteFile(t.Context(), "cont_gone"))
	var tries atomic.Int32
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		return tries.Add(1) == 1 && apitest.Answer(w, http.StatusBadGateway, "")
	})
	assert.NoError(t, client.DeleteFile(t.Context(), "cont_gone"))
}

func TestCredentialsNeverFollowARedirect(t *testing.T) {
	server, client := start(t)
	other, _ := start(t)
	other.Before(always(http.StatusOK, "bytes"))
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		w.Header().Set("Location", other.URL+"/blob?sig=s3cret")
		return apitest.Answer(w, http.StatusTemporaryRedirect, "")
	})
	_, err := client.Search(t.Context(), SearchQuery{})
	require.ErrorContains(t, err, "redirected to "+other.URL)
	assert.NotContains(t, err.Error(), "s3cret")
	assert.Empty(t, other.Requests(""))

	var got []byte
	require.NoError(t, client.Download(t.Context(), &File{ID: "cont_a"}, func(r io.Reader) (err error) {
		got, err = io.ReadAll(r)
		return err
	}))
	assert.Equal(t, "bytes", string(got))
	for name := range other.Requests("")[0].Header {
		assert.Contains(t, []string{"User-Agent", "Accept-Encoding"}, name)
	}
}

func TestUploadChecksThePutAndKeepsItsAddressSecret(t *testing.T) {
	server, _ := start(t)
	storage, _ := start(t)
	storage.Before(always(http.StatusForbidden, ""))
	server.Before(always(http.StatusCreated, `{"id":"cont_a","writeUrl":"http://127.0.0.1:1/x?sig=s3cret","readUrl":"r"}`))
	settings, log := server.Settings(), ""
	settings.UploadURL = storage.URL + "/internal"
	client := New(settings, Options{Log: func(line string) { log += line }})
	_, err := client.Upload(t.Context(), Upload{Key: "a", MimeType: "text/plain", Size: 2, Open: func() io.Reader { return strings.NewReader("hi") }})
	require.Error(t, err)
	assert.False(t, CredentialsRefused(err))
	assert.NotContains(t, log+err.Error(), "s3cret")
	assert.Len(t, server.Requests(""), 1)
	put := storage.Requests("PUT /internal")[0]
	assert.Equal(t, "sig=s3cret", put.Query)
	assert.Equal(t, "2", put.Header.Get("Content-Length"))
	assert.Empty(t, put.Header.Get("Authorization")+put.Header.Get("X-User-Id"))
}

func TestAFailureInsideASuccessIsAFailure(t *testing.T) {
	server, client := start(t)
	server.Before(always(http.StatusOK, `{"successFolders":[],"failedFolders":[{"path":"/A","failReason":"locked"}],"metadata":{"k":"old"},"deleted":false}`))
	require.ErrorContains(t, client.DeleteFolder(t.Context(), "scope_a", true), "/A: locked")
	require.ErrorContains(t, client.UpdateFile(t.Context(), "cont_a", FileUpdate{Metadata: map[string]Value{"k": `"new"`}}), `"k" is "old"`)
	require.ErrorContains(t, client.DeleteMessage(t.Context(), "chat", "msg"), "did not delete")

	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		w.Header().Set("Content-Type", "application/json")
		return apitest.Answer(w, http.StatusOK, `{"id":"scope_a","successFolders":[],"cause":{"status":404}}`)
	})
	assert.Equal(t, http.StatusNotFound, StatusOf(client.Download(t.Context(), &File{ID: "cont_a"}, func(io.Reader) error { return nil })))
	server.Before(always(http.StatusOK, `{"id":"scope_a","successFolders":[],"failedFolders":[]}`))
	assert.ErrorContains(t, client.DeleteFolder(t.Context(), "scope_a", false), "still there")
}

func TestTheMarksOfIngestionAreRemoved(t *testing.T) {
	for _, text := range []string{
		"<|document|>a.pdf<|/document|>\n<|info|>note<|/info|>\nbody",
		"<|document|>a.pdf</|document|><|content|>body<|/content|>",
		"<|document|>body",
	} {
		assert.Equal(t, "body", strings.TrimSpace(Chunk{Text: text}.Stored()))
	}
}

func TestMetadataKeysAreTakenLiterally(t *testing.T) {
	metadata := Metadata(`{"a.b":1,"a":{"b":2},"*":"star","@this":3,"#":4,"x|y":5,"Z\u00fcrich":6,"q\"":7,"":8,"!t":9,"[a]":10}`)
	for key, value := range metadata.All() {
		assert.Equal(t, value, metadata.Get(key), key)
	}
	assert.Empty(t, metadata.Get("a*"))
}

func TestOnlyChunksThatEndInALineBreakAreExact(t *testing.T) {
	assert.True(t, Indexed{Chunks: []Chunk{{Text: "a", Verbatim: true}, {Text: "b\n", Verbatim: true}}}.IsExact())
	assert.False(t, Indexed{Chunks: []Chunk{{Text: "a", Verbatim: true}, {Text: "b", Verbatim: true}}}.IsExact(), "an earlier release stored these")
	assert.False(t, Indexed{Chunks: []Chunk{{Text: "a"}, {Text: "b\n"}}}.IsExact(), "a platform gives no promise")
	assert.Equal(t, "body\n", Chunk{Text: "<|info|>note<|/info|>\nbody\n"}.Stored())
}
