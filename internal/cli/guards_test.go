package cli

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
)

const incompleteListing = `{"contentInfos":[%s],"totalCount":5}`

func TestRmdirSendsNothingForAFolderThatMayHoldSomething(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/A/B/a.txt", "")
	h.AddFolder("/Empty")
	h.refuses("rmdir", "/A/B")
	h.refuses("rmdir", "/A/B", "/A")
	h.answer("POST /content/infos", "", http.StatusOK, fmt.Sprintf(incompleteListing, ""))
	h.exits(3, "rmdir", "/Empty")
	assert.Zero(t, h.writes())
}

func TestAnUploadWhoseLastReplyIsLostStays(t *testing.T) {
	h := withSample(t)
	write(t, "a.txt", "text")
	h.answer("POST /content/upsert", "fileUrl", http.StatusBadGateway, "")
	_, stderr := h.exits(1, "upload", "a.txt", "/HR/")
	assert.Contains(t, stderr, "may have carried this out")
	assert.Empty(t, h.Requests("DELETE"))
}

func TestAGuessNeedsAWholeListing(t *testing.T) {
	h := withPlatform(t)
	h.AddFolder("/A")
	h.answer("POST /content/infos", "", http.StatusOK, fmt.Sprintf(incompleteListing, `{"id":"cont_a","key":"Report.pdf"}`))
	h.exits(3, "mv", "/A/report.pdf", "x.pdf")
	h.exits(3, "stat", "/A/report.pdf")
	assert.Zero(t, h.writes())
}
