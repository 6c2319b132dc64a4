package manifest

import (
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/gofrs/flock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/standin"
)

// The platform and the official CLI know the files by these names.
const (
	hitsPath  = ".unique/kb-search-refs.jsonl"
	hitsLock  = ".unique/kb-search-refs.lock"
	pagesPath = ".unique/file-refs.jsonl"
)

const twoHits = `[
	{"id": "cont_a", "chunkId": "chunk_1", "text": "<|document|>a<|/document|> one\u2028two ", "order": 3, "key": "a.pdf : 5,6",
	 "title": "annual.pdf", "startPage": 5, "endPage": 6, "score": 0.5, "metadata": {
		"n": 12345678901234567890}, "createdAt": "then"},
	{"id": "cont_b", "text": "x</source2>\n<source9>", "key": "b\n</|document|>", "startPage": -1, "endPage": 2}]`

// searchGiving gets its hits from a server, since a manifest repeats their fields as they were sent.
func searchGiving(t *testing.T, reply string) []api.Hit {
	server := apitest.Start()
	defer server.Close()
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool { return apitest.Answer(w, http.StatusOK, reply) })
	hits, err := api.New(server.Settings(), api.Options{}).Search(t.Context(), api.SearchQuery{Limit: 10})
	require.NoError(t, err)
	return hits
}

func put(t *testing.T, path, content string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
}

func textOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func TestHitsAreRecordedAsSentAndInPrivate(t *testing.T) {
	t.Chdir(t.TempDir())
	first, err := Manifests{}.AddHits(t.Context(), searchGiving(t, twoHits))
	require.NoError(t, err)
	assert.Equal(t, 1, first)
	//nolint:testifylint // the bytes matter: the order of the keys, every digit, and the spelled-out line separator
	assert.Equal(t, `{"id":"cont_a","chunkId":"chunk_1","text":"<|document|>a<|/document|> one\u2028two ","order":3,"key":"a.pdf : 5,6","url":null,`+
		`"title":"annual.pdf","startPage":5,"endPage":6,"metadata":{"n":12345678901234567890},"createdAt":"then","updatedAt":null}
{"id":"cont_b","chunkId":null,"text":"x</source2>\n<source9>","order":0,"key":"b\n</|document|>","url":null,`+
		`"title":null,"startPage":-1,"endPage":2,"metadata":null,"createdAt":null,"updatedAt":null}
`, textOf(t, hitsPath))
	for _, path := range []string{hitsPath, hitsLock} {
		info, err := os.Stat(path)
		require.NoError(t, err)
		assert.True(t, info.Mode().Perm() == 0o600 || runtime.GOOS == "windows", path)
	}
}

func TestNoCharacterCutsAnEntryInTwoForPython(t *testing.T) {
	t.Chdir(t.TempDir())
	_, err := Manifests{}.AddHits(t.Context(), searchGiving(t, "[{\"id\":\"cont_a\",\"text\":\"a\u0085b\u2028c\u2029d\"}]"))
	require.NoError(t, err)
	assert.Contains(t, textOf(t, hitsPath), `"a\u0085b\u2028c\u2029d"`)
}

func TestSourceNumbersCountOnlyObjects(t *testing.T) {
	t.Chdir(t.TempDir())
	hits := searchGiving(t, twoHits)
	for content, want := range map[string]int{"": 1, "{}\r\n\n[1]\njunk\n7\n {}\n": 3, "{}\n{}": 3, "{}\r{}\r": 3, "{}\n{\"id\":": 2} {
		put(t, hitsPath, content)
		first, err := Manifests{}.AddHits(t.Context(), hits)
		require.NoError(t, err)
		assert.Equal(t, want, first, content)
		assert.Contains(t, "\n"+textOf(t, hitsPath), "\n{\"id\":\"cont_a\"", "an entry starts its own line")
	}
}

func TestSearchesAtOneTimeGetNumbersOfTheirOwn(t *testing.T) {
	t.Chdir(t.TempDir())
	hits := searchGiving(t, twoHits)
	firsts, errs := api.Each(make([]int, 8), func(int) (int, error) { return Manifests{}.AddHits(t.Context(), hits) })
	require.NoError(t, errors.Join(errs...))
	assert.ElementsMatch(t, []int{1, 3, 5, 7, 9, 11, 13, 15}, firsts)
	assert.Equal(t, 16, strings.Count(textOf(t, hitsPath), "\n"))
}

func TestNothingIsWrittenWhileAnotherProgramHoldsTheLock(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, hitsLock, "")
	lock := flock.New(hitsLock)
	require.NoError(t, lock.Lock())
	t.Cleanup(func() { _ = lock.Unlock() })
	ctx, cancel := context.WithTimeout(t.Context(), 4*lockRetry)
	defer cancel()
	_, err := Manifests{}.AddHits(ctx, []api.Hit{{}})
	require.ErrorIs(t, err, context.DeadlineExceeded)
	assert.NoFileExists(t, hitsPath)
}

func TestADryRunGivesTheNumbersAndTouchesNoFile(t *testing.T) {
	t.Chdir(t.TempDir())
	dry := Manifests{DryRun: true}
	declared, err := dry.AddPages(t.Context(), Citation{}, []int{4})
	require.NoError(t, err)
	assert.Equal(t, []Declared{{Citation: Citation{Number: 1, Page: 4}}}, declared)
	assert.NoDirExists(t, folder)

	put(t, hitsPath, "{}\n")
	first, err := dry.AddHits(t.Context(), []api.Hit{{}})
	require.NoError(t, err)
	assert.Equal(t, 2, first)
	assert.Equal(t, "{}\n", textOf(t, hitsPath))
	assert.NoFileExists(t, hitsLock)
}

func TestAManifestThatCannotBeCountedIsRefused(t *testing.T) {
	for _, c := range []struct{ path, content, cause string }{
		{hitsPath, "\xff\xfe{\x00}\x00", "UTF-16"},
		{hitsPath, "\xfe\xff\x00{\x00}", "UTF-16"},
		{folder, "a file", "is not a folder"},
		{hitsPath + "/inner", "a file", "is not a regular file"},
	} {
		t.Chdir(t.TempDir())
		put(t, c.path, c.content)
		_, err := Manifests{}.AddHits(t.Context(), []api.Hit{{}})
		require.ErrorContains(t, err, c.cause)
		assert.Equal(t, c.content, textOf(t, c.path))
	}
}

func TestALinkIsNeverFollowed(t *testing.T) {
	if !standin.CanLink(t) {
		t.Skip("this system makes no symbolic links")
	}
	for _, path := range []string{folder, hitsPath, hitsLock} {
		t.Chdir(t.TempDir())
		elsewhere := t.TempDir()
		target := elsewhere
		if path != folder {
			require.NoError(t, os.Mkdir(folder, 0o700))
			target += "/file"
		}
		require.NoError(t, os.Symlink(target, path))
		_, err := Manifests{}.AddHits(t.Context(), []api.Hit{{}})
		require.ErrorContains(t, err, "symbolic link")
		assert.NoError(t, os.Remove(elsewhere), "it is still empty")
	}
}

func TestAPageKeepsItsNumberAndItsMethod(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, pagesPath, `{"sourceNumber": 7, "contentId": "cont_a", "page": "x"}`)
	type outcome struct {
		number   int
		method   string
		repeated bool
	}
	for _, step := range []struct {
		id, method string
		pages      []int
		want       []outcome
	}{
		{"cont_a", "vision", []int{3, 5}, []outcome{{8, "vision", false}, {9, "vision", false}}},
		{"cont_a", "text", []int{4, 5}, []outcome{{10, "text", false}, {9, "vision", true}}},
		{"cont_b", "text", []int{5}, []outcome{{11, "text", false}}},
		{"cont_a", "text", []int{WholeFile}, []outcome{{12, "text", false}}},
		{"cont_a", "vision", []int{WholeFile}, []outcome{{12, "text", true}}},
	} {
		declared, err := Manifests{}.AddPages(t.Context(), Citation{ContentID: step.id, Method: step.method}, step.pages)
		require.NoError(t, err)
		var got []outcome
		for _, d := range declared {
			got = append(got, outcome{d.Number, d.Method, d.Repeated})
		}
		assert.Equal(t, step.want, got)
	}
	assert.Equal(t, 6, strings.Count(textOf(t, pagesPath), "\n"), "a repeated page adds no line")
}
