package config

import (
	"encoding/pem"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

func TestCertificatesAsPeopleSaveThem(t *testing.T) {
	server := httptest.NewTLSServer(nil)
	server.Close()
	der := server.Certificate().Raw
	plain := string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}))
	windows := strings.ReplaceAll(plain, "\n", "\r\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	require.NoError(t, err)
	for content, count := range map[string]int{
		plain: 1, string(der): 1, "\uFEFF" + windows: 1, wide: 1,
		strings.ReplaceAll(plain, "\n", " \n  "):              1,
		"subject=Bank\n" + strings.TrimSpace(plain) + windows: 2,
	} {
		got, err := parseCertificates([]byte(content))
		require.NoError(t, err, "%.40q", content)
		require.Len(t, got, count)
		assert.Equal(t, der, got[count-1].Raw)
	}
	for content, want := range map[string]string{
		"":                  "holds no certificate",
		string(der[:100]):   "holds no certificate",
		plain + plain[:200]: "certificate 2 is damaged",
		strings.ReplaceAll(plain, "CERTIFICATE", "PRIVATE KEY"):                      "a private key",
		string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der[:99]})): "certificate 1 is not valid",
	} {
		_, err := parseCertificates([]byte(content))
		assert.ErrorContains(t, err, want)
	}
}

func TestAWindowsPathKeepsItsBackslashes(t *testing.T) {
	got, err := loadLines(t, `UNIQUE_CA_FILE="\\new\root.pem"`, nil)
	require.NoError(t, err)
	assert.Equal(t, `\\new\root.pem`, got.CAFile)
}
