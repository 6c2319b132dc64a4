package dirsync

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/disk"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

// harness runs whole syncs between a directory, below the current one, and a folder of a server.
type harness struct {
	*apitest.Server
	t                    *testing.T
	client               api.Platform
	records, dir, folder string
}

// The options of most runs.
func sending() Options   { return Options{} }
func deleting() Options  { return Options{Delete: true} }
func forcing() Options   { return Options{Delete: true, Force: true} }
func fetching() Options  { return Options{Down: true} }
func mirroring() Options { return Options{Down: true, Delete: true} }

func newHarness(t *testing.T, server *apitest.Server) harness {
	t.Cleanup(server.Close)
	t.Chdir(t.TempDir())
	return harness{Server: server, t: t, client: api.New(server.Settings(), api.Options{}), records: t.TempDir(), dir: "dir", folder: "/P"}
}

func serveEmptyStore(t *testing.T) *apitest.Server {
	store, err := local.Open(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = store.Close() })
	return apitest.InFrontOf(localserver.InProcess(store, localserver.ModelOptions{}))
}

func withStore(t *testing.T) harness { return newHarness(t, serveEmptyStore(t)) }

// synced is the pair after a first run.
func synced(t *testing.T) harness {
	h := withStore(t)
	changeOnDisk(t, "a.txt = alpha", "b.txt = bravo", "sub/c.txt = charlie")
	h.syncs(complete, "3 new, 0 changed, 0 unchanged, 0 deleted, 0 in conflict", sending())
	return h
}

// at gives the same server and records with another directory.
func (h harness) at(dir string) harness {
	h.dir = dir
	return h
}

// ending is whether a run left the destination as it should be.
type ending string

const (
	complete ending = "complete"
	// partial is a run with a conflict, a failed step or a shortfall.
	partial ending = "partial"
)

// result is what a run reported.
type result struct {
	ending ending
	// changes has the steps other than those that keep a file.
	changes []change.Step
	// text has the notes, the errors and the totals.
	text string
}

func (h harness) run(options Options) result {
	h.t.Helper()
	var mu sync.Mutex
	var text strings.Builder
	note := func(line string) {
		mu.Lock()
		defer mu.Unlock()
		text.WriteString(line + "\n")
	}
	options.RecordDir = h.records
	plan, err := NewPlan(h.t.Context(), kb.New(h.client, kb.Options{Note: note}), h.dir, selection.Of(target.Literal(h.folder)), options)
	require.NoError(h.t, err)
	r := result{ending: complete}
	counts := map[change.Difference]int{}
	report := func(step change.Step) {
		if step.Action != change.Keep {
			r.changes = append(r.changes, step)
		}
		if step.Err != nil {
			r.ending = partial
			note(step.Path + ": " + step.Err.Error())
		}
		if step.Conflicts() {
			counts[change.InConflict]++
		} else if step.Err == nil {
			counts[step.Difference]++
		}
	}
	require.NoError(h.t, change.Runner{DryRun: options.DryRun, Report: report}.Run(h.t.Context(), plan.Plan))
	require.NoError(h.t, plan.Close())
	for _, shortfall := range plan.Shortfalls {
		r.ending = partial
		note(shortfall.Error())
	}
	note(fmt.Sprintf("%d new, %d changed, %d unchanged, %d deleted, %d in conflict, %d moved",
		counts[change.New], counts[change.Changed], counts[change.Unchanged], counts[change.Deleted], counts[change.InConflict], counts[change.Moved]))
	r.text = text.String()
	return r
}

func (r result) count(action change.Action) (count int) {
	for _, step := range r.changes {
		if step.Action == action {
			count++
		}
	}
	return count
}

// syncs checks how a run ends, and something that it says.
func (h harness) syncs(want ending, says string, options Options) result {
	h.t.Helper()
	r := h.run(options)
	require.Equal(h.t, want, r.ending, r.text)
	require.Contains(h.t, r.text, says)
	return r
}

func (h harness) ok(options Options) result {
	h.t.Helper()
	return h.syncs(complete, "", options)
}

func write(t *testing.T, path, content string) {
	t.Helper()
	require.NoError(t, disk.WriteBytes(path, []byte(content)))
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

// changeOnDisk takes steps such as "a.txt > b.txt" for a rename, "a.txt = text" for a write, and "a.txt x" for a removal.
func changeOnDisk(t *testing.T, steps ...string) {
	for _, step := range steps {
		parts := strings.SplitN(step, " ", 3)
		path := "dir/" + parts[0]
		switch parts[1] {
		case ">":
			require.NoError(t, os.MkdirAll(filepath.Dir("dir/"+parts[2]), 0o777))
			// Wine 8 ignores a rename that changes only the case, so it takes two steps.
			require.NoError(t, os.Rename(path, "aside"))
			require.NoError(t, os.Rename("aside", "dir/"+parts[2]))
		case "=":
			write(t, path, parts[2])
		default:
			require.NoError(t, os.RemoveAll(path))
		}
	}
}

func (h harness) entry(path string) entry.Entry {
	h.t.Helper()
	e, err := kb.New(h.client, kb.Options{}).Place.Entry(h.t.Context(), target.Literal(path), entry.Either)
	require.NoError(h.t, err)
	return e
}

func (h harness) idOf(path string) string { return h.entry(path).ID() }

func (h harness) cat(path string) string { return h.textOf(h.entry(path).File) }

func (h harness) textOf(file *api.File) string {
	var text strings.Builder
	require.NoError(h.t, transfer.Stream(h.t.Context(), h.client, file, &text, transfer.DownloadOptions{}))
	return text.String()
}

// uploadAs writes a file on the server as somebody else would.
func (h harness) uploadAs(file, content string) {
	h.t.Helper()
	folder, err := h.client.FolderByPath(h.t.Context(), path.Dir(file))
	if err != nil {
		folder, err = h.client.CreateFolder(h.t.Context(), "", strings.Split(path.Dir(file), "/")[1:])
	}
	require.NoError(h.t, err)
	_, err = h.client.Upload(h.t.Context(), api.Upload{
		FolderID: folder.ID, Key: path.Base(file), Title: path.Base(file), MimeType: "text/plain",
		Size: int64(len(content)), Open: func() io.Reader { return strings.NewReader(content) },
	})
	require.NoError(h.t, err)
}

// rename gives a file or folder on the server another name.
func (h harness) rename(path, name string) {
	h.t.Helper()
	var err error
	if e := h.entry(path); e.File != nil {
		err = h.client.UpdateFile(h.t.Context(), e.ID(), api.FileUpdate{Title: name})
	} else {
		_, err = h.client.UpdateFolder(h.t.Context(), e.ID(), api.FolderUpdate{Name: name})
	}
	require.NoError(h.t, err)
}

// answer replaces the replies to a route, for the requests with something in their body.
func (h harness) answer(route, inBody string, status int, body string) {
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.Contains(r.Route, route) && strings.Contains(r.Body, inBody) && apitest.Answer(w, status, body)
	})
}

// onceAt does something just before the server answers the first request to a route.
func (h harness) onceAt(route string, work func()) {
	var once sync.Once
	h.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if strings.Contains(r.Route, route) {
			once.Do(work)
		}
		return false
	})
}
