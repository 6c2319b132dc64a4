package snapshot

import (
	"encoding/json"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"
)

func TestWhatAListingMayHaveMissed(t *testing.T) {
	listed := time.Now().Add(-time.Hour)
	changed, deleted, unknown := touch{fileChanged, "cont_a"}, touch{fileDeleted, "cont_a"}, touch{Kind: unknownChange}
	encode := func(line logLine) string {
		data, err := json.Marshal(line)
		require.NoError(t, err)
		return string(data)
	}
	// The times count from the listing.
	begun := func(at time.Duration) string { return encode(logLine{touch: changed, At: listed.Add(at), Write: "w"}) }
	done := func(at time.Duration) string {
		return encode(logLine{touch: deleted, At: listed.Add(at), Write: "w", Done: true})
	}
	const longBefore, justBefore, after = -mayStillLand - time.Second, -time.Second, time.Second
	for name, c := range map[string]struct {
		lines []string
		want  []touch
	}{
		"a write that ended before":            {[]string{begun(justBefore), done(justBefore)}, nil},
		"a write that ended after":             {[]string{begun(justBefore), done(after)}, []touch{deleted}},
		"a write that ended at the same time":  {[]string{begun(justBefore), done(0)}, []touch{deleted}},
		"a killed write that may still land":   {[]string{begun(justBefore)}, []touch{changed}},
		"a killed write that has had its time": {[]string{begun(longBefore)}, nil},
		"a long write that is still alive":     {[]string{begun(longBefore), begun(justBefore)}, []touch{changed}},
		"a damaged last line":                  {[]string{done(longBefore), `{"kind":"fi`}, []touch{unknown}},
		"a damaged line before a recent one":   {[]string{`{"kind":"fi`, done(justBefore)}, []touch{unknown}},
		"a damaged line before an old one":     {[]string{`{"kind":"fi`, done(longBefore)}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			cache := Cache{Dir: t.TempDir()}
			require.NoError(t, os.WriteFile(filepath.Join(cache.Dir, logPrefix+"day"), []byte(strings.Join(c.lines, "\n")), 0o600))
			assert.Equal(t, c.want, slices.Collect(maps.Keys(touchedSince(cache.openLogs(), listed))))
		})
	}
}

func TestADeleteIsLoggedBeforeItIsSentAndTrustedOnlyIfConfirmed(t *testing.T) {
	inDoubt := map[touch]bool{{fileChanged, "cont_a"}: true}
	for name, c := range map[string]struct {
		status int
		reply  string
		want   map[touch]bool
		// mayLandLater says that a listing made after the reply must still ask.
		mayLandLater bool
	}{
		"confirmed":    {http.StatusOK, `{"id":"cont_a"}`, map[touch]bool{{fileDeleted, "cont_a"}: true}, false},
		"refused":      {http.StatusForbidden, "", inDoubt, false},
		"a lost reply": {http.StatusBadGateway, "", inDoubt, true},
	} {
		t.Run(name, func(t *testing.T) {
			server, client := start(t)
			cache := Cache{Dir: t.TempDir()}
			before := time.Now()
			server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
				assert.Equal(t, inDoubt, touchedSince(cache.openLogs(), before))
				return apitest.Answer(w, c.status, c.reply)
			})
			err := watch(t, cache, client).DeleteFile(t.Context(), "cont_a")
			assert.Equal(t, c.status == http.StatusOK, err == nil, err)
			assert.Equal(t, c.want, touchedSince(cache.openLogs(), before))
			assert.Equal(t, c.mayLandLater, len(touchedSince(cache.openLogs(), time.Now().Add(time.Second))) > 0)
		})
	}
}

func TestOnlyAMoveMakesFolderPathsSuspect(t *testing.T) {
	server, client := start(t)
	answer(server, "PATCH", "", http.StatusOK, `{"id":"x","name":"new","parentId":"scope_b"}`)
	cache := Cache{Dir: t.TempDir()}
	watched := watch(t, cache, client)
	updateFolder := func(update api.FolderUpdate) {
		_, err := watched.UpdateFolder(t.Context(), "scope_a", update)
		require.NoError(t, err)
	}
	updateFolder(api.FolderUpdate{Name: "new"})
	require.NoError(t, watched.UpdateFile(t.Context(), "cont_a", api.FileUpdate{Title: "new"}))
	assert.False(t, cache.RecentMove())

	require.NoError(t, watched.UpdateFile(t.Context(), "cont_a", api.FileUpdate{OwnerID: "scope_b"}))
	assert.True(t, cache.RecentMove())
	assert.False(t, cache.RecentFolderMove())

	updateFolder(api.FolderUpdate{ParentID: api.TextValue("scope_b")})
	assert.True(t, cache.RecentFolderMove())
}

func TestACacheThatCannotBeWrittenWarnsOnceAndStopsNoWrite(t *testing.T) {
	server, client := start(t)
	server.Before(server.Writes)
	cache := Cache{Dir: filepath.Join(t.TempDir(), "a file")}
	require.NoError(t, os.WriteFile(cache.Dir, nil, 0o600))
	warnings := 0
	watched := cache.Watch(client, func(error) { warnings++ })
	for _, file := range server.Fill("/A", 2) {
		require.NoError(t, watched.DeleteFile(t.Context(), file.ID))
	}
	assert.Equal(t, 1, warnings)
	assert.Len(t, server.Requests("DELETE"), 2)
}

func TestDroppingAnOldLogOutdatesTheSnapshotsThatNeedIt(t *testing.T) {
	server, client := start(t)
	server.AddFile("/A/a.txt", "")
	cache := cacheWith(t, takenAgo(3*keepLogsFor, crawl(t, client, Scope{})))
	log, written := filepath.Join(cache.Dir, logPrefix+"old"), time.Now().Add(-2*keepLogsFor)
	require.NoError(t, os.WriteFile(log, nil, 0o600))
	require.NoError(t, os.Chtimes(log, written, written))
	require.False(t, onlyStored(t, cache).Stale)

	require.NoError(t, cache.Save(crawl(t, client, below(t, client, "/A"))))
	assert.NoFileExists(t, log)
	newestFirst := cache.List()
	require.Len(t, newestFirst, 2)
	assert.False(t, newestFirst[0].Stale)
	assert.True(t, newestFirst[1].Stale)
}

func TestAWriteThatCannotBeLoggedOutdatesTheSnapshots(t *testing.T) {
	for _, hasSpare := range []bool{true, false} {
		server, client := start(t)
		server.Before(server.Writes)
		file := server.AddFile("/A/a.txt", "")
		cache := cacheWith(t, takenAgo(time.Second, crawl(t, client, Scope{})))
		if hasSpare {
			cache.SpareMark = filepath.Join(t.TempDir(), "mark")
		}
		// A folder in a file's place fails every write to it, also for root.
		for _, name := range []string{changedMark, logPrefix + time.Now().UTC().Format(time.DateOnly)} {
			blocker := filepath.Join(cache.Dir, name)
			require.NoError(t, os.MkdirAll(filepath.Join(blocker, "inside"), 0o700))
			require.NoError(t, os.Chtimes(blocker, time.Time{}, time.Now().Add(-time.Hour)))
		}
		require.False(t, onlyStored(t, cache).Stale)

		require.NoError(t, watch(t, cache, client).DeleteFile(t.Context(), file.ID))
		if hasSpare {
			assert.True(t, onlyStored(t, cache).Stale)
		} else {
			assert.Empty(t, cache.List())
		}
	}
}
