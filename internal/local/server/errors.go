package local

import (
	"errors"
	"fmt"
	"net/http"
	"syscall"
)

// ErrReadOnly refuses a change to a mirrored directory.
var ErrReadOnly = errors.New("--local is read-only: change the files in the directory itself, or use --demo or 'serve --data DIR'")

// refusal is an error with a status for the client.
type refusal struct {
	status  int
	message string
}

func (r *refusal) Error() string { return r.message }

func refuse(status int, format string, args ...any) error {
	return &refusal{status: status, message: fmt.Sprintf(format, args...)}
}

func badRequest(format string, args ...any) error {
	return refuse(http.StatusBadRequest, format, args...)
}

func notFound(what, name string) error {
	return refuse(http.StatusNotFound, "%s not found: %s", what, name)
}

func unsupported(what string) error {
	return refuse(http.StatusNotImplemented, "the embedded knowledge base has no %s", what)
}

// withoutLocalDetails replaces a failure of this machine, whose text may hold a path.
// It keeps the system's reason, such as a full disk.
func withoutLocalDetails(err error) error {
	const message = "the knowledge base failed"
	if reason, ok := errors.AsType[syscall.Errno](err); ok {
		return fmt.Errorf("%s: %w", message, reason)
	}
	return errors.New(message + "; the server's console has the cause")
}

// errorReply has the message three times. Our client reads the one at the top.
// The vendor's SDK reads the one in error, and prints the cause's below it.
type errorReply struct {
	Status  int         `json:"statusCode"`
	Message string      `json:"message"`
	Error   errorObject `json:"error"`
}

type errorObject struct {
	codedMessage
	Cause errorCause `json:"cause"`
}

type errorCause struct {
	Status int          `json:"status"`
	Error  codedMessage `json:"error"`
}

type codedMessage struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

func writeError(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	if refused, ok := errors.AsType[*refusal](err); ok {
		status = refused.status
	}
	coded := codedMessage{Code: http.StatusText(status), Message: err.Error()}
	writeJSON(w, status, errorReply{
		Status:  status,
		Message: coded.Message,
		Error:   errorObject{codedMessage: coded, Cause: errorCause{Status: status, Error: coded}},
	})
}

// errorCatcher holds back an error that net/http would write as plain text.
type errorCatcher struct {
	http.ResponseWriter
	// status is 0 until an error is caught.
	status int
}

func (c *errorCatcher) WriteHeader(status int) {
	if status >= http.StatusBadRequest {
		c.status = status
		return
	}
	c.ResponseWriter.WriteHeader(status)
}

func (c *errorCatcher) Write(data []byte) (int, error) {
	if c.status != 0 {
		return len(data), nil
	}
	return c.ResponseWriter.Write(data)
}
