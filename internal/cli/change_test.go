package cli

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/disk"
	"unique-cli/internal/testutil/apitest"
)

func write(t *testing.T, path, content string) {
	t.Helper()
	require.NoError(t, disk.WriteBytes(path, []byte(content)))
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

// asColleague works with another undo journal.
func asColleague(t *testing.T, work func()) {
	defer t.Setenv("XDG_STATE_HOME", os.Getenv("XDG_STATE_HOME"))
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	work()
}

func TestAPipedPathNeverNamesAnotherFile(t *testing.T) {
	h := withPlatform(t)
	var selected []string
	for _, title := range []string{"../B/x.pdf", "/y.pdf", "what?.pdf"} {
		file := h.AddFile("/A/upload", `{"s":"old"}`)
		file.Title, selected = title, append(selected, file.ID)
	}
	for _, path := range []string{"/B/x.pdf", "/A/y.pdf", "/A/whats.pdf", "/A/Q1/Q2.pdf"} {
		h.AddFile(path, "")
	}
	h.AddFile("/A/upload", "").Title = "Q1/Q2.pdf"
	h.stdin = h.ok("find", "-m", "s=old")
	assert.Equal(t, selected, h.lines("rm", "-", "--dry-run", "-o", "ids"))
	for _, h.stdin = range []string{"/A/Q1/Q2.pdf", "/A/wh?ts.pdf"} {
		h.exits(1, "rm", "-", "--dry-run")
	}
}

func TestAChangeNeverLandsInAnotherFolder(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/Legal/2025/upper.pdf", "")
	lower := h.AddFile("/legal/2025/lower.pdf", "")
	upper, err := json.Marshal(h.AddFolder("/Legal/2025"))
	require.NoError(t, err)
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool { // a server that ignores case
		return r.Query == "folderPath=%2Flegal%2F2025" && apitest.Answer(w, http.StatusOK, string(upper))
	})
	assert.Equal(t, []string{lower.ID}, h.lines("rm", "-f", "/legal/2025", "--dry-run", "-o", "ids"))
	assert.Equal(t, []string{lower.ID}, h.lines("search", "pdf", "-f", "/legal/2025", "-o", "ids"))
	h.exits(1, "rmdir", "-r", "/Legal/typo/..", "--dry-run")

	h = withSample(t)
	_, stderr := h.exits(1, "-c", "cd /HR/Policies; rmdir -r .; rm *")
	assert.Contains(t, stderr, "the current folder is gone")
	assert.Regexp(t, "\n/HR\n$", h.ok("-c", "mkdir /HR/A/B; cd /HR/A; rmdir B .; cd ..; pwd"))
}

func TestACopyHoldsFilesWithoutAFolderPath(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/A/ok.pdf", "")
	h.AddFile("/A/pathless.pdf", "").Metadata = nil
	assert.Len(t, h.lines("download", "-r", "/A", "--dry-run"), 2)
	_, stderr := h.exits(0, "rm", "-f", "/A", "--dry-run")
	assert.Regexp(t, `pathless.pdf \S+ is not selected`, stderr)
}

func TestABulkChangeReachesEverySelectedFileAndNoOther(t *testing.T) {
	h := withSample(t)
	for i := range 120 {
		write(t, fmt.Sprintf("many/%d.txt", i), "text")
	}
	h.ok("find")
	_, stderr := h.exits(0, "upload", "-r", "many", "/New/Deep/", "-m", "k=v")
	assert.Equal(t, "122 done, 0 unchanged, 0 failed\n", stderr, "no progress is drawn into a log")
	assert.Len(t, h.Requests("POST /folder"), 2, "each folder is created once")
	assert.Len(t, h.lines("find", "-m", "k=v"), 120, "our own writes outdate the cache")
	h.ok("rm", "-m", "k=v", "--yes")
	assert.Len(t, h.lines("find"), 40)
}

func TestOneFailureDoesNotStopTheOthers(t *testing.T) {
	h := withSample(t)
	id := h.lines("stat", "/Finance/2025/capital-plan-2025.md", "-o", "ids")[0]
	h.answer("PATCH /content/"+id, "", http.StatusForbidden, "")
	_, stderr := h.exits(3, "meta", "set", "k=v", "-f", "/Finance/2025", "--yes")
	assert.Contains(t, stderr, "error: /Finance/2025/capital-plan-2025.md: PATCH")
	assert.Contains(t, stderr, "2 done, 0 unchanged, 1 failed")
	assert.JSONEq(t, `{"k":"v"}`, h.sent("PATCH", "metadata"))
	h.exits(4, "meta", "set", "k=v", id)
	h.Before(nil)
	asColleague(t, func() { h.ok("meta", "set", "k=v", id) })
	h.ok("meta", "undo")
	assert.Equal(t, []string{id}, h.lines("find", "-m", "k=v", "-o", "ids"), "undo takes back what we did, and only that")
}

func TestABulkChangeGivesUpOnADeadServer(t *testing.T) {
	h := withPlatform(t)
	h.Fill("/A", 200)
	h.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if strings.HasPrefix(r.Route, "DELETE") {
			panic(http.ErrAbortHandler)
		}
		return false
	})
	_, stderr := h.exits(1, "rm", "-f", "/A", "--yes")
	assert.Regexp(t, `0 done, 0 unchanged, \d+ failed, 1\d\d not begun`, stderr)
}

func TestAFolderThatIsOnlyPartlyDeleted(t *testing.T) {
	h := withSample(t)
	h.answer("DELETE", "", http.StatusOK, `{"successFolders":[{"id":"a"}],"failedFolders":[{"path":"/HR/Policies","failReason":"locked"}]}`)
	_, stderr := h.exits(3, "rmdir", "-r", "/HR")
	assert.Contains(t, stderr, "/HR/Policies: locked")
}

func TestUndoLeavesALaterChangeAlone(t *testing.T) {
	h := withSample(t)
	const file = "/Finance/2025/budget-2025.md"
	h.ok("meta", "set", "amount=1", "status=mine", file)
	asColleague(t, func() { h.ok("meta", "set", "status=theirs", file) })
	_, stderr := h.exits(3, "meta", "undo")
	assert.Contains(t, stderr, `status is now "theirs"`)
	assert.Equal(t, []string{file}, h.lines("find", "-w", `meta.amount = 42300000 and meta.status = "theirs"`))
}

// Later releases must still read this journal.
func TestAJournalOfVersion1(t *testing.T) {
	h := withSample(t)
	id := h.lines("stat", "/HR/hiring-plan-2025.md", "-o", "ids")[0]
	write(t, below(disk.StateDir, "journal", identity(h.Settings()), "20261220T080000.000000000-1.json"),
		`{"version":1,"entries":[{"id":"`+id+`","path":"/HR/x","before":{"kind":null,"old":[1]},"after":{"kind":"plan","old":null}}]}`)
	h.ok("meta", "undo")
	assert.Equal(t, []string{id}, h.lines("find", "-w", "meta.kind is null and meta.old = 1", "-o", "ids"))
}

func TestAnAwkwardNameSurvivesTheRoundTrip(t *testing.T) {
	h := withSample(t)
	const name = "O'Brien a+b #1 100%.txt"
	write(t, name, "content")
	write(t, "empty.md", "")
	h.ok("upload", name, "empty.md", "/A+B & C/")
	assert.Equal(t, []string{"/A+B & C/" + name}, h.lines("find", "brien"))
	h.ok("download", "/A+B & C/*", "out")
	assert.Equal(t, "content", read(t, filepath.Join("out", name)))
	assert.Empty(t, read(t, "out/empty.md"))
}

func TestRestoreVersion(t *testing.T) {
	h := withSample(t)
	write(t, "new.md", "zebra")
	const file = "/HR/onboarding-guide.md"
	old := h.ok("download", file, "-")
	h.ok("upload", "new.md", file)
	h.ok("restore-version", h.lines("versions", file, "-o", "ids")[0])
	assert.Equal(t, old, h.ok("download", file, "-"))
	assert.Empty(t, h.lines("search", "zebra", "-o", "ids"))
	_, stderr := h.exits(0, "versions", file, "--take", "1")
	assert.Contains(t, stderr, "--skip 1")
}
