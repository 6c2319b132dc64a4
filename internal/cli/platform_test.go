package cli

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/kb/scope"
	"unique-cli/internal/testutil/apitest"
)

func TestAChatsFilesAreAskedForWithTheChat(t *testing.T) {
	const row = `{"id": "cont_up", "key": "memo.txt", "ownerId": "chat_1", "byteSize": 11, "ingestionState": "FINISHED", "chunks": [{"text": "budget memo"}]}`
	replies := map[string]string{"POST /content/info": `{"contentInfo": [` + row + `]}`, "POST /content/search": "[" + row + "]", "GET /content/cont_up/file": "budget memo"}
	for name, workspace := range map[string]map[string]string{
		"an upload":     {scope.UploadsFile: `{"chatId": "chat_1", "contentIds": ["cont_up"]}`},
		"an attachment": {scope.UploadsFile: `{"chatId": "chat_1"}`, scope.ChatFilesFile: `{"memo.txt": "cont_up"}`},
		"under a scope": {scope.UploadsFile: `{"chatId": "chat_1", "contentIds": ["cont_up"]}`, scope.File: `{"metaDataFilter": {"path": ["key"], "operator": "contains", "value": "."}}`},
	} {
		t.Run(name, func(t *testing.T) {
			h := withSample(t)
			other := h.lines("stat", "/Finance/2025/budget-2025.md", "-o", "ids")[0]
			for path, content := range workspace {
				putInWorkspace(t, path, content)
			}
			h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
				sent := r.Route + r.Query + r.Body
				if !strings.Contains(sent, "chat_1") {
					return false
				}
				assert.Contains(t, sent, "cont_up")
				assert.NotContains(t, sent, other)
				return apitest.Answer(w, 200, replies[r.Route])
			})
			for _, line := range []string{"cat", "stat", "read", "download", "grep budget --in", "grep budget", "cite -m indexed"} {
				assert.Contains(t, h.ok(append(strings.Fields(line), "cont_up")...), "memo", line)
			}
			h.ok("status", "cont_up")
			assertHolds(t, "memo.txt", "budget memo")
			assert.Len(t, h.lines("grep", "-il", "budget", "--in", "cont_up", "--in", other), 2)
			h.ok("cat", other)
		})
	}
}

func TestAFileWithoutStoredBytesGivesItsAddress(t *testing.T) {
	const row = `{"id": "cont_far", "key": "site/1", "title": "far.txt", "ownerId": "$HR", "byteSize": 1, "url": "https://intranet.example/far", "metadata": {"folderIdPath": "uniquepathid://$HR"}}`
	h := withSample(t)
	h.ok("mkdir", "/Far")
	listed := "[" + strings.ReplaceAll(row, "$HR", h.lines("stat", "/Far", "-o", "ids")[0]) + "]"
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.HasPrefix(r.Route, "POST /content/info") && apitest.Answer(w, 200, `{"totalCount": 1, "contentInfo": `+listed+`, "contentInfos": `+listed+`}`)
	})
	// This test's own program is the one viewer that every system has.
	self, err := os.Executable()
	require.NoError(t, err)
	t.Setenv("UNIQUE_OPENER", "'"+self+"' -test.list=none")
	for _, line := range []string{"cat /Far/far.txt", "download /Far/far.txt", "open /Far/far.txt", "sync --down /Far copy"} {
		_, stderr := h.exits(1, strings.Fields(line)...)
		assert.Contains(t, stderr, "does not keep this file's bytes; it is at https://intranet.example/far", line)
	}
}

func TestAMoveCannotTakeTheNameOfAFileOutside(t *testing.T) {
	h := withSample(t)
	write(t, "a.txt", "a")
	h.ok("-c", "upload a.txt /K/ -m open=yes; upload a.txt /K/secret.txt; upload a.txt /K/sub/secret.txt -m open=yes")
	write(t, scope.File, `{"metaDataFilter": {"and": [{"path": ["open"], "operator": "equals", "value": "yes"},
		{"path": ["folderIdPath"], "operator": "contains", "value": "uniquepathid://`+h.lines("stat", "/K", "-o", "ids")[0]+`"}]}}`)
	for _, line := range []string{"mv /K/a.txt secret.txt", "mv /K/a.txt SECRET.txt --dry-run", "mv /K/sub/secret.txt /K/"} {
		_, stderr := h.exits(1, strings.Fields(line)...)
		assert.Contains(t, stderr, "mv: permission denied", line)
	}
	h.ok("mv", "/K/a.txt", "b.txt")
}

func TestPostgresFullTextIsSent(t *testing.T) {
	h := withSample(t)
	assert.Contains(t, h.ok("search", "budget", "--type", "postgres_full_text"), "budget")
	assert.JSONEq(t, `"POSTGRES_FULL_TEXT"`, h.sent("POST /search/search", "searchType"))
}
