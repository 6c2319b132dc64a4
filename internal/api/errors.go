package api

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

const (
	// maxFailureSize is the longest 2xx body that is searched for an error. No error is longer, and long replies must be quick.
	maxFailureSize = 16 << 10
	// maxMessageLength keeps a server's stack trace from filling the screen.
	maxMessageLength = 500
	// minDistinctKeyLength is the length from which a key does not occur inside a word by chance.
	minDistinctKeyLength = 8
)

// Error is a refusal or a failure that the server reported.
type Error struct {
	Request    string
	Status     int
	Message    string
	RetryAfter time.Duration
	// Storage is set when a storage host answered. It never sees our credentials, so its 401 says nothing about them.
	Storage bool
}

func (e *Error) Error() string {
	text := fmt.Sprintf("%s: %d %s", e.Request, e.Status, http.StatusText(e.Status))
	if e.Message != "" && e.Message != http.StatusText(e.Status) {
		text += ": " + e.Message
	}
	return text
}

// Advice says what to do.
func (e *Error) Advice() []string {
	switch {
	case e.Storage || e.Status == http.StatusNotImplemented:
		return nil
	case e.Status == http.StatusUnauthorized:
		return []string{"The server refused the credentials. Check UNIQUE_API_KEY and UNIQUE_APP_ID, or run 'unique-cli doctor'."}
	case e.Status == http.StatusForbidden:
		return []string{"This user may not do that. Check UNIQUE_USER_ID, UNIQUE_COMPANY_ID and the folder's access rights."}
	case e.Status == http.StatusTooManyRequests && e.RetryAfter > 0:
		return []string{fmt.Sprintf("The server is limiting requests. Try again in %s.", e.RetryAfter.Round(time.Second))}
	case e.Status == http.StatusTooManyRequests || e.Status >= 500:
		return []string{"The server is busy or failing. Try again later; --verbose shows each request."}
	case e.Status == http.StatusRequestEntityTooLarge:
		return []string{"The request is too large for this server. Select fewer files."}
	case e.Status/100 == 3:
		return []string{"Credentials do not follow a redirect to another address. If the server has moved, change UNIQUE_API_BASE."}
	}
	return nil
}

// StatusOf gives the status of a server's error, or 0 for any other.
func StatusOf(err error) int {
	if failure, ok := errors.AsType[*Error](err); ok {
		return failure.Status
	}
	return 0
}

// Rejected reports whether the server turned a request down, so that it had no effect.
func Rejected(err error) bool { return StatusOf(err)/100 == 4 }

// NotFound reports a failed look-up, which the platform answers with 400 or 404.
func NotFound(err error) bool {
	return StatusOf(err) == http.StatusNotFound || StatusOf(err) == http.StatusBadRequest
}

// gone is stricter than NotFound: a 400 counts only if its message says "not found".
func gone(err error) bool {
	return StatusOf(err) == http.StatusNotFound || (NotFound(err) && strings.Contains(strings.ToLower(err.Error()), "not found"))
}

// Hidden reports a look-up of something that is missing or that this user may not see.
func Hidden(err error) bool { return NotFound(err) || StatusOf(err) == http.StatusForbidden }

// CredentialsRefused reports a 401 or a 403 from the API.
func CredentialsRefused(err error) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && !failure.Storage && (failure.Status == http.StatusUnauthorized || failure.Status == http.StatusForbidden)
}

// Unauthorized reports a 401 from the API.
func Unauthorized(err error) bool {
	return CredentialsRefused(err) && StatusOf(err) == http.StatusUnauthorized
}

// readFailure makes sense of the platform's many error bodies. A status in the
// body overrides the HTTP one, even a 200.
func (c *Client) readFailure(r request, resp *http.Response, data []byte) *Error {
	failure := &Error{Request: r.String(), Status: resp.StatusCode, RetryAfter: retryAfter(resp.Header), Storage: r.toStorage()}
	succeeded := resp.StatusCode/100 == 2
	if succeeded && len(data) > maxFailureSize {
		return failure
	}
	body := gjson.ParseBytes(data)
	if status := body.Get("statusCode").Int(); succeeded && isFailureStatus(status) {
		failure.Status = int(status)
	}
	// The cause stands inside error when that is an object, and else at the top.
	for _, path := range []string{"cause.status", "error.cause.status"} {
		if status := body.Get(path).Int(); isFailureStatus(status) {
			failure.Status = int(status)
		}
	}
	var parts []string
	for _, path := range []string{
		"message", "error.message",
		"error.cause.error.message", "error.cause.message", "error.cause",
		"cause.error.message", "cause.message", "cause",
	} {
		for _, part := range body.Get(path).Array() {
			if part.Type == gjson.String && !slices.Contains(parts, part.Str) {
				parts = append(parts, part.Str)
			}
		}
	}
	failure.Message = cmp.Or(strings.Join(parts, "; "), body.Get("error").Str)
	if failure.Status/100 == 2 && statesFailure(body) {
		failure.Status = http.StatusUnprocessableEntity
	}
	if target, err := resp.Location(); err == nil {
		failure.Message = "redirected to " + target.Scheme + "://" + target.Host + target.Path
	}
	if r.toStorage() && r.method == http.MethodGet {
		failure.Message = "" // it may repeat the address
	}
	if c.settings.Key != "" {
		failure.Message = withoutKey(failure.Message, c.settings.Key)
	}
	if text := []rune(failure.Message); len(text) > maxMessageLength {
		failure.Message = string(text[:maxMessageLength]) + "..."
	}
	return failure
}

// statesFailure recognises an error body that carries no status.
func statesFailure(body gjson.Result) bool {
	if !body.IsObject() {
		return false
	}
	stated := body.Get("error")
	return stated.IsObject() || stated.Str != "" || stated.Type == gjson.True || body.Get("errors.0").Exists() || body.Get("success").Raw == "false"
}

func isFailureStatus(status int64) bool { return status/100 == 4 || status/100 == 5 }

// withoutKey hides a key that the server echoes. A very short test key would
// also match inside ordinary words, so it is hidden only where it stands alone.
func withoutKey(message, key string) string {
	if len(key) >= minDistinctKeyLength {
		return strings.ReplaceAll(message, key, "[key]")
	}
	return strings.TrimSpace(strings.ReplaceAll(" "+message+" ", " "+key+" ", " [key] "))
}

// ConnectionError means that no whole reply arrived.
type ConnectionError struct {
	Request string
	Host    string
	Err     error
}

func connectionError(req *http.Request, r request, err error) *ConnectionError {
	// A url.Error repeats the address, whose query may be a credential.
	if inner, ok := errors.AsType[*url.Error](err); ok {
		err = inner.Err
	}
	return &ConnectionError{Request: r.String(), Host: req.URL.Host, Err: cmp.Or(context.Cause(req.Context()), err)}
}

func (e *ConnectionError) Error() string {
	return fmt.Sprintf("%s: the connection to %s failed: %v", e.Request, e.Host, e.Err)
}

func (e *ConnectionError) Unwrap() error { return e.Err }

// Advice says what to do.
func (e *ConnectionError) Advice() []string {
	if fault, ok := errors.AsType[*tls.CertificateVerificationError](e.Err); ok {
		return []string{certificateAdvice(fault.Err)}
	}
	if errors.Is(e.Err, http.ErrSchemeMismatch) {
		return []string{"This server does not speak https. Check the scheme and the port in UNIQUE_API_BASE."}
	}
	if _, timedOut := errors.AsType[timeoutError](e.Err); timedOut {
		return []string{"Check UNIQUE_API_BASE and your network or proxy. --timeout allows a slow server more time."}
	}
	return []string{"Check UNIQUE_API_BASE and your network or proxy."}
}

func certificateAdvice(fault error) string {
	if _, ok := errors.AsType[x509.HostnameError](fault); ok {
		return "The server's certificate is for another host. Check the host name in UNIQUE_API_BASE."
	}
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](fault)
	switch {
	case isInvalid && invalid.Reason == x509.Expired:
		return "The server's certificate has expired or is not valid yet. Check this computer's clock, then tell the server's administrator."
	case isInvalid:
		return "The server's certificate is not fit for use. Tell the server's administrator."
	}
	// macOS reports an unknown authority without a type of its own, so this is the default.
	return "The authority that signed the server's certificate is not trusted here. " +
		"If it is your company's own, give its certificate (PEM) with --ca-file FILE or UNIQUE_CA_FILE."
}

// permanent reports a fault that another try will not cure.
func (e *ConnectionError) permanent() bool {
	dns, isDNS := errors.AsType[*net.DNSError](e.Err)
	_, isCertificate := errors.AsType[*tls.CertificateVerificationError](e.Err)
	return (isDNS && dns.IsNotFound) || isCertificate || errors.Is(e.Err, http.ErrSchemeMismatch)
}

type timeoutError time.Duration

func (e timeoutError) Error() string { return "timed out after " + time.Duration(e).String() }

// UncertainError is the failure of a write that may have been carried out.
type UncertainError struct{ Err error }

func (e *UncertainError) Error() string { return e.Err.Error() }
func (e *UncertainError) Unwrap() error { return e.Err }

// Advice says what to do.
func (e *UncertainError) Advice() []string {
	return []string{"The server may have carried this out, so it was not sent again. Check before you repeat it."}
}

func unexpected(r request, why string) error {
	return fmt.Errorf("%s: the reply is not what the Unique API sends (%s): check UNIQUE_API_BASE", r, why)
}
