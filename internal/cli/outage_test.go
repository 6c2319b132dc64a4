package cli

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/testutil/apitest"
)

func TestAnOutageStopsABulkCommandEarly(t *testing.T) {
	for _, c := range []struct {
		line         string
		status, code int
	}{
		{"sync dir /P", http.StatusUnauthorized, 4},
		{"upload -r dir /P/", http.StatusUnauthorized, 4},
		{"sync dir /P", http.StatusServiceUnavailable, 3},
	} {
		t.Run(fmt.Sprint(c.line, c.status), func(t *testing.T) {
			h := withSample(t)
			for i := range 60 {
				write(t, fmt.Sprintf("dir/%d.txt", i), "text")
			}
			var lastSteps atomic.Int32
			h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
				return strings.Contains(r.Body, "fileUrl") && lastSteps.Add(1) > 10 && apitest.Answer(w, c.status, "")
			})
			_, stderr := h.exits(c.code, strings.Fields(c.line)...)
			assert.Regexp(t, `\d\d not begun\nerror: stopped early`, stderr)
			assert.Less(t, len(h.Requests("PUT")), 45)
			h.Before(nil)
			h.ok(strings.Fields(c.line)...)
			assert.Len(t, h.lines("find", "-f", "/P"), 60)
		})
	}
}

func TestOneRefusalOfTheCredentialsStopsNoOtherFile(t *testing.T) {
	h := withSample(t)
	for i := range 20 {
		write(t, fmt.Sprintf("dir/%d.txt", i), "text")
	}
	h.answer("/content/upsert", `"0.txt"`, http.StatusUnauthorized, "")
	assert.Contains(t, h.syncs(4, "19 new", "dir", "/P"), "/P/0.txt: POST /content/upsert: 401")
}
