package main

import (
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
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
	directory directorySide
	folder    folderSide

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
	p := &pairUnderTest{t: t, home: t.TempDir()}
	server := httptest.NewServer(p.killing(localserver.InProcess(store, localserver.ModelOptions{})))
	t.Cleanup(server.Close)
	p.settings = config.Settings{Base: server.URL + localserver.BasePath, UserID: local.UserID, CompanyID: local.CompanyID}
	colleague := api.New(p.settings, api.Options{Transport: localserver.Transport{Handler: localserver.InProcess(store, localserver.ModelOptions{})}})
	p.folder = folderSide{t: t, colleague: colleague}
	p.folder.makeFolder(".")
	p.directory = directorySide{t: t, root: filepath.Join(p.home, "dir")}
	require.NoError(t, os.Mkdir(p.directory.root, 0o777))
	return p
}

func (p *pairUnderTest) killing(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p.turn.Lock()
		defer p.turn.Unlock()
		if p.victim == nil {
			return
		}
		isListing := strings.HasSuffix(r.URL.Path, "/infos") || strings.HasSuffix(r.URL.Path, "/folder/info")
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

// run gives the exit code and standard error. It kills the program at that request, listings aside, unless killAt is 0.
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
