package cli

import (
	"net/http"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/testutil/apitest"
)

// grow writes to a file in place, as a program that has it open does.
func grow(t *testing.T, path string) {
	content, err := os.ReadFile(path)
	assert.NoError(t, err)
	assert.NoError(t, os.WriteFile(path, append(content, '+'), 0o666))
}

func (h harness) lastSteps() (count int) {
	for _, r := range h.Requests("POST /content/upsert") {
		count += strings.Count(r.Body, "fileUrl")
	}
	return count
}

func TestAFileThatKeepsChangingIsNamedAndNotPublished(t *testing.T) {
	for _, c := range []struct{ line, file, route string }{
		{"sync dir /P", "dir/a.txt", "PUT"},
		{"sync dir /P", "dir/new.txt", "POST /content/upsert"},
		{"upload dir/new.txt /P/", "dir/new.txt", "PUT"},
	} {
		t.Run(c.line+" "+c.route, func(t *testing.T) {
			h := synced(t)
			write(t, c.file, "draft")
			h.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
				if strings.HasPrefix(r.Route, c.route) {
					grow(t, c.file)
				}
				return false
			})
			_, stderr := h.exits(3, strings.Fields(c.line)...)
			assert.Contains(t, stderr, ".txt: it kept changing while it was sent")
			assert.Equal(t, 3, h.lastSteps(), "only those of the first sync")
			assert.Len(t, h.lines("find", "-f", "/P", "--refresh"), 3, "no empty entry is left")
			assert.Equal(t, "alpha", h.ok("cat", "/P/a.txt"))

			h.Before(nil)
			h.syncs(0, "0 in conflict", "dir", "/P")
			assert.Equal(t, "draft+++", h.ok("cat", "/P"+strings.TrimPrefix(c.file, "dir")))
		})
	}
}

func TestAbandonedBytesThatAServerShowsAreNoConflict(t *testing.T) {
	h := synced(t)
	write(t, "dir/a.txt", "draft")
	var isShown, isQuiet atomic.Bool
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		switch {
		case isQuiet.Load():
		case strings.HasPrefix(r.Route, "PUT") && r.Body == "draft":
			isShown.Store(true)
			grow(t, "dir/a.txt")
		case strings.HasPrefix(r.Route, "PUT"):
			assert.NotContains(t, r.Body, "draft+", "bytes that changed while they were read never arrive whole")
		case r.Route == "POST /content/upsert" && isShown.Load():
			grow(t, "dir/a.txt")
		}
		return isShown.Load() && strings.HasSuffix(r.Route, "/file") && apitest.Answer(w, http.StatusOK, "draft")
	})
	h.syncs(3, "it kept changing", "dir", "/P")
	isQuiet.Store(true)
	h.syncs(0, "1 changed", "dir", "/P")
}
