package cli

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/cli/source"
)

func TestAWarmCommandMakesNoRequest(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/A/B/one.pdf", `{"k":"v"}`)
	h.AddFile("/C/two.pdf", "")
	h.exits(1, "find", "--offline")
	h.ok("tree")
	requests := len(h.Requests(""))
	h.AddFile("/C/three.pdf", "")
	assert.Equal(t, "/A/B/one.pdf\n", h.ok("find", "-f", "/a/b", "-m", "k=v"))
	assert.Contains(t, h.ok("du", h.AddFolder("/C").ID), "1 file(s)")
	_, stderr := h.exits(0, "find", "--offline", "--max-age", "0")
	assert.Regexp(t, `offline: this snapshot is \d+s old`, stderr)
	assert.Contains(t, h.ok("cache", "status"), "2 file(s)")
	assert.Len(t, h.Requests(""), requests)

	assert.Len(t, h.lines("find", "--refresh"), 3)
	h.AddFile("/C/four.pdf", "")
	t.Setenv("UNIQUE_USER_ID", "someone else")
	assert.Len(t, h.lines("find"), 4)
	h.ok("cache", "clear")
	h.exits(1, "find", "--offline")
}

func TestASubtreeIsFetchedAlone(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/A/B/C/one.pdf", "")
	h.Fill("/Other", 500)
	assert.Equal(t, "/A/B/C/one.pdf\n", h.ok("find", "-f", "/a/b"))
	assert.Len(t, h.Requests("POST"), 3, "one listing by folder path, and one of each folder's own files")
	requests := len(h.Requests(""))
	h.ok("tree", "/a/b")
	h.ok("tree", "/A/B/C")
	assert.Len(t, h.Requests(""), requests)
	assert.Len(t, h.lines("find"), 501, "a subtree must not pass for the whole")
}

func TestADamagedCacheIsRebuilt(t *testing.T) {
	h := withPlatform(t)
	h.Fill("/A", 5)
	want := h.ok("find", "--json")
	paths, err := filepath.Glob(filepath.Join(source.SnapshotsDir(), "*", "*.snapshot"))
	require.NoError(t, err)
	whole, err := os.ReadFile(paths[0])
	require.NoError(t, err)
	// Damage at the start shows when the snapshots are listed, and at the end only when one is opened.
	for _, at := range []int{0, len(whole) - 1} {
		damaged := []byte(string(whole))
		damaged[at] ^= 0x55
		require.NoError(t, os.WriteFile(paths[0], damaged, 0o600))
		require.Equal(t, want, h.ok("find", "--json"), at)
	}
}

func TestFolderNamesThatFailEndInExit3(t *testing.T) {
	h := withPlatform(t)
	for i := range 300 {
		h.AddFile(fmt.Sprintf("/top-%d/leaf-%d/file.pdf", i%3, i), "")
	}
	assert.Contains(t, h.ok("tree"), "304 directories, 300 files")

	h.answer("/folder/infos", "", http.StatusNotImplemented, "")
	stdout, stderr := h.exits(3, "find", "--refresh")
	assert.Equal(t, 300, strings.Count(stdout, "/file.pdf\n"))
	assert.Contains(t, stderr, "folder names may be missing")
}

func TestFilesInOddPlacesAreKept(t *testing.T) {
	h := withPlatform(t)
	below := h.AddFile("/A/Secret/Open/below.pdf", "")
	h.AddFile("/A/Secret/inside.pdf", "")
	secret := h.AddFolder("/A/Secret")
	secret.Hidden = true
	delete(h.AddFile("/A/loose.pdf", "").Metadata, "folderIdPath")
	paths := []string{"/A/" + secret.ID + "/inside.pdf", "/A/" + secret.ID + "/Open/below.pdf", "/_no_folder_path/loose.pdf"}
	assert.Equal(t, paths, h.lines("find"))
	assert.Equal(t, paths, h.lines(append([]string{"stat", "-o", "paths"}, paths...)...))
	assert.Equal(t, paths[1:2], h.lines("stat", below.ID, "-o", "paths"))
	assert.Equal(t, paths[2:], h.lines("find", "-f", "/_no_folder_path", "--refresh"))
}

func TestAFileIsWhereItsOwnerSaysWhileItsPathLags(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/Old/moved.pdf", "").OwnerID = h.AddFolder("/New/Sub").ID
	h.AddFile("/Old/stays.pdf", "")
	assert.Equal(t, []string{"/New/Sub/moved.pdf", "/Old/stays.pdf"}, h.lines("find"))
	assert.Equal(t, []string{"/Old/stays.pdf"}, h.lines("rm", "-f", "/Old", "--dry-run", "-o", "paths"))
	assert.Equal(t, []string{"/New/Sub/moved.pdf"}, h.lines("rm", "-f", "/New", "--dry-run", "-o", "paths"))
}

func TestACacheFolderThatIsAFileGivesOneWarning(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/A/a.txt", "")
	h.AddFile("/B/b.txt", "")
	blocked := filepath.Join(t.TempDir(), "cache")
	require.NoError(t, os.WriteFile(blocked, nil, 0o600))
	t.Setenv("XDG_CACHE_HOME", blocked)

	var out, errOut strings.Builder
	assert.Zero(t, Run(t.Context(), "test", []string{"find", "-f", "/A", "-f", "/B"}, Streams{In: strings.NewReader(""), Out: &out, Err: &errOut}))
	assert.Equal(t, "/A/a.txt\n/B/b.txt\n", out.String())
	assert.Equal(t, 1, strings.Count(errOut.String(), "\n"))
	assert.Contains(t, errOut.String(), "warning: the snapshot could not be cached: "+blocked)
	assert.Contains(t, h.try("doctor"), "cache: "+blocked)
}
