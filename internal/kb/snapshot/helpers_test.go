package snapshot

import (
	"path"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"
)

func start(t *testing.T) (*apitest.Server, *api.Client) {
	t.Helper()
	server := apitest.Start()
	t.Cleanup(server.Close)
	return server, api.New(server.Settings(), api.Options{FirstDelay: time.Millisecond})
}

func crawl(t *testing.T, client api.Platform, scope Scope) *Snapshot {
	t.Helper()
	snap, err := Crawl(t.Context(), client, scope)
	require.NoError(t, err)
	return snap
}

// cacheWith gives a new cache that holds one snapshot.
func cacheWith(t *testing.T, snap *Snapshot) Cache {
	t.Helper()
	cache := Cache{Dir: t.TempDir()}
	require.NoError(t, cache.Save(snap))
	return cache
}

// watch fails the test if a write cannot be logged.
func watch(t *testing.T, cache Cache, client api.Platform) api.Platform {
	return cache.Watch(client, func(err error) { assert.NoError(t, err) })
}

func onlyStored(t *testing.T, cache Cache) Stored {
	t.Helper()
	all := cache.List()
	require.Len(t, all, 1)
	return all[0]
}

// revise brings the cache's one snapshot up to date.
func revise(t *testing.T, cache Cache, client api.Platform, scope Scope) (*Snapshot, error) {
	t.Helper()
	snap, err := onlyStored(t, cache).Open(Metadata)
	require.NoError(t, err)
	return snap.Revise(t.Context(), client, scope)
}

func folderPath(s *Snapshot, folder int) string { return "/" + strings.Join(s.Path(folder), "/") }

func filePaths(s *Snapshot) (paths []string) {
	for file := range s.Files {
		paths = append(paths, path.Join(folderPath(s, s.FolderOf(file)), s.Name(file)))
	}
	return paths
}
