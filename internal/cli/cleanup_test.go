package cli

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/testutil/apitest"
)

// failingUpload answers an upload's first step with this id, refuses its bytes, and serves content as the file.
func failingUpload(h harness, id, info, content string, listing apitest.Hook) {
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		switch {
		case r.Route == "POST /content/upsert":
			return apitest.Answer(w, http.StatusOK, fmt.Sprintf(`{"id":%q,"writeUrl":"%s/blob","readUrl":"%[2]s/read"}`, id, h.URL))
		case r.Route == "PUT /blob":
			return apitest.Answer(w, http.StatusForbidden, "")
		case r.Route == "POST /content/info":
			return apitest.Answer(w, http.StatusOK, fmt.Sprintf(`{"contentInfo":[{"id":%q,"byteSize":%s}]}`, id, info))
		case strings.HasSuffix(r.Route, "/file") && content != "":
			return apitest.Answer(w, http.StatusOK, content)
		case strings.HasPrefix(r.Route, "DELETE"):
			return apitest.Answer(w, http.StatusOK, `{"id":"x"}`)
		}
		return listing != nil && r.Route == "POST /content/infos" && listing(w, r)
	})
}

func TestACleanUpDeletesOnlyWhatTheUploadCreated(t *testing.T) {
	incomplete := func(w http.ResponseWriter, _ apitest.Request) bool {
		return apitest.Answer(w, http.StatusOK, `{"contentInfos":[],"totalCount":1}`)
	}
	for name, c := range map[string]struct {
		size, content string
		listing       apitest.Hook
		wasListed     bool
		deletes       int
	}{
		"a new, empty entry":                 {size: "0", deletes: 1},
		"a new entry without a size":         {size: "null", deletes: 1},
		"someone has uploaded meanwhile":     {size: "5"},
		"the same, listed without a size":    {size: "null", content: "bytes"},
		"the folder was not listed whole":    {size: "null", listing: incomplete},
		"the server picked an existing file": {size: "0", wasListed: true},
	} {
		t.Run(name, func(t *testing.T) {
			h := withPlatform(t)
			id := "cont_new"
			existing := h.AddFile("/A/A.TXT", "")
			if c.wasListed {
				id = existing.ID
			}
			write(t, "a.txt", "text")
			failingUpload(h, id, c.size, c.content, c.listing)
			h.exits(1, "upload", "a.txt", "/A/")
			assert.Len(t, h.Requests("PUT"), 1)
			assert.Len(t, h.Requests("DELETE"), c.deletes)
		})
	}
}

func TestAnUploadNeverTakesAConnectorsKey(t *testing.T) {
	for key, ours := range map[string]bool{"site1/01ABC": false, "site1/report.pdf": false, "AAMkAGI2TG93AAA=": false, "draft.pdf": true, "draft.docx": true} {
		h := withPlatform(t)
		file := h.AddFile("/A/report.pdf", "")
		file.Key, file.Title = key, "report.pdf"
		write(t, "report.pdf", "text")
		failingUpload(h, "cont_new", "0", "", nil)
		_, stderr := h.exits(1, "upload", "report.pdf", "/A/")
		if ours {
			assert.Contains(t, h.sent("POST /content/upsert", "input"), `"key":"`+key+`"`)
		} else {
			assert.Contains(t, h.sent("POST /content/upsert", "input"), `"key":"report.pdf"`)
			assert.Contains(t, stderr, "belongs to a connector")
		}
	}
}
