package cli

import (
	"context"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/config"
	"unique-cli/internal/disk"
	"unique-cli/internal/extract"
	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/standin"
)

// harness runs commands in this process against a server on loopback.
type harness struct {
	*apitest.Server
	t     *testing.T
	stdin string
}

func newHarness(t *testing.T, server *apitest.Server) harness {
	t.Helper()
	t.Cleanup(server.Close)
	for _, name := range []string{"XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"} {
		t.Setenv(name, t.TempDir())
	}
	s := server.Settings()
	for name, value := range map[string]string{
		"UNIQUE_API_BASE": s.Base, "UNIQUE_API_KEY": s.Key, "UNIQUE_APP_ID": s.AppID, "UNIQUE_USER_ID": s.UserID, "UNIQUE_COMPANY_ID": s.CompanyID,
		"INGESTION_UPLOAD_API_URL_INTERNAL": "",
	} {
		t.Setenv(name, value)
	}
	t.Chdir(t.TempDir())
	return harness{Server: server, t: t}
}

// withPlatform serves a stand-in that the test fills.
func withPlatform(t *testing.T) harness { return newHarness(t, apitest.Start()) }

// withSample serves the sample, which takes writes.
func withSample(t *testing.T) harness {
	store, err := local.Demo(t.Context(), t.TempDir(), local.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = store.Close() })
	return newHarness(t, apitest.InFrontOf(localserver.InProcess(store, localserver.ModelOptions{})))
}

func (h harness) exits(code int, args ...string) (stdout, stderr string) {
	h.t.Helper()
	var out, errOut strings.Builder
	got := Run(h.t.Context(), "test", args, Streams{In: strings.NewReader(h.stdin), Out: &out, Err: &errOut})
	require.Equal(h.t, code, got, "%q\n%.2000s\n%s", args, &out, &errOut)
	return out.String(), errOut.String()
}

func (h harness) ok(args ...string) string {
	h.t.Helper()
	stdout, _ := h.exits(0, args...)
	return stdout
}

func (h harness) lines(args ...string) []string {
	h.t.Helper()
	return strings.FieldsFunc(h.ok(args...), func(r rune) bool { return r == '\n' })
}

// answer takes over the requests whose route and body hold these texts.
func (h harness) answer(route, inBody string, status int, body string) {
	h.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return strings.Contains(r.Route, route) && strings.Contains(r.Body, inBody) && apitest.Answer(w, status, body)
	})
}

// sent gives a field of the last request to a route, as it was on the wire.
func (h harness) sent(route, field string) string {
	h.t.Helper()
	requests := h.Requests(route)
	require.NotEmpty(h.t, requests)
	var body map[string]json.RawMessage
	require.NoError(h.t, json.Unmarshal([]byte(requests[len(requests)-1].Body), &body))
	return string(body[field])
}

// TestMain lets this test binary act as the worker that reads a PDF, and as a viewer. Otherwise they would run the tests again.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == extract.WorkerArg {
		os.Exit(Run(context.Background(), "test", os.Args[1:], Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}))
	}
	if len(os.Args) > 2 && os.Args[1] == standin.Arg {
		os.Exit(standin.Play(os.Args[2:]))
	}
	m.Run()
}

// below gives a path in one of the program's own folders. With identity it says where releases have kept users' records.
func below(dir func() (string, error), parts ...string) string {
	top, _ := dir() // the harness has set the variables for it
	return filepath.Join(append([]string{top}, parts...)...)
}

func identity(s config.Settings) string { return disk.Name(s.Base, s.CompanyID, s.UserID) }
