package api

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"
)

const (
	// How often a request is tried, by the way that it fails.
	maxFailures = 5
	maxTimeouts = 2 // each try has already cost the whole timeout
	// maxAttempts ends a request that is rate-limited again and again while others get through.
	maxAttempts = 40
	// maxRetryAfter is the longest wait that we accept. After a longer one the user had better start again.
	maxRetryAfter = 2 * time.Minute
	// maxRetryAfterSeconds keeps an absurd header from overflowing a Duration.
	maxRetryAfterSeconds = 1e6
	// maxClockSkew allows for a Date header, which has whole seconds only.
	maxClockSkew = 2 * time.Second
)

// retry is the one retry policy. A 429 was not carried out, so even a request
// that may be sent only once goes again after it.
func (c *Client) retry(ctx context.Context, r request, attempt func() error) error {
	var failures int
	for attempts := 1; ; attempts++ {
		sent := false
		err := c.pacer.run(ctx, attempts > 1, func() error {
			sent = true
			return attempt()
		})
		if err == nil {
			return nil
		}
		if ctx.Err() != nil || !sent {
			return cmp.Or(ctx.Err(), err)
		}
		kind, asked := classify(err)
		if r.once && kind != permanent && kind != rateLimited {
			return &UncertainError{Err: err}
		}
		if attempts >= maxAttempts || asked > maxRetryAfter {
			return err
		}
		if kind == rateLimited {
			continue // the pacer has paused, and knows when to give up
		}
		failures++
		if failures >= kind.maxTries() {
			return err
		}
		c.pacer.update(func() { c.pacer.pause(ctx, c.options.FirstDelay<<(failures-1), asked) })
	}
}

// failureKind decides whether a request is tried again, and how often.
type failureKind int

const (
	// permanent is a failure that another try would only repeat.
	permanent failureKind = iota
	// transient is a fault of the server or of the connection.
	transient
	timedOut
	rateLimited
)

func (k failureKind) maxTries() int {
	switch k {
	case transient:
		return maxFailures
	case timedOut:
		return maxTimeouts
	default:
		return 1
	}
}

// classify gives the kind of a failure, and how long the server asked us to wait.
func classify(err error) (kind failureKind, asked time.Duration) {
	if failure, ok := errors.AsType[*Error](err); ok {
		switch {
		case failure.Status == http.StatusTooManyRequests:
			return rateLimited, failure.RetryAfter
		case failure.Status >= 500 && failure.Status != http.StatusNotImplemented:
			return transient, failure.RetryAfter
		}
	}
	if broken, ok := errors.AsType[*ConnectionError](err); ok && !broken.permanent() {
		if _, isTimeout := errors.AsType[timeoutError](err); isTimeout {
			return timedOut, 0
		}
		return transient, 0
	}
	return permanent, 0
}

func retryAfter(header http.Header) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseFloat(value, 64); err == nil && seconds > 0 {
		return time.Duration(min(seconds, maxRetryAfterSeconds) * float64(time.Second))
	}
	if at, err := http.ParseTime(value); err == nil {
		// The server's clock may differ from ours.
		if sent, err := http.ParseTime(header.Get("Date")); err == nil && time.Since(sent).Abs() > maxClockSkew {
			return at.Sub(sent)
		}
		return time.Until(at)
	}
	return 0
}
