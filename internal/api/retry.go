package api

import (
	"context"
	"errors"
	"math/rand/v2"
	"net/http"
	"strconv"
	"sync"
	"time"
)

const (
	// How often a request is tried, by the way that it fails.
	maxFailures   = 5
	maxRateLimits = 8
	maxTimeouts   = 2 // each try has already cost the whole timeout
	// maxAttempts ends a request that is rate-limited again and again while others get through.
	maxAttempts = 40
	maxBackOff  = 5 * time.Second
	// maxRetryAfter is the longest wait that we accept. After a longer one the user had better start again.
	maxRetryAfter = 2 * time.Minute
	// noticeableWait is long enough that the user should be told of it.
	noticeableWait = 3 * time.Second
	// maxRetryAfterSeconds keeps an absurd header from overflowing a Duration.
	maxRetryAfterSeconds = 1e6
	// maxClockSkew allows for a Date header, which has whole seconds only.
	maxClockSkew = 2 * time.Second
)

// pacer holds back all of a client's requests when one meets trouble.
type pacer struct {
	slots      chan struct{}
	firstDelay time.Duration

	mu        sync.Mutex
	notBefore time.Time
	successes int
}

func newPacer(firstDelay time.Duration) *pacer {
	return &pacer{slots: make(chan struct{}, MaxInFlight), firstDelay: firstDelay}
}

// run calls attempt when a slot is free and no pause is in force.
func (p *pacer) run(ctx context.Context, attempt func() error) error {
	select {
	case p.slots <- struct{}{}:
		defer func() { <-p.slots }()
	case <-ctx.Done():
		return ctx.Err()
	}
	for wait, _ := p.state(); wait > 0; wait, _ = p.state() {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	err := attempt()
	if err == nil {
		p.mu.Lock()
		p.successes++
		p.mu.Unlock()
	}
	return err
}

func (p *pacer) state() (wait time.Duration, successes int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return time.Until(p.notBefore), p.successes
}

func (p *pacer) pause(failures int, asked time.Duration) {
	delay := min(p.firstDelay<<(failures-1), maxBackOff)
	jitter := rand.N(delay/4 + 1) // so that several clients do not come back together
	until := time.Now().Add(max(asked, delay+jitter))
	p.mu.Lock()
	defer p.mu.Unlock()
	if until.After(p.notBefore) {
		p.notBefore = until
	}
}

// retry is the one retry policy. A 429 was not carried out, so even a request
// that may be sent only once goes again after it.
func (c *Client) retry(ctx context.Context, r request, attempt func() error) error {
	var failures, seenSuccesses int
	for attempts := 1; ; attempts++ {
		err := c.pacer.run(ctx, attempt)
		if err == nil {
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		kind, asked := classify(err)
		if kind == rateLimited {
			// If other requests succeeded meanwhile, the server is working and this one only has to wait its turn.
			if _, successes := c.pacer.state(); successes != seenSuccesses {
				failures = 0
				seenSuccesses = successes
			}
		} else if r.once && kind != permanent {
			return &UncertainError{Err: err}
		}
		failures++
		if failures >= kind.maxTries() || attempts >= maxAttempts || asked > maxRetryAfter {
			return err
		}
		if asked >= noticeableWait && !IsBackground(ctx) {
			c.options.Waiting(asked)
		}
		c.pacer.pause(failures, asked)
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
	case rateLimited:
		return maxRateLimits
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
