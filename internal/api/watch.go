package api

import (
	"context"
	"time"
)

// watch returns a context that ends when the timer runs out. A transfer resets
// the timer as it moves, and so may take any time.
func (c *Client) watch(ctx context.Context) (watched context.Context, timer *time.Timer, stop func()) {
	watched, cancel := context.WithCancelCause(ctx)
	timer = time.AfterFunc(c.options.Timeout, func() { cancel(timeoutError(c.options.Timeout)) })
	return watched, timer, func() {
		timer.Stop()
		cancel(nil)
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }
