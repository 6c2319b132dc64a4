package config

import (
	"bytes"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"strings"

	"unique-cli/internal/text/textfile"
)

// maxCAFileSize is some twenty times the bundle of all public authorities.
const maxCAFileSize = 4 << 20

// RootCAs gives the system's certificate authorities and those in CAFile.
// Without a CAFile it reads nothing, and gives nil.
func (s Settings) RootCAs() (*x509.CertPool, error) {
	if s.CAFile == "" {
		return nil, nil
	}
	certificates, err := readCertificates(s.CAFile)
	if err != nil {
		return nil, fmt.Errorf("the CA file (--ca-file or %s) cannot be used: %w", caFileVariable, err)
	}
	pool, err := x509.SystemCertPool()
	if err != nil {
		pool = x509.NewCertPool() // a bare container has no authorities of its own
	}
	for _, certificate := range certificates {
		pool.AddCert(certificate)
	}
	return pool, nil
}

func readCertificates(path string) ([]*x509.Certificate, error) {
	if strings.Contains(path, "-----BEGIN") {
		return nil, errors.New("give the name of a file, not its content")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := textfile.ReadAll(file, maxCAFileSize)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	certificates, err := parseCertificates(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return certificates, nil
}

func parseCertificates(data []byte) ([]*x509.Certificate, error) {
	if certificates, err := x509.ParseCertificates(data); err == nil && len(certificates) > 0 {
		return certificates, nil // DER
	}
	text, _ := textfile.Decode(data) // bytes that are no text hold no PEM either
	var certificates []*x509.Certificate
	var firstErr error
	// Each block is decoded alone, because pem.Decode skips a damaged one silently.
	const begin = "-----BEGIN CERTIFICATE-----"
	for i, body := range strings.Split(text.Content, begin)[1:] {
		block, _ := pem.Decode(withoutIndents(begin + body))
		if block == nil || block.Type != "CERTIFICATE" {
			return nil, fmt.Errorf("certificate %d is damaged or cut short", i+1)
		}
		// A public bundle may hold an old certificate that Go rejects. The others still serve.
		certificate, err := x509.ParseCertificate(block.Bytes)
		if err == nil {
			certificates = append(certificates, certificate)
		} else if firstErr == nil {
			firstErr = fmt.Errorf("certificate %d is not valid: %w", i+1, err)
		}
	}
	switch {
	case len(certificates) > 0:
		return certificates, nil
	case firstErr != nil:
		return nil, firstErr
	case strings.Contains(text.Content, "PRIVATE KEY-----"):
		return nil, errors.New("it holds a private key, and no certificate")
	}
	return nil, errors.New("it holds no certificate in PEM or DER form; export a .p7b or .pfx file as Base-64 X.509 first")
}

// withoutIndents mends PEM that was copied from a mail or a YAML file.
func withoutIndents(text string) []byte {
	var plain bytes.Buffer
	for line := range strings.Lines(text) {
		plain.WriteString(strings.TrimSpace(line) + "\n")
	}
	return plain.Bytes()
}
