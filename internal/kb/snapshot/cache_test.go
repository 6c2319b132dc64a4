package snapshot

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The log was read for the snapshot that was listed. One that was revised earlier lacks more than that names.
func TestOpenRefusesAReplacementThatLacksMoreChanges(t *testing.T) {
	server, client := start(t)
	server.AddFile("/A/a.txt", "")
	for name, c := range map[string]struct {
		revisedLaterBy time.Duration
		want           error
	}{
		"revised earlier":     {-time.Minute, errNeedsCrawl},
		"revised at one time": {0, nil},
		"revised later":       {time.Minute, nil},
	} {
		t.Run(name, func(t *testing.T) {
			snap := crawl(t, client, Scope{})
			snap.Taken = time.Now().Add(-time.Hour)
			snap.Revised = snap.Taken.Add(10 * time.Minute)
			cache := cacheWith(t, snap)
			listed := onlyStored(t, cache)

			snap.Revised = snap.Revised.Add(c.revisedLaterBy)
			require.NoError(t, cache.Save(snap))
			_, err := listed.Open(Names)
			assert.ErrorIs(t, err, c.want)
		})
	}
}

func TestWhichSnapshotsASaveLeaves(t *testing.T) {
	server, client := start(t)
	server.AddFile("/A/B/a.txt", "")
	server.AddFile("/C/c.txt", "")
	scopes := map[string]Scope{"/": {}, "/ half": {Names: Depth{Levels: 1}}, "/A": below(t, client, "/A"), "/A/B": below(t, client, "/A/B"), "/C": below(t, client, "/C")}
	type save struct {
		scope      string
		minutesOld int
	}
	for name, c := range map[string]struct{ saves, left []save }{
		"a newer crawl replaces an older one":   {[]save{{"/", 2}, {"/", 1}}, []save{{"/", 1}}},
		"a slow crawl leaves a newer one":       {[]save{{"/", 1}, {"/", 2}}, []save{{"/", 1}}},
		"a date in the future protects nothing": {[]save{{"/", -60}, {"/", 1}}, []save{{"/", 1}}},
		"a folder replaces what lies below it":  {[]save{{"/A/B", 3}, {"/C", 2}, {"/A", 1}}, []save{{"/A", 1}, {"/C", 2}}},
		"but not what is newer":                 {[]save{{"/A/B", 1}, {"/A", 2}}, []save{{"/A/B", 1}, {"/A", 2}}},
		"a subtree leaves the whole":            {[]save{{"/", 2}, {"/A", 1}}, []save{{"/A", 1}, {"/", 2}}},
		"half of the names leave all of them":   {[]save{{"/", 2}, {"/ half", 1}}, []save{{"/ half", 1}, {"/", 2}}},
		"all names replace half of them":        {[]save{{"/ half", 2}, {"/", 1}}, []save{{"/", 1}}},
	} {
		t.Run(name, func(t *testing.T) {
			cache := Cache{Dir: t.TempDir()}
			for _, s := range c.saves {
				require.NoError(t, cache.Save(takenAgo(time.Duration(s.minutesOld)*time.Minute, crawl(t, client, scopes[s.scope]))))
			}
			var left []save
			for _, stored := range cache.List() {
				scope := "/" + strings.Join(stored.Root, "/")
				if stored.HalfNamed {
					scope += " half"
				}
				left = append(left, save{scope, int(stored.Age().Round(time.Minute).Minutes())})
			}
			assert.Equal(t, c.left, left)
		})
	}
}

func TestWhatMakesASnapshotStale(t *testing.T) {
	_, client := start(t)
	for name, c := range map[string]struct {
		age   time.Duration
		event func(Cache) error
		stale bool
	}{
		"nothing":                {time.Hour, func(Cache) error { return nil }, false},
		"a clock that went back": {-time.Hour, func(Cache) error { return nil }, true},
		"a mark":                 {time.Hour, Cache.MarkStale, true},
		"a mark from before it":  {time.Hour, func(c Cache) error { return c.mark(changedMark, time.Now().Add(-2*time.Hour)) }, false},
		"a damaged mark":         {time.Hour, func(c Cache) error { return os.WriteFile(filepath.Join(c.Dir, changedMark), []byte("20"), 0o600) }, true},
	} {
		t.Run(name, func(t *testing.T) {
			cache := cacheWith(t, takenAgo(c.age, crawl(t, client, Scope{})))
			require.NoError(t, c.event(cache))
			assert.Equal(t, c.stale, onlyStored(t, cache).Stale)
		})
	}
}

func TestATasksScopeHasItsOwnSnapshotsButSeesEveryChange(t *testing.T) {
	server, client := start(t)
	server.Before(server.Writes)
	file := server.AddFile("/A/a.txt", "")
	unscoped := Cache{Dir: t.TempDir()}
	scoped := Cache{Dir: unscoped.Dir, Scope: "task"}
	require.NoError(t, scoped.Save(crawl(t, client, Scope{})))
	assert.Empty(t, unscoped.List())

	require.NoError(t, watch(t, unscoped, client).DeleteFile(t.Context(), file.ID))
	assert.Equal(t, 1, onlyStored(t, scoped).Touched())
}

func TestTheZeroCacheKeepsNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	server, client := start(t)
	server.Before(server.Writes)
	file := server.AddFile("/A/a.txt", "")
	var cache Cache
	require.NoError(t, cache.Save(crawl(t, client, Scope{})))
	require.NoError(t, cache.MarkStale())
	require.NoError(t, watch(t, cache, client).DeleteFile(t.Context(), file.ID))
	cache.SaveKnownFolders([]KnownFolder{{ID: file.OwnerID}})
	assert.Empty(t, cache.List())
	written, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Empty(t, written)
}
