package transfer

import (
	"errors"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/progress"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/standin"
)

// servePromising answers every download with body, under a Content-Length that may be wrong.
func (f *fixture) servePromising(length, body string) {
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		if !strings.HasSuffix(r.Route, "/file") {
			return false
		}
		w.Header().Set("Content-Length", length)
		return apitest.Answer(w, http.StatusOK, body)
	})
}

func TestWhereADownloadGoes(t *testing.T) {
	for line, want := range map[string][]string{
		"/A/a.txt dir":            {"dir/a.txt"},
		"/A/a.txt new.txt":        {"new.txt"},
		"/A/a.txt new/":           {"new/a.txt"},
		"/A/a.txt /A/B/b.txt new": {"new/a.txt", "new/b.txt"},
		"/A dir":                  {"dir/A/a.txt", "dir/A/B/b.txt"},
		"/A new":                  {"new/a.txt", "new/B/b.txt"},
		"/ dir":                   {"dir/A/a.txt", "dir/A/B/b.txt"},
	} {
		t.Run(line, func(t *testing.T) {
			f := withPlatform(t)
			f.AddFile("/A/a.txt", "")
			f.AddFile("/A/B/b.txt", "")
			f.answer("/file", "", http.StatusOK, "bytes")
			require.NoError(t, os.Mkdir("dir", 0o777))
			require.NoError(t, f.download(DownloadOptions{}, strings.Fields(line)...))
			assert.ElementsMatch(t, want, slices.Collect(maps.Keys(f.onDisk())))
		})
	}
}

func TestSeveralDownloadsNeverReplaceOneFile(t *testing.T) {
	f := withPlatform(t)
	files := f.Fill("/A", 2)
	f.write("out", "old")
	require.ErrorContains(t, f.download(DownloadOptions{}, files[0].ID, files[1].ID, "out"), "out is not a directory")
	assert.Equal(t, map[string]string{"out": "old"}, f.onDisk())
}

func TestACopyHasTheEmptyFoldersAndOnRequestTheServersTimes(t *testing.T) {
	f := withPlatform(t)
	f.AddFile("/A/a.txt", "").UpdatedAt = "2020-02-03T04:05:06Z"
	f.AddFolder("/A/Empty")
	f.answer("/file", "", http.StatusOK, "bytes")
	for _, times := range []bool{true, false} {
		require.NoError(t, f.download(DownloadOptions{Times: times}, "/A", "."))
		info, err := os.Stat("A/a.txt")
		require.NoError(t, err)
		assert.Equal(t, times, info.ModTime().Equal(time.Date(2020, 2, 3, 4, 5, 6, 0, time.UTC)))
	}
	assert.DirExists(t, "A/Empty")
}

func TestDownloadsStayInsideAndApart(t *testing.T) {
	f := withPlatform(t)
	names := []string{"../x", "..", "/x", "Q1/Q2.pdf", "A.txt", "a.txt", "report.pdf", "report.pdf", strings.Repeat("é", 123) + ".pdf", strings.Repeat("n", 400)}
	for _, name := range names {
		file := f.AddFile("/A/upload", "")
		file.Title, file.ByteSize = name, len(file.ID)
	}
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.HasSuffix(r.Route, "/file") && apitest.Answer(w, http.StatusOK, strings.Split(r.Route, "/")[2])
	})
	require.NoError(t, f.download(DownloadOptions{}, "/A", "out"))
	assert.Contains(t, f.notes, "/A/Q1/Q2.pdf is saved as "+filepath.Join("out", "Q1_Q2.pdf"))
	blindNames, contents := map[string]bool{}, map[string]bool{}
	for path, content := range f.onDisk() {
		assert.Equal(t, "out", filepath.Dir(path))
		blindNames[strings.ToLower(path)] = true
		contents[content] = true
	}
	assert.Len(t, blindNames, len(names))
	assert.Len(t, contents, len(names))
}

func TestADownloadFollowsNoLinkOutOfItsDirectory(t *testing.T) {
	if !standin.CanLink(t) {
		t.Skip("this system makes no symbolic links")
	}
	f := withPlatform(t)
	f.AddFile("/A/a.txt", "")
	f.answer("/file", "", http.StatusOK, "bytes")
	elsewhere := t.TempDir()
	require.NoError(t, os.Symlink(elsewhere, "A"))
	require.Error(t, f.download(DownloadOptions{}, "/A", "."))
	assert.NoError(t, os.Remove(elsewhere), "it is still empty")
}

func TestAShortDownloadLeavesTheOldFile(t *testing.T) {
	f := withPlatform(t)
	f.AddFile("/A/a.pdf", "").ByteSize = 1000
	f.write("a.pdf", "old")
	for _, promised := range []string{"1000", "400"} {
		f.servePromising(promised, strings.Repeat("x", 400))
		require.Error(t, f.download(DownloadOptions{}, "/A/a.pdf", "."))
		assert.Equal(t, map[string]string{"a.pdf": "old"}, f.onDisk())

		var stream strings.Builder
		require.Error(t, Stream(t.Context(), f.kb.Client(), f.entry("/A/a.pdf").File, &stream, DownloadOptions{}))
		assert.Equal(t, 400, stream.Len(), "a stream gets no second try")
	}
}

func TestABrokenDownloadFailsEvenIfItsSizeIsIgnored(t *testing.T) {
	f := withPlatform(t)
	f.AddFile("/A/a.pdf", "")
	f.servePromising("1000", "%PDF")
	require.ErrorAs(t, f.download(DownloadOptions{IgnoreSize: true}, "/A/a.pdf", "."), new(*api.ConnectionError))
	assert.Empty(t, f.onDisk())
}

func TestARetriedDownloadKeepsNothingOfTheFirstTry(t *testing.T) {
	f := withPlatform(t)
	f.AddFile("/A/a.pdf", "").ByteSize = 0
	var tries atomic.Int32
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		if !strings.HasSuffix(r.Route, "/file") {
			return false
		}
		if tries.Add(1) == 1 {
			w.Header().Set("Content-Length", "1000")
			return apitest.Answer(w, http.StatusOK, "%PDF of a longer, earlier version")
		}
		return apitest.Answer(w, http.StatusOK, "%PDF new")
	})
	f.write("a.pdf", "old")
	require.NoError(t, f.download(DownloadOptions{}, "/A/a.pdf", "."))
	assert.Equal(t, map[string]string{"a.pdf": "%PDF new"}, f.onDisk())
	if runtime.GOOS != "windows" {
		info, err := os.Stat("a.pdf")
		require.NoError(t, err)
		assert.Equal(t, os.FileMode(0o600), info.Mode().Perm(), "a private file stays private")
	}
}

func TestADownloadThatIsNotApprovedTakesNoPath(t *testing.T) {
	f := withPlatform(t)
	f.AddFile("/A/a.txt", "")
	f.answer("/file", "", http.StatusOK, "bytes")
	f.write("a.txt", "old")
	errEdited := errors.New("it was edited meanwhile")
	approve := func(partial string) error {
		assert.Equal(t, map[string]string{"a.txt": "old", partial: "bytes"}, f.onDisk())
		assert.True(t, IsPartial(partial, "ours-"))
		assert.False(t, IsPartial(partial, "theirs-"))
		return errEdited
	}
	err := InDirectory(".", func(root *os.Root) error {
		meter := &progress.Meter{Report: func(progress.Update) {}}
		return Save(t.Context(), f.kb.Client(), Saving{File: f.entry("/A/a.txt").File, Root: root, Path: "a.txt", Meter: meter, Mark: "ours-", Approve: approve})
	})
	require.ErrorIs(t, err, errEdited)
	assert.Equal(t, map[string]string{"a.txt": "old"}, f.onDisk())
}
