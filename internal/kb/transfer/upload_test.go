package transfer

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/entry"
)

func TestWhereAnUploadGoes(t *testing.T) {
	recursive := UploadOptions{Recursive: true}
	for _, c := range []struct {
		line    string
		options UploadOptions
		stored  []string
		refusal string
	}{
		{line: "a.txt /P", stored: []string{"/P/a.txt"}},
		{line: "a.txt /P/new.txt", stored: []string{"/P/new.txt"}},
		{line: "a.txt /P/New/Deep/", stored: []string{"/P/New/Deep/a.txt"}},
		{line: "a.txt dir/b.txt /New", stored: []string{"/New/a.txt", "/New/b.txt"}},
		{line: "dir /P", options: recursive, stored: []string{"/P/dir/b.txt", "/P/dir/sub/a.txt"}},
		{line: "dir/. /P", options: recursive, stored: []string{"/P/b.txt", "/P/sub/a.txt"}},
		{line: "dir /P/New", options: recursive, stored: []string{"/P/New/b.txt", "/P/New/sub/a.txt"}},
		{line: "dir /P", options: UploadOptions{Recursive: true, Exclude: localfiles.Exclusions{"sub"}}, stored: []string{"/P/dir/b.txt"}},
		{line: "dir /P", refusal: "add -r"},
		{line: "missing.txt a.txt /P", stored: []string{"/P/a.txt"}, refusal: "missing.txt"},
		{line: "a.txt dir/sub/a.txt /P", stored: []string{"/P/a.txt"}, refusal: "another source is already going to /P/a.txt"},
		{line: "a.txt dir/b.txt dir/sub/a.txt", refusal: "the destination is missing"},
	} {
		t.Run(c.line, func(t *testing.T) {
			f := withStore(t)
			for _, path := range []string{"a.txt", "dir/b.txt", "dir/sub/a.txt"} {
				f.write(path, "text")
			}
			err := f.upload(c.options, strings.Fields(c.line)...)
			if c.refusal == "" {
				require.NoError(t, err)
			} else {
				require.ErrorContains(t, err, c.refusal)
			}
			assert.ElementsMatch(t, c.stored, slices.Collect(maps.Keys(f.onServer())))
		})
	}
}

func TestNoFolderIsMadeForFilesThatCannotBeSent(t *testing.T) {
	f := withPlatform(t)
	require.Error(t, f.upload(UploadOptions{}, "missing.txt", "/New/"))
	assert.Empty(t, f.Requests("POST /folder"))
}

func TestNothingIsSentIntoAFolderThatCouldNotBeMade(t *testing.T) {
	f := withPlatform(t)
	f.write("dir/sub/a.txt", "text")
	f.answer("POST /folder", "", http.StatusConflict, "")
	require.ErrorIs(t, f.upload(UploadOptions{Recursive: true}, "dir", "/New/"), ErrNoParent)
	assert.Len(t, f.Requests("POST /folder"), 1)
	assert.Empty(t, f.Requests("POST /content/upsert"))
}

func TestAnUploadGoesByTheNameThatAFileHasNow(t *testing.T) {
	f := withStore(t)
	f.write("draft.txt", "first")
	require.NoError(t, f.upload(UploadOptions{}, "draft.txt", "/P"))
	id := f.entry("/P/draft.txt").ID()
	require.NoError(t, f.kb.Client().UpdateFile(t.Context(), id, api.FileUpdate{Title: "final.txt"}))

	f.write("final.txt", "second")
	require.NoError(t, f.upload(UploadOptions{}, "final.txt", "/P"))
	assert.Equal(t, id, f.entry("/P/final.txt").ID())

	// The platform overwrites by key, and the renamed file still has this one.
	require.ErrorAs(t, f.upload(UploadOptions{}, "draft.txt", "/P"), new(KeyTakenError))
	assert.Equal(t, map[string]string{"/P/final.txt": "second"}, f.onServer())
}

func TestAnUploadNeverChoosesBetweenTwoFilesOfOneName(t *testing.T) {
	f := withPlatform(t)
	f.AddFile("/A/x.txt", "").Title = "a.txt"
	f.AddFile("/A/y.txt", "").Title = "a.txt"
	f.write("a.txt", "text")
	require.ErrorAs(t, f.upload(UploadOptions{}, "a.txt", "/A/"), new(*entry.AmbiguousError))
	assert.Empty(t, f.Requests("POST /content/upsert"))
}

func TestAnUploadNeverTakesAConnectorsKey(t *testing.T) {
	for key, ours := range map[string]bool{"site1/01ABC": false, "site1/report.pdf": false, "AAMkAGI2TG93AAA=": false, "draft.pdf": true, "draft.docx": true} {
		f := withPlatform(t)
		file := f.AddFile("/A/report.pdf", "")
		file.Key, file.Title = key, "report.pdf"
		f.write("report.pdf", "text")
		f.Before(f.Writes)
		require.NoError(t, f.upload(UploadOptions{}, "report.pdf", "/A/"))
		sent := f.Requests("POST /content/upsert")[0].Body
		if ours {
			assert.Contains(t, sent, `"key":"`+key+`"`)
		} else {
			assert.Contains(t, sent, `"key":"report.pdf"`)
			assert.Contains(t, f.notes, "belongs to a connector")
		}
	}
}
