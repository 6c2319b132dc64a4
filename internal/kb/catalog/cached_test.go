package catalog_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/testutil/kbtest"
)

// cacheRoot puts a snapshot of this age into the cache.
func cacheRoot(t *testing.T, f *kbtest.Fixture, age time.Duration) {
	t.Helper()
	snap, err := snapshot.Crawl(t.Context(), f.Place.Client, snapshot.Scope{})
	require.NoError(t, err)
	snap.Taken = snap.Taken.Add(-age)
	require.NoError(t, f.Place.Cache.Save(snap))
}

func TestAPersonIsToldTheAgeOfAListFromAMinuteOn(t *testing.T) {
	for _, c := range []struct {
		age             time.Duration
		saysAge, isTold bool
	}{{0, true, false}, {3 * time.Minute, true, true}, {3 * time.Minute, false, false}} {
		f := kbtest.StartCached(t, t.TempDir(), "/A/a.txt")
		cacheRoot(t, f, c.age)
		find(t, f, folders("/A"), catalog.Freshness{MaxAge: time.Hour, SaysAge: c.saysAge})
		if c.isTold {
			require.Len(t, f.Notes(), 1)
			assert.Regexp(t, `^this list is 3m\d+s old; --refresh`, f.Notes()[0])
		} else {
			assert.Empty(t, f.Notes())
		}
	}
}

func TestASetMayHoldAFolderThatIsNewerThanTheSnapshot(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir(), "/A/old/a.txt", "/B/b.txt")
	within := func(path string) []string {
		return find(t, f, selection.Selection{In: selection.NewSet(f.Entries(path), nil)}, cachedWillDo())
	}
	cacheRoot(t, f, 0)
	assert.Equal(t, []string{"/B/b.txt"}, within("/B"))
	assert.Len(t, f.Requests("POST /content/infos"), 1, "the snapshot has /B")

	f.AddFile("/New/n.txt", "")
	assert.Equal(t, []string{"/New/n.txt"}, within("/New"))
	f.MoveFolder(f.AddFolder("/A/old"), "/A/renamed")
	assert.Equal(t, []string{"/A/renamed/a.txt"}, within("/A/renamed"))
	f.AddFolder("/Empty")
	assert.Empty(t, within("/Empty"))
}

func TestAFileThatSomeoneMovedIsInItsNewFolderWhileItsPathLags(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir(), "/A/sub/s.txt", "/B/leaf/b.txt")
	f.MoveFile(f.AddFile("/A/one.txt", ""), f.AddFolder("/B/leaf"))
	f.MoveFolder(f.AddFolder("/A/sub"), "/B/sub")
	inB := []string{"/B/leaf/b.txt", "/B/leaf/one.txt", "/B/sub/s.txt"}

	assert.Len(t, find(t, f, folders("/B"), catalog.Freshness{MaxAge: time.Hour, Levels: 1}), 1, "a summary goes by the paths")
	assert.Equal(t, inB, find(t, f, folders("/B"), cachedWillDo()), "and its snapshot does not answer for a full list")
	assert.Len(t, find(t, f, folders("/B"), catalog.Freshness{Levels: 1}), 3, "with --refresh, a summary is right too")
	assert.Empty(t, f.Notes())

	assert.Empty(t, find(t, f, folders("/A"), cachedWillDo()))
	assert.Equal(t, []string{"someone has just moved 2 files out of /A; for a while, a search or a summary may miss the move"}, f.Notes())
}

func TestASummaryOfTheRootDoesNotHideAMovedFolderFromAFullList(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir(), "/A/sub/s.txt", "/B/b.txt")
	f.MoveFolder(f.AddFolder("/A/sub"), "/B/sub")
	find(t, f, folders("/"), catalog.Freshness{MaxAge: time.Hour, Levels: 2})
	assert.Equal(t, []string{"/B/b.txt", "/B/sub/s.txt"}, find(t, f, folders("/B"), cachedWillDo()))
}

func TestASummaryOfTheRootDoesNotHideAMovedFolderFromAListOfManyFolders(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir(), "/A/sub/s.txt")
	paths := []string{"/B", "/C", "/D", "/E", "/F", "/G", "/H", "/I"}
	for _, path := range paths {
		f.Fill(path, 1)
	}
	f.MoveFolder(f.AddFolder("/A/sub"), "/B/sub")
	find(t, f, folders("/"), catalog.Freshness{MaxAge: time.Hour, Levels: 2})
	assert.Contains(t, find(t, f, folders(paths...), cachedWillDo()), "/B/sub/s.txt")
}
