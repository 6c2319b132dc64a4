package main

import (
	"errors"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/config"
	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
)

// pairUnderTest is a directory, a folder on a server that can kill its client, and a colleague who works there.
type pairUnderTest struct {
	t         *testing.T
	home      string
	settings  config.Settings
	colleague *api.Client
	folders   map[string]string

	// turn lets the server answer one request at a time, so that a kill has an exact place among them.
	turn        sync.Mutex
	victim      *exec.Cmd
	untilKill   int
	answersLast bool
}

func newPairUnderTest(t *testing.T) *pairUnderTest {
	store, err := local.Open(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = store.Close() })
	p := &pairUnderTest{t: t, home: t.TempDir(), folders: map[string]string{}}
	server := httptest.NewServer(p.killing(localserver.InProcess(store, localserver.ModelOptions{})))
	t.Cleanup(server.Close)
	p.settings = config.Settings{Base: server.URL + localserver.BasePath, UserID: local.UserID, CompanyID: local.CompanyID}
	p.colleague = api.New(p.settings, api.Options{Transport: localserver.Transport{Handler: localserver.InProcess(store, localserver.ModelOptions{})}})
	for _, dir := range []string{".", "sub"} {
		folder, err := p.colleague.CreateFolder(t.Context(), "", strings.Split(path.Join("P", dir), "/"))
		require.NoError(t, err)
		p.folders[dir] = folder.ID
		require.NoError(t, os.MkdirAll(p.localPath(dir), 0o777))
	}
	return p
}

func (p *pairUnderTest) killing(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p.turn.Lock()
		defer p.turn.Unlock()
		if p.victim == nil {
			return
		}
		isListing := strings.HasSuffix(r.URL.Path, "/infos") || strings.Contains(r.URL.Path, "/folder/")
		if !isListing {
			p.untilKill--
		}
		if isListing || p.untilKill != 0 {
			next.ServeHTTP(w, r)
			return
		}
		if p.answersLast {
			next.ServeHTTP(httptest.NewRecorder(), r) // the server does the work, and the client never hears of it
		}
		_ = p.victim.Process.Kill()
		p.victim = nil
	})
}

// run gives the exit code and standard error. It kills the program at that request about a file, unless killAt is 0.
func (p *pairUnderTest) run(args []string, killAt int, answersLast bool) (killed bool, code int, stderr string) {
	cmd := program(p.home, append([]string{"sync"}, args...)...)
	cmd.Env = append(cmd.Env, "UNIQUE_API_BASE="+p.settings.Base, "UNIQUE_USER_ID="+local.UserID, "UNIQUE_COMPANY_ID="+local.CompanyID)
	var notes strings.Builder
	cmd.Stderr = &notes
	p.turn.Lock()
	err := cmd.Start()
	p.victim = cmd
	p.untilKill = killAt
	p.answersLast = answersLast
	p.turn.Unlock()
	require.NoError(p.t, err)
	_ = cmd.Wait()
	p.turn.Lock()
	defer p.turn.Unlock()
	return p.victim == nil, cmd.ProcessState.ExitCode(), notes.String()
}

func (p *pairUnderTest) localPath(name string) string { return filepath.Join(p.home, "dir", name) }

func (p *pairUnderTest) localFiles() map[string]string {
	files := map[string]string{}
	for _, name := range syncedNames() {
		data, err := os.ReadFile(p.localPath(name))
		if !errors.Is(err, fs.ErrNotExist) {
			require.NoError(p.t, err)
			files[name] = string(data)
		}
	}
	return files
}

func (p *pairUnderTest) remoteFile(name string) *api.File {
	files, err := p.colleague.Files(p.t.Context(), api.FileQuery{ParentID: p.folders[path.Dir(name)]})
	require.NoError(p.t, err)
	for _, file := range files {
		if file.Name() == path.Base(name) {
			return file
		}
	}
	return nil
}

// remoteFiles has "" for an entry without bytes. It also counts each file's versions.
func (p *pairUnderTest) remoteFiles() (files map[string]string, versions map[string]int) {
	files, versions = map[string]string{}, map[string]int{}
	for _, name := range syncedNames() {
		file := p.remoteFile(name)
		if file == nil {
			continue
		}
		var text strings.Builder
		err := p.colleague.Download(p.t.Context(), file, func(body io.Reader) error {
			_, err := io.Copy(&text, body)
			return err
		})
		require.True(p.t, err == nil || api.NotFound(err), err)
		files[name] = text.String()
		kept, _, err := p.colleague.Versions(p.t.Context(), file.ID, 0, 0)
		require.NoError(p.t, err)
		versions[name] = len(kept)
	}
	return files, versions
}

func syncedNames() []string { return []string{"a.txt", "b.txt", "sub/c.txt"} }
