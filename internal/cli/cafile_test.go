package cli

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestACompanysOwnAuthority(t *testing.T) {
	h := withSample(t)
	secure := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.URL.Scheme = "https" // so that the upload address leads back here
		h.Config.Handler.ServeHTTP(w, r)
	}))
	secure.Config.ErrorLog = log.New(io.Discard, "", 0)
	secure.StartTLS()
	defer secure.Close()
	t.Setenv("UNIQUE_API_BASE", secure.URL)
	for name, content := range map[string]string{"ca.cer": string(secure.Certificate().Raw), "a.txt": "text", "ca.env": "UNIQUE_CA_FILE=ca.cer"} {
		require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
	}

	_, stderr := h.exits(1, "ls")
	assert.Contains(t, stderr, "--ca-file")
	_, stderr = h.exits(1, "ls", "--ca-file", "a.txt")
	assert.Contains(t, stderr, "a.txt: it holds no certificate")
	assert.Contains(t, h.ok("ls", "--env-file", "ca.env"), "Finance")

	t.Setenv("UNIQUE_CA_FILE", "missing.pem")
	_, stderr = h.exits(1, "ls")
	assert.Contains(t, stderr, "missing.pem")
	h.ok("--ca-file", "ca.cer", "-c", "upload a.txt /HR/; download /HR/a.txt b.txt")
	copied, err := os.ReadFile("b.txt")
	require.NoError(t, err)
	assert.Equal(t, "text", string(copied))

	h.ok("--ca-file", "ca.cer", "profile", "save", "bank")
	t.Chdir(t.TempDir())
	assert.Contains(t, h.ok("--profile", "bank", "ls"), "Finance")
}
