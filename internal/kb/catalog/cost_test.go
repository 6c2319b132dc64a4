package catalog_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/testutil/kbtest"
)

func TestSnapshotsOfOtherFoldersAddNoRequestsToAChange(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir(), "/A/a.txt", "/B/b.txt")
	f.Before(f.Writes)
	find(t, f, folders("/A"), cachedWillDo())
	find(t, f, folders("/B"), cachedWillDo())
	for i, file := range f.Fill("/Other", 400) {
		require.NoError(t, f.Place.Client.UpdateFile(t.Context(), file.ID, api.FileUpdate{Title: fmt.Sprint(i)}))
	}
	assert.Empty(t, f.RoutesOf(func() { f.KB.Catalog.SettleCache(t.Context()) }))

	next := f.RoutesOf(func() { assert.Equal(t, []string{"/A/a.txt"}, find(t, f, folders("/A"), cachedWillDo())) })
	assert.Less(t, len(next), 400/api.IDsPerListing, "a crawl of /A costs less than asking about each change")
}

func TestManySelectedFoldersShareOneReadingOfTheSnapshot(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir())
	var paths []string
	for i := range 40 {
		paths = append(paths, fmt.Sprint("/Small/f", i))
		f.Fill(paths[i], 1)
	}
	f.Fill("/Large", 3000)
	fresh := catalog.Freshness{MaxAge: time.Hour, Need: snapshot.Metadata, Offline: true}
	find(t, f, folders("/"), cachedWillDo())
	allocated := func(paths ...string) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		assert.Len(t, find(t, f, folders(paths...), fresh), len(paths))
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	assert.Less(t, allocated(paths...), 3*allocated(paths[0]))
	assert.Len(t, f.Notes(), 2, "each selection says its age once")
}

func TestHundredsOfSelectedFoldersAreListedInOneCrawl(t *testing.T) {
	f := kbtest.StartCached(t, t.TempDir(), "/Other/o.txt")
	paths := []string{f.AddFolder("/Empty").Path}
	for i := range 300 {
		paths = append(paths, fmt.Sprint("/Small/f", i))
		f.Fill(paths[i+1], 1)
	}
	routes := f.RoutesOf(func() { assert.Len(t, find(t, f, folders(paths...), catalog.Freshness{}), 300) })
	assert.Less(t, len(routes), 30)
}
