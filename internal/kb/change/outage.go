package change

import (
	"errors"
	"net/http"
	"sync"

	"unique-cli/internal/api"
)

// Outage tells a server that serves nothing any more from one that refuses single files.
type Outage struct {
	mu     sync.Mutex
	inARow int
	cause  error
}

// Note takes the outcome of some work that asked the server.
func (o *Outage) Note(err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	switch {
	case o.cause != nil:
	case hitsEveryRequest(err):
		o.inARow++
		if o.inARow == stepsAtOnce {
			o.cause = err
		}
	case err == nil || api.StatusOf(err) != 0:
		o.inARow = 0
	}
}

// Cause is nil until a whole round has failed. From then on, more work would only wait out its retries.
func (o *Outage) Cause() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.cause
}

// hitsEveryRequest leaves out 403 and 500, which a run of neighbouring files can earn by themselves.
func hitsEveryRequest(err error) bool {
	switch api.StatusOf(err) {
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true
	}
	_, unreachable := errors.AsType[*api.ConnectionError](err)
	return unreachable || api.Unauthorized(err)
}

// StoppedError ends a run that left steps out because of an Outage.
type StoppedError struct {
	Cause error
	// PartlyDone is set if some target is as it should be.
	PartlyDone bool
}

func (e *StoppedError) Error() string {
	return "stopped early, because one request after another failed: " + e.Cause.Error()
}

func (e *StoppedError) Unwrap() error { return e.Cause }
