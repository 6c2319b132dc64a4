package snapshot

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

type writeFault int

const (
	noFault writeFault = iota
	replyIsLost
	landsLate
)

// unreliableStore is a served store whose writes can lose their replies, or land after the client has given up.
type unreliableStore struct {
	handler http.Handler

	mu    sync.Mutex
	fault writeFault
	held  []*http.Request
}

func (u *unreliableStore) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	u.mu.Lock()
	defer u.mu.Unlock()
	switch isRead := r.Method == http.MethodGet || strings.Contains(r.URL.Path, "/content/info"); {
	case isRead || u.fault == noFault:
		u.handler.ServeHTTP(w, r)
		return
	case u.fault == landsLate:
		u.held = append(u.held, r.Clone(context.WithoutCancel(r.Context())))
	default:
		u.handler.ServeHTTP(httptest.NewRecorder(), r)
	}
	apitest.Answer(w, http.StatusOK, "the reply was lost")
}

// setFault first carries out the writes that were held.
func (u *unreliableStore) setFault(fault writeFault) {
	u.mu.Lock()
	defer u.mu.Unlock()
	for _, r := range u.held {
		u.handler.ServeHTTP(httptest.NewRecorder(), r)
	}
	u.held = nil
	u.fault = fault
}

func startUnreliableStore(t *testing.T) (*unreliableStore, api.Platform) {
	store, err := local.Open(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = store.Close() })
	unreliable := &unreliableStore{handler: localserver.InProcess(store, localserver.ModelOptions{})}
	server := apitest.InFrontOf(unreliable)
	t.Cleanup(server.Close)
	return unreliable, api.New(server.Settings(), api.Options{})
}

func upload(ctx context.Context, client api.Platform, folderID, name string) error {
	_, err := client.Upload(ctx, api.Upload{
		FolderID: folderID, Key: name, Title: name, MimeType: "text/plain",
		Size: int64(len(name)), Open: func() io.Reader { return strings.NewReader(name) },
	})
	return err
}

// changeAtRandom leaves the top folders as they are, since one of them is a snapshot's root.
// The server may refuse a change, such as the move of a folder into itself.
func changeAtRandom(ctx context.Context, client api.Platform, random *rand.Rand, now *Snapshot, name string) (what string, err error) {
	number := 1 + random.IntN(now.folderIDs.Len()-1)
	folder, other := now.Folder(number).ID, now.Folder(1+random.IntN(now.folderIDs.Len()-1)).ID
	isTop := len(now.Path(number)) == 1
	var file string
	if now.Files > 0 {
		file = now.ID(random.IntN(now.Files))
	}
	switch kind := random.IntN(9); {
	case kind == 0 && file != "":
		return "label a file", client.UpdateFile(ctx, file, api.FileUpdate{Title: name, Metadata: map[string]api.Value{"round": api.TextValue(name)}})
	case kind == 1 && file != "":
		return "move a file", client.UpdateFile(ctx, file, api.FileUpdate{OwnerID: folder})
	case kind == 2 && file != "":
		return "delete a file", client.DeleteFile(ctx, file)
	case kind == 3 && !isTop:
		_, err = client.UpdateFolder(ctx, folder, api.FolderUpdate{Name: name})
		return "rename a folder", err
	case kind == 4 && !isTop:
		_, err = client.UpdateFolder(ctx, folder, api.FolderUpdate{ParentID: api.TextValue(other)})
		return "move a folder", err
	case kind == 5 && !isTop:
		return "delete a folder", client.DeleteFolder(ctx, folder, true)
	case kind == 6:
		_, err = client.CreateFolder(ctx, folder, []string{name, "deep"})
		return "make folders", err
	}
	return "upload", upload(ctx, client, folder, name+".txt")
}

func filesOf(s *Snapshot) (files []*api.File) {
	for file := range s.Files {
		files = append(files, s.File(file))
	}
	return files
}

func TestARevisedSnapshotEqualsAFreshCrawlAfterAnyWrites(t *testing.T) {
	const rounds = 25
	for seed, kind := range []string{"whole", "with empty folders", "half named", "a subtree"} {
		t.Run(kind, func(t *testing.T) {
			store, client := startUnreliableStore(t)
			for _, path := range []string{"A/a/x", "A/a", "A/b", "B/a/y", "B/c"} {
				folder, err := client.CreateFolder(t.Context(), "", strings.Split(path, "/"))
				require.NoError(t, err)
				require.NoError(t, upload(t.Context(), client, folder.ID, strings.ReplaceAll(path, "/", "-")+".txt"))
			}
			scope := map[string]Scope{"with empty folders": {AllFolders: true}, "half named": {Names: Depth{Levels: 1}}, "a subtree": below(t, client, "/A")}[kind]
			cache := cacheWith(t, crawl(t, client, scope))
			revisions := 0
			// bringUpToDate does what a reading command does.
			bringUpToDate := func() *Snapshot {
				snap, err := revise(t, cache, client, Scope{Names: scope.Names})
				if err == nil {
					revisions++
				} else {
					require.ErrorIs(t, err, errNeedsCrawl)
					snap = crawl(t, client, scope)
				}
				require.NoError(t, cache.Save(snap))
				return snap
			}

			random := rand.New(rand.NewPCG(uint64(seed), 1))
			for round := range rounds {
				fault := []writeFault{replyIsLost, landsLate, noFault, noFault, noFault, noFault}[random.IntN(6)]
				store.setFault(fault)
				what, err := changeAtRandom(t.Context(), watch(t, cache, client), random, crawl(t, client, Scope{AllFolders: true}), fmt.Sprint("n", round))
				story := fmt.Sprintf("round %d: %s, with fault %d and the error %v", round, what, fault, err)
				if fault == landsLate {
					bringUpToDate() // as a second process would, while the write is on its way
				}
				store.setFault(noFault)
				if random.IntN(3) == 0 {
					continue // so that several writes are followed at once
				}
				revised := bringUpToDate()
				if revised.HalfNamed {
					revised, err = revised.Revise(t.Context(), client, Scope{})
					require.NoError(t, err, story)
				}
				fresh := crawl(t, client, Scope{Root: scope.Root, Path: scope.Path, AllFolders: scope.AllFolders})
				require.ElementsMatch(t, filesOf(fresh), filesOf(revised), story)
				require.ElementsMatch(t, filePaths(fresh), filePaths(revised), story)
				if revised.AllFolders {
					require.Equal(t, folderPaths(fresh), folderPaths(revised), story)
				}
			}
			assert.Greater(t, revisions, rounds/5, "a crawl in every round would prove nothing")
		})
	}
}
