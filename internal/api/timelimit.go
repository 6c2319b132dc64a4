package api

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"
)

// replyGrace is how much longer we wait than the model may take, so that an answer
// at the last moment, or the server's own report of the limit, still arrives.
const replyGrace = 5 * time.Second

// callModel is call for a request that may carry a time limit. The limit bounds all tries together,
// and starts with the first, which may have had to wait for its turn.
func (c *Client) callModel(ctx context.Context, r request, limit time.Duration, reply any) error {
	if limit <= 0 {
		return c.call(ctx, r, reply)
	}
	r.wait = limit + 2*replyGrace // so that the limit ends a try first
	limited, cancel := context.WithCancel(ctx)
	defer cancel()
	r.onSend = sync.OnceFunc(func() { time.AfterFunc(limit+replyGrace, cancel) })
	err := c.call(limited, r, reply)
	if !errors.Is(err, context.Canceled) || limited.Err() == nil || ctx.Err() != nil {
		return err
	}
	err = fmt.Errorf("%s: no answer came within the time limit of %s; --model-timeout allows more", r, limit)
	if r.once {
		return &UncertainError{Err: err}
	}
	return err
}
