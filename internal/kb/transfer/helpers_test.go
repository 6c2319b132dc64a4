package transfer

import (
	"errors"
	"io/fs"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/disk"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

// fixture is a server on loopback, and an empty current directory.
type fixture struct {
	*apitest.Server
	t  *testing.T
	kb *kb.KB

	mu    sync.Mutex
	notes string
}

func newFixture(t *testing.T, server *apitest.Server) *fixture {
	t.Cleanup(server.Close)
	t.Chdir(t.TempDir())
	f := &fixture{Server: server, t: t}
	f.kb = kb.New(api.New(server.Settings(), api.Options{FirstDelay: time.Millisecond}), kb.Options{Note: func(note string) {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.notes += note + "\n"
	}})
	return f
}

// withPlatform serves a stand-in that the test fills.
func withPlatform(t *testing.T) *fixture { return newFixture(t, apitest.Start()) }

// withStore serves a store that keeps what is uploaded. It starts with the empty folder /P.
func withStore(t *testing.T) *fixture {
	store, err := local.Open(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = store.Close() })
	f := newFixture(t, apitest.InFrontOf(localserver.InProcess(store, localserver.ModelOptions{})))
	_, err = f.kb.Client().CreateFolder(t.Context(), "", []string{"P"})
	require.NoError(t, err)
	return f
}

// answer takes over the requests whose route and body hold these texts.
func (f *fixture) answer(route, inBody string, status int, body string) {
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.Contains(r.Route, route) && strings.Contains(r.Body, inBody) && apitest.Answer(w, status, body)
	})
}

func (f *fixture) write(path, content string) {
	f.t.Helper()
	require.NoError(f.t, disk.WriteBytes(path, []byte(content)))
}

// onDisk gives the content of every file below the current directory, by its path.
func (f *fixture) onDisk() map[string]string {
	f.t.Helper()
	files := map[string]string{}
	require.NoError(f.t, fs.WalkDir(os.DirFS("."), ".", func(path string, item fs.DirEntry, err error) error {
		if err != nil || item.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		files[path] = string(content)
		return err
	}))
	return files
}

// onServer gives the content of every file of a store, by its path.
func (f *fixture) onServer() map[string]string {
	f.t.Helper()
	listed, err := f.kb.Client().Files(f.t.Context(), api.FileQuery{})
	require.NoError(f.t, err)
	files := map[string]string{}
	for _, file := range listed {
		var content strings.Builder
		require.NoError(f.t, Stream(f.t.Context(), f.kb.Client(), file, &content, DownloadOptions{}))
		files[f.entry(file.ID).Path()] = content.String()
	}
	return files
}

func (f *fixture) entry(pathOrID string) entry.Entry {
	f.t.Helper()
	found, err := f.kb.Place.Entry(f.t.Context(), target.Literal(pathOrID), entry.Either)
	require.NoError(f.t, err)
	return found
}

// run gives the errors of a plan's steps.
func (f *fixture) run(plan change.Plan) (failures error) {
	f.t.Helper()
	report := func(step change.Step) { failures = errors.Join(failures, step.Err) }
	require.NoError(f.t, change.Runner{Report: report}.Run(f.t.Context(), plan))
	return failures
}

// upload takes its paths as cp does, with the destination last.
func (f *fixture) upload(options UploadOptions, paths ...string) error {
	f.t.Helper()
	sources, dest := paths[:len(paths)-1], paths[len(paths)-1]
	plan, err := PlanUpload(f.t.Context(), f.kb, sources, target.Literal(dest), len(sources) > 1, options)
	if err != nil {
		return err
	}
	return f.run(plan.Plan)
}

// download takes its paths as cp does, with the destination last.
func (f *fixture) download(options DownloadOptions, paths ...string) error {
	f.t.Helper()
	var sources []entry.Entry
	for _, path := range paths[:len(paths)-1] {
		sources = append(sources, f.entry(path))
	}
	plan, err := PlanDownload(f.t.Context(), f.kb, sources, paths[len(paths)-1], len(sources) > 1, options)
	if err != nil {
		return err
	}
	return f.run(plan)
}
