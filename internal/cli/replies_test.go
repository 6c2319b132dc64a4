package cli

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/testutil/apitest"
)

const signInPage = "<!DOCTYPE html><html><body>Please sign in</body></html>"

// replyWith answers the requests whose route holds this text with a 200.
func (h harness) replyWith(route, contentType, body string) {
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		if !strings.Contains(r.Route, route) {
			return false
		}
		w.Header().Set("Content-Type", contentType)
		return apitest.Answer(w, http.StatusOK, body)
	})
}

func TestWhichRepliesPassForTheFile(t *testing.T) {
	const html, pdf, failure = "text/html; charset=utf-8", "application/pdf", `{"error":{"message":"no"}}`
	pageSize := len(signInPage)
	for _, c := range []struct {
		name              string
		listed            int
		contentType, body string
		ignoreSize, saved bool
	}{
		{"unknown.pdf", 0, html, signInPage, false, false},
		{"placeholder.pdf", 1, html, signInPage, false, false},
		{"same-size.pdf", pageSize, html, signInPage, false, false},
		{"other-size.pdf", 5000, html, signInPage, false, false},
		{"ignored.pdf", 5000, html, signInPage, true, false},
		{"ignored.txt", 5000, html, signInPage, true, false},
		{"mislabelled.pdf", 0, pdf, "\ufeff\n<!-- proxy --><HTML>", false, false},
		{"fragment.md", 0, html, "<h1>Sign in</h1>", false, false},
		{"bare-text.pdf", 0, html, "Please sign in", false, false},
		{"error.pdf", 1, "text/plain", failure, false, false},
		{"error.txt", 5000, "application/json", failure, true, false},
		{"other-size.html", 5000, html, signInPage, false, false},
		{"longer.pdf", 2, pdf, "%PDF-1.7", false, false},

		{"real.html", pageSize, html, signInPage, false, true},
		{"unknown.html", 0, html, signInPage, false, true},
		{"export.xls", pageSize, html, signInPage, false, true},
		{"misnamed.pdf", pageSize, pdf, signInPage, false, true},
		{"notes.md", 0, "text/markdown", "<!-- draft --><div>Notes</div>", false, true},
		{"data.xml", 1, "application/xml", `<?xml version="1.0"?><a/>`, false, true},
		{"log.json", 0, "application/json", failure, false, true},
		{"placeholder.pdf", 1, pdf, "%PDF-1.7", false, true},
		{"longer.pdf", 2, pdf, "%PDF-1.7", true, true},
		{"shorter.pdf", 5000, pdf, "%PDF-1.7", true, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			h := withPlatform(t)
			h.AddFile("/A/"+c.name, "").ByteSize = c.listed
			h.replyWith("/file", c.contentType, c.body)
			write(t, c.name, "old")
			args := []string{"download", "--ignore-size=" + strconv.FormatBool(c.ignoreSize), "/A/" + c.name}
			if c.saved {
				h.ok(args...)
				assert.Equal(t, c.body, read(t, c.name))
				assert.Equal(t, c.body, h.ok(append(args, "-")...))
				return
			}
			h.exits(1, args...)
			assert.Equal(t, "old", read(t, c.name))
			stdout, _ := h.exits(1, append(args, "-")...)
			assert.Empty(t, stdout)
		})
	}
}

func TestAnEndlessDownloadStopsAtItsListedSize(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/A/a.pdf", "").ByteSize = 100_000
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.HasSuffix(r.Route, "/file") && apitest.AnswerForEver(w)
	})
	stdout, stderr := h.exits(1, "download", "/A/a.pdf", "-")
	assert.LessOrEqual(t, len(stdout), 100_000)
	assert.Contains(t, stderr, "--ignore-size")
}

func TestNoCommandTakesAWebPageForSuccess(t *testing.T) {
	h := withSample(t)
	write(t, "a.txt", "content")
	const file = "/HR/onboarding-guide.md"
	for _, c := range [][2]string{
		{"PUT", "upload a.txt /HR/"},
		{"POST /content/upsert", "upload a.txt /HR/"},
		{"DELETE", "rm " + file},
		{"DELETE", "rmdir -r /HR"},
		{"PATCH", "mv " + file + " new.md"},
		{"PATCH", "mvdir /HR/Policies /Legal"},
		{"PATCH", "meta set k=v " + file},
		{"POST /folder", "mkdir /HR/New"},
		{"/restore", "restore-version version_1"},
		{"/versions", "versions " + file},
		{"/search", "search budget"},
		{"/folder/infos", "ls /"},
		{"/content/infos", "find"},
		{"/models", "models"},
	} {
		for _, body := range []string{signInPage, "Please sign in", `{"error":"sign in"}`, `{"success":false}`} {
			h.replyWith(c[0], "text/html", body)
			var output strings.Builder
			code := Run(t.Context(), "test", strings.Fields(c[1]), Streams{In: strings.NewReader(""), Out: &output, Err: &output})
			assert.Contains(t, []int{exitFailed, exitPartial}, code, "%s, answered with %s: %s", c[1], body, &output)
		}
	}
}

func TestAnOddReplyConfirmsNoChange(t *testing.T) {
	h := withSample(t)
	const file = "/HR/onboarding-guide.md"
	for _, body := range []string{"null", "{}", "[]", `"ok"`, " ", "", `{"message":"Please sign in"}`} {
		h.replyWith("DELETE", "application/json", body)
		h.exits(1, "rm", file)
		h.exits(1, "rmdir", "-r", "/HR")
		h.replyWith("PATCH", "application/json", body)
		h.exits(1, "mv", file, "new.md")
	}
}

func TestACountThatIgnoresTheFilterEndsInExit3(t *testing.T) {
	h := withPlatform(t)
	for folder := range 200 {
		h.Fill(fmt.Sprint("/A/", folder), 3)
	}
	h.MisstateTotals(func(int) any { return 20_000 })
	stdout, _ := h.exits(3, "find")
	assert.Equal(t, 600, strings.Count(stdout, "\n"))
	assert.Less(t, len(h.Requests("")), 600)
}

func TestFoldersThatAServerInvents(t *testing.T) {
	var made atomic.Int64
	newFolder := func() string { return fmt.Sprintf(`{"id":"scope_%d","name":"x"}`, made.Add(1)) }
	for want, children := range map[string]func(query string) []string{
		"levels deep": func(string) []string { return []string{newFolder()} },
		"still listed new folders": func(string) (folders []string) {
			for range 100 {
				folders = append(folders, newFolder())
			}
			return folders
		},
		"inside itself": func(query string) []string {
			if strings.Contains(query, "scope_a") {
				return []string{`{"id":"scope_b","name":"b"}`}
			}
			return []string{`{"id":"scope_a","name":"a"}`}
		},
	} {
		h := withPlatform(t)
		h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
			if r.Route != "GET /folder/infos" {
				return false
			}
			folders := children(r.Query)
			return apitest.Answer(w, http.StatusOK, fmt.Sprintf(`{"folderInfos":[%s],"totalCount":%d}`, strings.Join(folders, ","), len(folders)))
		})
		_, stderr := h.exits(3, "download", "-r", "/", "out")
		assert.Contains(t, stderr, want)
		assert.Less(t, len(h.Requests("")), 1000)
	}
}

func TestParentsThatAServerInvents(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/A/a.pdf", "")
	h.AddFolder("/A").Hidden = true
	var made atomic.Int64
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return r.Route == "GET /folder/info" &&
			apitest.Answer(w, http.StatusOK, fmt.Sprintf(`{"id":"scope_x","name":"x","parentId":"scope_%d"}`, made.Add(1)))
	})
	stdout, stderr := h.exits(3, "find")
	assert.Contains(t, stdout, "a.pdf")
	assert.Contains(t, stderr, "levels up")
}

// refuseRelativePaths makes the server an older one, which knows only paths.
func (h harness) refuseRelativePaths() {
	h.answer("POST /folder", "relativePaths", http.StatusBadRequest, `{"message":["property relativePaths should not exist"]}`)
}

func TestMkdirWhereRelativePathsIsRefused(t *testing.T) {
	h := withSample(t)
	h.refuseRelativePaths()
	h.ok("mkdir", "/HR/Policies/New/Deep", "/Legal/New")
	assert.Len(t, h.Requests("POST /folder"), 3, "the refusal is remembered")
	h.ok("stat", "/HR/Policies/New/Deep", "/Legal/New")
}
