package snapshot

import (
	"net/http"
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

func folderPaths(s *Snapshot) (paths []string) {
	for folder := range s.folderIDs.Len() {
		paths = append(paths, folderPath(s, folder))
	}
	return paths
}

// below is the scope of the folder at an absolute path.
func below(t *testing.T, client api.Platform, folderPath string) Scope {
	t.Helper()
	folder, err := client.FolderByPath(t.Context(), folderPath)
	require.NoError(t, err)
	return Scope{Root: folder, Path: strings.Split(folderPath, "/")[1:]}
}

// answer takes over the requests whose route and body hold these texts.
func answer(server *apitest.Server, route, inBody string, status int, body string) {
	server.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.Contains(r.Route, route) && strings.Contains(r.Body, inBody) && apitest.Answer(w, status, body)
	})
}

// takenAgo backdates a snapshot, so that no test depends on the clock moving between two calls.
func takenAgo(age time.Duration, snap *Snapshot) *Snapshot {
	snap.Taken = time.Now().Add(-age)
	snap.Revised = snap.Taken
	return snap
}
