package api

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/config"
	"unique-cli/internal/testutil/apitest"
)

// startTLS serves https with a certificate that only the returned pool trusts.
func startTLS(t *testing.T, handler http.Handler) (config.Settings, *x509.CertPool) {
	t.Helper()
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	t.Cleanup(server.Close)
	pool := x509.NewCertPool()
	pool.AddCert(server.Certificate())
	return config.Settings{Base: server.URL}, pool
}

func TestACompanysOwnAuthorityCanBeTrusted(t *testing.T) {
	settings, pool := startTLS(t, &apitest.Platform{})
	_, err := New(settings, Options{}).Folders(t.Context(), "")
	var refused *ConnectionError
	require.ErrorAs(t, err, &refused)
	assert.Contains(t, refused.Advice()[0], "--ca-file FILE or UNIQUE_CA_FILE")

	_, err = New(settings, Options{RootCAs: pool}).Folders(t.Context(), "")
	assert.NoError(t, err)
}

func TestEachCertificateFaultHasItsAdvice(t *testing.T) {
	for want, fault := range map[string]error{
		"--ca-file":       x509.UnknownAuthorityError{},
		"another host":    x509.HostnameError{},
		"clock":           x509.CertificateInvalidError{Reason: x509.Expired},
		"not fit for use": x509.CertificateInvalidError{Reason: x509.IncompatibleUsage},
	} {
		advice := (&ConnectionError{Err: &tls.CertificateVerificationError{Err: fault}}).Advice()[0]
		assert.Contains(t, advice, want)
		assert.NotContains(t, advice, "--timeout")
	}
}

func TestADownloadIsNotRedirectedFromHTTPSToHTTP(t *testing.T) {
	storage, _ := start(t)
	settings, pool := startTLS(t, http.RedirectHandler(storage.URL+"/blob", http.StatusFound))
	err := New(settings, Options{RootCAs: pool}).Download(t.Context(), &File{ID: "cont_a"}, func(io.Reader) error { return nil })
	assert.Equal(t, http.StatusFound, StatusOf(err))
	assert.Empty(t, storage.Requests(""))
}
