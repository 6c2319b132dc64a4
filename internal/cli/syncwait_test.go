package cli

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/testutil/apitest"
)

func TestSyncWaitQueuesAPassingFailureAgainUntilItIsIndexed(t *testing.T) {
	h := synced(t)
	id := h.lines("stat", "/P/a.txt", "-o", "ids")[0]
	write(t, "dir/a.txt", "edited")
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return r.Route == "POST /content/search" && len(h.Requests("PATCH")) < 2 &&
			apitest.Answer(w, http.StatusOK, fmt.Sprintf(`[{"id":%q,"ingestionState":"FAILED_TIMEOUT"}]`, id))
	})
	const named = "/P/a.txt: stored, but its ingestion ended in FAILED_TIMEOUT"
	h.syncs(3, named, "dir", "/P", "--wait")
	h.ok("sync", "dir", "/P", "--wait", "--dry-run")
	assert.Empty(t, h.Requests("PATCH"))
	h.syncs(3, named, "dir", "/P", "--wait")
	assert.Len(t, h.Requests("PATCH /content/"+id+"/ingestion-state"), 1)
	h.syncs(0, "queued again", "dir", "/P", "--wait")

	asked := len(h.Requests("POST /content/search"))
	h.syncs(0, "3 unchanged", "dir", "/P", "--wait")
	assert.Len(t, h.Requests("POST /content/search"), asked)
}

func TestSyncWaitIsPartlyDoneIfTheOnlyFileIsNotIndexed(t *testing.T) {
	h := withSample(t)
	write(t, "dir/scan.docx", "damaged")
	for range 2 {
		h.syncs(3, "stored, but its ingestion ended in FAILED", "dir", "/P", "--wait")
	}
}
