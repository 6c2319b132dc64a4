package cli

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/kb/scope"
	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

// requestsOf counts what a command asks of the server.
func (h harness) requestsOf(args ...string) (stdout string, requests int) {
	h.t.Helper()
	before := len(h.Requests(""))
	stdout = h.ok(args...)
	return stdout, len(h.Requests("")) - before
}

// try runs a command that may fail, and gives all that a script would see of it.
func (h harness) try(args ...string) string {
	var out, errOut strings.Builder
	code := Run(h.t.Context(), "test", args, Streams{In: strings.NewReader(""), Out: &out, Err: &errOut})
	return fmt.Sprintf("%s[exit %d]", &out, code)
}

// uncached is try with an empty cache of its own.
func (h harness) uncached(args ...string) string {
	cache := os.Getenv("XDG_CACHE_HOME")
	h.t.Setenv("XDG_CACHE_HOME", h.t.TempDir())
	defer h.t.Setenv("XDG_CACHE_HOME", cache)
	return h.try(args...)
}

// withDeepTree has 2 top folders, each with 3 folders, each with 4 folders of one file.
func withDeepTree(t *testing.T) harness {
	h := withPlatform(t)
	for i := range 24 {
		h.AddFile(fmt.Sprintf("/T%d/M%d/L%d/file.txt", i/12, i/4%3, i%4), `{"year":"2025"}`)
	}
	return h
}

func TestOnlyTheNamesThatShowAreFetched(t *testing.T) {
	h := withDeepTree(t)
	for _, step := range []struct {
		line     string
		requests int
	}{
		{"du -s", 1}, {"meta keys", 0}, {"meta values year", 0},
		{"tree -L 1", 1}, {"du -d 1", 0}, {"tree -L 2 --json", 2}, {"du -d 1 /T1/M2", 1}, {"find", 5}, {"tree", 0},
	} {
		args := strings.Fields(step.line)
		out, requests := h.requestsOf(args...)
		assert.Equal(t, step.requests, requests, step.line)
		assert.Equal(t, h.uncached(append(args, "--refresh")...), out+"[exit 0]", step.line)
	}
	assert.Contains(t, h.uncached("tree", "-L", "1"), "(15 dirs, 12 files below)")
}

func TestAHalfNamedSnapshotNeverPassesForAWholeOne(t *testing.T) {
	h := withDeepTree(t)
	h.ok("tree", "-L", "1")
	h.ok("du", "-s", "--offline")
	h.exits(exitFailed, "find", "--offline")
	assert.Contains(t, h.ok("cache", "status"), "without some folder names")

	h.answer("/folder/", "", http.StatusTeapot, "{}")
	h.exits(exitPartial, "find")
	h.Before(nil)
	whole := h.ok("find")
	assert.NotContains(t, whole, "scope_")

	h.ok("du", "-s", "--refresh")
	assert.Equal(t, whole, h.ok("find", "--offline"), "the whole snapshot stays beside the newer half")
}

func TestYourOwnChangeCostsTheNextFindFewRequests(t *testing.T) {
	h := withSample(t)
	write(t, "new.txt", "text")
	for i := range 150 {
		write(t, fmt.Sprintf("many/%d.txt", i), "text")
	}
	h.ok("find")
	for line, most := range map[string]int{
		"meta set a=b /HR/onboarding-guide.md": 1, "mv /HR/hiring-plan-2025.md /Legal": 1, "upload new.txt /HR/New/Deep/": 3,
		"mkdir /Empty": 0, "rm /Finance/2025/budget-2025.md": 0, "mvdir /Reports /Legal/": 2, "rmdir -r /Finance/2023": 1,
		"upload -r many /Clients/": 0,
	} {
		h.ok(strings.Fields(line)...)
		out, requests := h.requestsOf("find", "--json")
		assert.LessOrEqual(t, requests, most, line)
		assert.Equal(t, h.uncached("find", "--json"), out+"[exit 0]", line)
		_, requests = h.requestsOf("find")
		assert.Zero(t, requests, "a second find after %s", line)
	}
}

// unreliable is a store whose writes can lose their replies, or land long after the client has given up.
type unreliable struct {
	harness
	losesReplies, holdsWrites *atomic.Bool
	// land carries out the writes that were held.
	land func()
}

func withUnreliableSample(t *testing.T) unreliable {
	store, err := local.Demo(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = store.Close() })
	handler := localserver.InProcess(store, localserver.ModelOptions{})
	u := unreliable{losesReplies: new(atomic.Bool), holdsWrites: new(atomic.Bool)}
	var mu sync.Mutex
	var held []*http.Request
	u.land = func() {
		mu.Lock()
		defer mu.Unlock()
		for _, r := range held {
			handler.ServeHTTP(httptest.NewRecorder(), r)
		}
		held = nil
	}
	u.harness = newHarness(t, apitest.InFrontOf(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		isWrite := r.Method != http.MethodGet && !strings.Contains(r.URL.Path, "/content/info")
		switch {
		case isWrite && u.holdsWrites.Load():
			mu.Lock()
			held = append(held, r.Clone(t.Context()))
			mu.Unlock()
		case isWrite && u.losesReplies.Load():
			handler.ServeHTTP(httptest.NewRecorder(), r)
		default:
			handler.ServeHTTP(w, r)
			return
		}
		apitest.Answer(w, http.StatusOK, "the reply was lost")
	})))
	return u
}

func TestTheCacheEqualsAFreshListingAfterAnyChanges(t *testing.T) {
	readers := []string{"find --json", "tree --empty --ids", "tree -L 1 --size", "du -d 2", "find -f /Finance --json", "du -s /Legal", "meta values round"}
	for seed := range uint64(6) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			u := withUnreliableSample(t)
			random := rand.New(rand.NewPCG(seed, seed))
			pick := func(from []string) string { return from[random.IntN(len(from))] }
			write(t, "new.txt", "text")
			// Each seed keeps to a few readers, so that snapshots of every kind last for a while.
			own := []string{pick(readers), pick(readers)}
			for round := range 16 {
				files := strings.Split(strings.TrimSuffix(u.uncached("find"), "\n[exit 0]"), "\n")
				file := pick(files)
				folder := path.Dir(pick(files))
				name := fmt.Sprint("n", round)
				changes := [][]string{
					{"meta", "set", "round=" + name, file}, {"meta", "undo"}, {"mv", file, folder}, {"mv", file, name + ".md"}, {"rm", file},
					{"upload", "new.txt", folder + "/"}, {"upload", "new.txt", folder + "/" + name + "/deep/"}, {"mkdir", folder + "/" + name + "/empty"},
					{"mvdir", folder, name}, {"mvdir", folder, path.Dir(file) + "/"}, {"rmdir", "-r", path.Dir(file)}, {"reingest", file},
				}
				change := changes[random.IntN(len(changes))]
				fault := random.IntN(6)
				u.losesReplies.Store(fault == 0)
				u.holdsWrites.Store(fault == 1)
				u.try(change...)
				reader := strings.Fields(pick(own))
				if fault == 1 {
					u.try(reader...) // as a second process would, while the write is on its way
					u.land()
				}
				if random.IntN(3) > 0 {
					require.Equal(t, u.uncached(reader...), u.try(reader...), "%q after %q, with fault %d", reader, change, fault)
				}
			}
		})
	}
}

func TestADamagedLogOfChangesOutdatesTheSnapshot(t *testing.T) {
	h := withSample(t)
	h.ok("find")
	h.ok("rm", "/HR/onboarding-guide.md")
	logs, err := filepath.Glob(filepath.Join(os.Getenv("XDG_CACHE_HOME"), "*", "*", "*", "touched-*"))
	require.NoError(t, err)
	require.NotEmpty(t, logs)
	for _, log := range logs {
		require.NoError(t, os.Truncate(log, 20))
	}
	assert.NotContains(t, h.ok("find"), "onboarding")
}

func TestGrepUnderAScopeFindsAFileThatWasJustMovedIn(t *testing.T) {
	h := withDeepTree(t)
	moved := h.AddFile("/T0/M0/moved.txt", "")
	moved.Metadata["folderIdPath"] = h.AddFile("/T1/other.txt", "").Metadata["folderIdPath"]
	write(t, scope.File, fmt.Sprintf(`{"scopeIds":[%q]}`, h.AddFolder("/T0").ID))
	assert.Equal(t, []string{"/T0/M0/moved.txt"}, h.lines("grep", "-l", "moved", "/T0"))
}
