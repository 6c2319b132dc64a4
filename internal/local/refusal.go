package local

import (
	"errors"
	"fmt"
	"net/http"
)

// ErrReadOnly refuses a change to a mirrored directory.
var ErrReadOnly = errors.New("--local is read-only: change the files in the directory itself, or use --demo or 'serve --data DIR'")

// Refusal is an error that a client may see, with the HTTP status that the platform gives it.
type Refusal struct {
	Status  int
	Message string
}

func (r *Refusal) Error() string { return r.Message }

// Refuse makes a Refusal.
func Refuse(status int, format string, args ...any) error {
	return &Refusal{Status: status, Message: fmt.Sprintf(format, args...)}
}

func badRequest(format string, args ...any) error {
	return Refuse(http.StatusBadRequest, format, args...)
}

func notFound(what, name string) error {
	return Refuse(http.StatusNotFound, "%s not found: %s", what, name)
}
