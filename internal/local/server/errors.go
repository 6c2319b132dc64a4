package server

import (
	"errors"
	"fmt"
	"net/http"
	"syscall"

	"unique-cli/internal/local"
)

func badRequest(format string, args ...any) error {
	return local.Refuse(http.StatusBadRequest, format, args...)
}

func unsupported(what string) error {
	return local.Refuse(http.StatusNotImplemented, "the embedded knowledge base has no %s", what)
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
	if refused, ok := errors.AsType[*local.Refusal](err); ok {
		status = refused.Status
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
