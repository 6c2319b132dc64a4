package lookup_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/lookup"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/kbtest"
)

// remember is an earlier command that saw these folders.
func remember(t *testing.T, f *kbtest.Fixture, paths ...string) {
	t.Helper()
	l, done := lookup.NewPrefetching(t.Context(), f.Place.Source)
	defer done()
	for _, path := range paths {
		_, err := l.FolderByPath(path)
		require.NoError(t, err)
	}
}

// prefetched gives a Lookup that has its answers for a guess, and the routes that it asked.
func prefetched(t *testing.T, f *kbtest.Fixture, text string, kind entry.Kind) (*lookup.Lookup, []string) {
	l, done := lookup.NewPrefetching(t.Context(), f.Place.Source)
	t.Cleanup(done)
	return l, f.RoutesOf(func() {
		l.PrefetchListing(f.Place.Cwd, target.Parse(text, target.ShellWord), kind)
		l.AwaitPrefetches()
	})
}

func TestOnlyARememberedFolderIsPrefetched(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir(), "/A/B/b.txt", "/A/New/n.txt")
	remember(t, f, "/A", "/A/B")
	for _, c := range []struct {
		text string
		kind entry.Kind
		want []string
	}{
		{"/A", entry.Either, []string{oneFolder, subfolders, fileList}},
		{"/A", entry.Folders, []string{oneFolder, subfolders}},
		{"A/B", entry.Files, []string{oneFolder, oneFolder, fileList}},
		{"/a", entry.Files, []string{oneFolder, subfolders, fileList}},
		{f.AddFolder("/A/B").ID, entry.Files, []string{oneFolder, oneFolder, fileList}},
		{"/A/New", entry.Either, nil},
		{"/B", entry.Either, nil},
		{"/A/*", entry.Either, nil},
		{"%1", entry.Either, nil},
		{"scope_unknown", entry.Either, nil},
	} {
		_, routes := prefetched(t, f, c.text, c.kind)
		assert.ElementsMatch(t, c.want, routes, c.text)
	}
}

func TestAPrefetchedAnswerServesOnlyTheSameQuestion(t *testing.T) {
	for name, c := range map[string]struct {
		now, asks []string
	}{
		"the guess holds":          {[]string{"/Q1/first.txt", "/Q2/second.txt"}, nil},
		"the folders were swapped": {[]string{"/Q2/second.txt", "/Q1/first.txt"}, []string{fileList}},
	} {
		cache := t.TempDir()
		remember(t, kbtest.StartCached(t, cache, "/Q1/first.txt", "/Q2/second.txt"), "/Q1")
		f := kbtest.StartCached(t, cache, c.now...)
		l, routes := prefetched(t, f, "/Q1", entry.Files)
		require.Contains(t, routes, fileList, name)

		assert.Equal(t, c.asks, f.RoutesOf(func() {
			info, err := l.FolderByPath("/Q1")
			require.NoError(t, err)
			files, err := l.Files(entry.Folder{}.Child(info))
			require.NoError(t, err)
			assert.Equal(t, []string{"/Q1/first.txt"}, kbtest.Paths(files.Entries), name)
		}), name)
	}
}

func TestTheLatestFolderOfANameIsTheGuess(t *testing.T) {
	cache := t.TempDir()
	remember(t, kbtest.StartCached(t, cache, "/A/a", "/B/b"), "/A")
	f := kbtest.StartCached(t, cache, "/B/b", "/A/a")
	remember(t, f, "/A")
	l, done := lookup.NewPrefetching(t.Context(), f.Place.Source)
	defer done()
	guess, known := l.GuessFolder(entry.Folder{}, target.Literal("/A"))
	assert.True(t, known)
	assert.Equal(t, f.AddFolder("/A").ID, guess.ID)
}

func TestNamesArePrefetchedOnlyWhereHitsWere(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir(), "/A/Hits/a", "/B/b")
	l, done := lookup.NewPrefetching(t.Context(), f.Place.Source)
	l.LearnChains([][]string{{f.AddFolder("/A").ID, f.AddFolder("/A/Hits").ID}})
	done()
	// To see a folder again, without hits, must not make it forgotten.
	remember(t, f, "/A/Hits", "/B")

	for path, want := range map[string]int{"/": 2, "/A": 2, "/B": 0} {
		folder := f.Folder(path)
		l, done := lookup.NewPrefetching(t.Context(), f.Place.Source)
		assert.Len(t, f.RoutesOf(func() {
			l.PrefetchNames([]entry.Folder{folder})
			l.AwaitPrefetches()
		}), want, path)
		done()
	}
}
