package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/webhook"
	"unique-cli/internal/config"
	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

// serverPatience bounds a wait that only a faulty program would use up.
const serverPatience = 30 * time.Second

func background(t *testing.T, cmd *exec.Cmd) (stdout, stderr *bufio.Scanner) {
	t.Helper()
	pipe := func(target *io.Writer) *bufio.Scanner {
		r, w, err := os.Pipe()
		require.NoError(t, err)
		*target = w
		t.Cleanup(func() {
			_ = r.Close()
			_ = w.Close()
		})
		return bufio.NewScanner(r)
	}
	stdout = pipe(&cmd.Stdout)
	stderr = pipe(&cmd.Stderr)
	require.NoError(t, cmd.Start())
	_ = cmd.Stdout.(io.Closer).Close()
	_ = cmd.Stderr.(io.Closer).Close()
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	return stdout, stderr
}

func serve(t *testing.T, home string, args ...string) (*exec.Cmd, config.Settings) {
	t.Helper()
	cmd := program(home, append(args, "serve", "--listen", "0")...)
	stdout, _ := background(t, cmd)
	var s config.Settings
	for i, value := range []*string{&s.Base, &s.Key, &s.AppID, &s.UserID, &s.CompanyID} {
		require.True(t, stdout.Scan())
		var found bool
		*value, found = strings.CutPrefix(stdout.Text(), "export UNIQUE_"+[]string{"API_BASE", "API_KEY", "APP_ID", "USER_ID", "COMPANY_ID"}[i]+"=")
		require.True(t, found, stdout.Text())
	}
	require.True(t, strings.HasPrefix(s.Base, "http://127.0.0.1:"))
	return cmd, s
}

func TestWhatWasAcknowledgedSurvivesAKill(t *testing.T) {
	home := t.TempDir()
	server, settings := serve(t, home, "--data="+filepath.Join(home, "kb"))
	client := api.New(settings, api.Options{FirstDelay: 1})
	folder, err := client.CreateFolder(t.Context(), "", []string{"A"})
	require.NoError(t, err)
	var acknowledged sync.Map
	var count atomic.Int32
	var uploaders sync.WaitGroup
	for uploader := range 8 {
		uploaders.Go(func() {
			for i := range 100 {
				text := fmt.Sprintf("survivor %d of %d", i, uploader)
				stored, err := client.Upload(t.Context(), api.Upload{
					FolderID: folder.ID, Key: text, MimeType: "text/plain", Size: int64(len(text)), Open: func() io.Reader { return strings.NewReader(text) },
				})
				if err != nil {
					return
				}
				acknowledged.Store(stored.ID, text)
				if count.Add(1) == 40 {
					_ = server.Process.Kill()
				}
			}
		})
	}
	uploaders.Wait()
	require.GreaterOrEqual(t, count.Load(), int32(40))

	_, settings = serve(t, home, "--data="+filepath.Join(home, "kb"))
	client = api.New(settings, api.Options{})
	for id, text := range acknowledged.Range {
		require.NoError(t, client.Download(t.Context(), &api.File{ID: id.(string)}, func(r io.Reader) error {
			data, err := io.ReadAll(r)
			assert.Equal(t, text, string(data))
			return err
		}))
	}
	hits, err := client.Search(t.Context(), api.SearchQuery{Text: "survivor", Type: "COMBINED", Limit: 1000})
	require.NoError(t, err)
	assert.GreaterOrEqual(t, len(hits), int(count.Load()))

	settings.Key = "wrong"
	_, err = api.New(settings, api.Options{}).Folders(t.Context(), "")
	assert.Equal(t, http.StatusUnauthorized, api.StatusOf(err))
}

func TestUndoAfterAKillHalfway(t *testing.T) {
	home := t.TempDir()
	store, err := local.Demo(t.Context(), filepath.Join(home, "kb"), local.Options{})
	require.NoError(t, err)
	defer store.Close()
	server := apitest.InFrontOf(localserver.InProcess(store, localserver.ModelOptions{}))
	defer server.Close()
	metadata := func() string { return succeed(t, against(server, program(home, "meta", "get", "-f", "/"))) }
	before := metadata()

	var writes atomic.Int32
	halfway := make(chan struct{})
	killed := make(chan struct{})
	server.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if !strings.HasPrefix(r.Route, "PATCH") {
			return false
		}
		// With eight at a time, the eighth to hang shows that the first twelve are done.
		n := writes.Add(1)
		if n == 20 {
			close(halfway)
		}
		if n > 12 {
			<-killed
		}
		return n > 12
	})
	set := against(server, program(home, "meta", "set", "amount=none", "new=x", "-f", "/", "--yes"))
	require.NoError(t, set.Start())
	<-halfway
	require.NoError(t, set.Process.Kill())
	require.Error(t, set.Wait())
	close(killed)
	server.Before(nil)
	require.Equal(t, 12, strings.Count(metadata(), `"none"`))

	succeed(t, against(server, program(home, "meta", "undo")))
	assert.Equal(t, before, metadata())
}

func TestListenFinishesAcceptedEventsAndOutdatesTheCache(t *testing.T) {
	home := t.TempDir()
	server := apitest.Start()
	defer server.Close()
	withSecret := func(cmd *exec.Cmd) *exec.Cmd {
		cmd.Env = append(cmd.Env, "UNIQUE_WEBHOOK_SECRET=s3cret")
		return cmd
	}
	assert.Empty(t, succeed(t, against(server, program(home, "find"))))
	server.AddFile("/A/new.pdf", "")
	endpoint := apitest.InFrontOf(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	defer endpoint.Close()

	require.NoError(t, os.WriteFile(filepath.Join(home, "hold"), nil, 0o600))
	listener := withSecret(program(home, "webhook", "listen", "--listen", "127.0.0.1:0", "--events", "user-message.created",
		"--forward-to", endpoint.URL, "--exec", "stand-in while-exists hold && stand-in cat >> events"))
	stdout, stderr := background(t, listener)
	require.True(t, stderr.Scan())
	address := strings.TrimPrefix(stderr.Text(), "listening on ")
	for _, event := range []string{"user-message.created", "content.finished", "user-message.created"} {
		succeed(t, withSecret(program(home, "webhook", "send", event, "--to", address)))
	}
	require.NoError(t, sendSignal(listener.Process, syscall.SIGINT))
	// On Windows the removal fails while the handler looks at the file.
	require.Eventually(t, func() bool { return os.Remove(filepath.Join(home, "hold")) == nil }, serverPatience, 10*time.Millisecond)
	require.NoError(t, listener.Wait())

	printed := ""
	for stdout.Scan() {
		printed += stdout.Text()
	}
	handled, err := os.ReadFile(filepath.Join(home, "events"))
	require.NoError(t, err)
	assert.Equal(t, printed, string(handled))
	assert.Equal(t, 2, strings.Count(printed, `"event":`))
	require.Len(t, endpoint.Requests("POST"), 2)
	assert.NotEmpty(t, endpoint.Requests("POST")[0].Header.Get("X-Unique-Signature"))
	assert.Equal(t, "/A/new.pdf\n", succeed(t, against(server, program(home, "find"))))
}

func startListener(t *testing.T, home string, args ...string) (cmd *exec.Cmd, address string, stderr *bufio.Scanner) {
	t.Helper()
	cmd = program(home, append([]string{"webhook", "listen", "--listen", "127.0.0.1:0"}, args...)...)
	cmd.Env = append(cmd.Env, "UNIQUE_WEBHOOK_SECRET=s3cret")
	_, stderr = background(t, cmd)
	require.True(t, stderr.Scan())
	return cmd, strings.TrimPrefix(stderr.Text(), "listening on "), stderr
}

func deliver(t *testing.T, address, secret, body string) (status int) {
	t.Helper()
	req, err := http.NewRequestWithContext(t.Context(), http.MethodPost, address, strings.NewReader(body))
	require.NoError(t, err)
	req.Header = webhook.Signed(secret, []byte(body), time.Now()).Header
	resp, err := (&http.Client{Timeout: serverPatience}).Do(req)
	require.NoError(t, err)
	defer resp.Body.Close()
	_, err = io.Copy(io.Discard, resp.Body)
	require.NoError(t, err)
	return resp.StatusCode
}

func TestListenAnswersWhileNobodyReadsItsOutput(t *testing.T) {
	_, address, _ := startListener(t, t.TempDir(), "--queue", "1")
	moreThanAPipeHolds := strings.Repeat("x", 2<<20)
	var status int
	for id := range 4 {
		status = deliver(t, address, "s3cret", fmt.Sprintf(`{"id":"%d","payload":%q}`, id, moreThanAPipeHolds))
	}
	assert.Equal(t, http.StatusServiceUnavailable, status)
	assert.Equal(t, http.StatusOK, deliver(t, address, "s3cret", "no event"))
}

func TestListenAnswersWhileNobodyReadsItsNotes(t *testing.T) {
	_, address, stderr := startListener(t, t.TempDir())
	const moreThanPipeAndQueueHold = 2500
	for range moreThanPipeAndQueueHold {
		require.Equal(t, http.StatusBadRequest, deliver(t, address, "wrong", "{}"))
	}
	for stderr.Scan() {
		if !strings.HasPrefix(stderr.Text(), "refused") {
			break
		}
	}
	assert.Contains(t, stderr.Text(), "notes are left out")
}

func TestASecondSignalEndsTheHandlersChildren(t *testing.T) {
	if runtime.GOOS == "windows" {
		if help, _ := exec.Command("taskkill", "/?").CombinedOutput(); !strings.Contains(strings.ToUpper(string(help)), "/T") {
			t.Skip("this taskkill has no /T, as in Wine 8")
		}
	}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		// With a command after it, the shell has to start the stand-in as a child.
		listener, address, stderr := startListener(t, t.TempDir(), "--exec", "stand-in linger && exit")
		require.Equal(t, http.StatusOK, deliver(t, address, "s3cret", "{}"))
		require.True(t, stderr.Scan())
		require.Equal(t, "started", stderr.Text())

		require.NoError(t, sendSignal(listener.Process, signal))
		// Two signals in quick succession can merge into one, so wait until the first has closed the port.
		require.Eventually(t, func() bool {
			conn, err := net.Dial("tcp", strings.TrimPrefix(address, "http://"))
			return err != nil || conn.Close() != nil
		}, serverPatience, 10*time.Millisecond)
		require.NoError(t, sendSignal(listener.Process, signal))

		// The pipe ends when the last process that holds it has gone.
		for stderr.Scan() {
			assert.NotEqual(t, "survived", stderr.Text())
		}
		require.Error(t, listener.Wait())
		assert.Equal(t, 130, listener.ProcessState.ExitCode())
	}
}

func TestUploadsGoThroughThePublicURL(t *testing.T) {
	for _, ending := range []string{"", "/", localserver.BasePath} {
		var puts atomic.Int32
		var backend atomic.Pointer[url.URL]
		proxy := httptest.NewTLSServer(http.StripPrefix("/kb", &httputil.ReverseProxy{
			Rewrite: func(r *httputil.ProxyRequest) {
				if r.In.Method == http.MethodPut {
					puts.Add(1)
				}
				r.SetURL(backend.Load())
			},
		}))
		t.Cleanup(proxy.Close)
		cmd := program(t.TempDir(), "serve", "--data", "kb", "--listen", "0", "--public-url", proxy.URL+"/kb"+ending)
		cmd.Env = append(cmd.Env, "UNIQUE_SERVE_KEY=ukey_test")
		stdout, stderr := background(t, cmd)
		base := proxy.URL + "/kb" + localserver.BasePath
		require.True(t, stdout.Scan())
		require.Equal(t, "export UNIQUE_API_BASE="+base, stdout.Text())
		require.True(t, stderr.Scan())
		address, _, _ := strings.Cut(strings.TrimPrefix(stderr.Text(), "serving on "), ";")
		backend.Store(&url.URL{Scheme: "http", Host: address})

		client := api.New(config.Settings{Base: base, Key: "ukey_test", UserID: "u", CompanyID: "c"}, api.Options{Transport: proxy.Client().Transport})
		folder, err := client.CreateFolder(t.Context(), "", []string{"A"})
		require.NoError(t, err)
		_, err = client.Upload(t.Context(), api.Upload{
			FolderID: folder.ID, Key: "a.txt", MimeType: "text/plain", Size: 1, Open: func() io.Reader { return strings.NewReader("x") },
		})
		require.NoError(t, err)
		assert.Equal(t, int32(1), puts.Load())
	}
}

func TestAServedDirectoryShowsItsLooseFiles(t *testing.T) {
	home := t.TempDir()
	dir := t.TempDir()
	_, settings := serve(t, home, "--local", dir)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "a.txt"), []byte("loose"), 0o600))
	cmd := program(home, "-c", "find; read /_no_folder_path/a.txt")
	cmd.Env = append(cmd.Env, "UNIQUE_API_BASE="+settings.Base, "UNIQUE_API_KEY="+settings.Key, "UNIQUE_USER_ID=u", "UNIQUE_COMPANY_ID=c")
	assert.Equal(t, "/_no_folder_path/a.txt\nloose\n", succeed(t, cmd))
}

func TestTwoProcessesIndexOneDirectory(t *testing.T) {
	home := t.TempDir()
	dir := t.TempDir()
	for i := range 300 {
		require.NoError(t, os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".txt")), []byte("shared word"), 0o600))
	}
	var both sync.WaitGroup
	for range 3 {
		both.Go(func() {
			output, err := program(home, "--local", dir, "search", "shared", "-l", "1000", "-o", "ids").CombinedOutput()
			if assert.NoError(t, err) {
				assert.Equal(t, 300, strings.Count(string(output), "\n"))
			}
		})
	}
	both.Wait()
}
