package api

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"
)

const (
	// noticeableWait is long enough that the user should be told of it.
	noticeableWait = 3 * time.Second
	// ratePeriod is a little over a minute, so that requests which bunch up on the way still keep to the rate.
	ratePeriod = time.Minute + 500*time.Millisecond
	// timerSlack is how much lateness of a timer the next request may make up for.
	timerSlack = 2 * time.Millisecond
	// backgroundGrace keeps background work out of the gaps between the requests of one command.
	backgroundGrace = 100 * time.Millisecond
	// maxInBackground leaves slots free for a command that has just been typed.
	maxInBackground = MaxInFlight / 2
)

// pacer decides when each request of a client may go.
type pacer struct {
	options *Options
	// Only the first of each line watches for its turn. Retries have their own, so that new requests cannot crowd them out.
	newLine, retryLine, backgroundLine chan struct{}

	mu sync.Mutex
	// changed is closed and replaced whenever a request ends.
	changed  chan struct{}
	inFlight int
	lastSent time.Time
	// urgent counts the requests, waiting or in flight, that are not in the background.
	urgent                         int
	notBefore, backgroundNotBefore time.Time
	// askedUntil ends the last pause that the server asked for, and toldUntil the last that the user knows of.
	askedUntil, toldUntil time.Time
	toldOfLimit           bool
	limit                 serverLimit
}

func newPacer(options *Options) *pacer {
	return &pacer{
		options: options, changed: make(chan struct{}), limit: serverLimit{firstDelay: options.FirstDelay, slots: MaxInFlight},
		newLine: make(chan struct{}, 1), retryLine: make(chan struct{}, 1), backgroundLine: make(chan struct{}, 1),
	}
}

// run calls attempt in its turn, and learns from how it ends.
func (p *pacer) run(ctx context.Context, isRetry bool, attempt func() error) error {
	line := p.backgroundLine
	if !IsBackground(ctx) {
		line = p.newLine
		if isRetry {
			line = p.retryLine
		}
		p.update(func() { p.urgent++ })
		defer p.update(func() {
			p.urgent--
			p.backgroundNotBefore = later(p.backgroundNotBefore, time.Now().Add(backgroundGrace))
		})
	}
	round, err := p.awaitTurn(ctx, line)
	if err != nil {
		return err
	}
	err = attempt()
	p.update(func() {
		p.inFlight--
		if kind, asked := classify(err); kind == rateLimited && asked <= maxRetryAfter {
			p.pause(ctx, p.limit.refused(round, err, asked), asked)
		} else if err == nil || StatusOf(err) != 0 {
			p.limit.answered(round)
		}
	})
	return err
}

// update changes the state, and wakes those who wait for it.
func (p *pacer) update(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
	close(p.changed)
	p.changed = make(chan struct{})
}

// awaitTurn takes a slot, and gives the round of refusals that the request is sent in.
func (p *pacer) awaitTurn(ctx context.Context, line chan struct{}) (round int, err error) {
	select {
	case line <- struct{}{}:
		defer func() { <-line }()
	case <-ctx.Done():
		return 0, ctx.Err()
	}
	for ctx.Err() == nil {
		p.mu.Lock()
		wait := p.takeSlot(IsBackground(ctx))
		round, changed, lastingRefusal := p.limit.round, p.changed, p.limit.lastingRefusal()
		note := p.waitNote(ctx)
		p.mu.Unlock()
		if note != "" {
			p.options.Waiting(note)
		}
		if wait <= 0 {
			return round, nil
		}
		if lastingRefusal != nil {
			return 0, lastingRefusal
		}
		select {
		case <-time.After(wait):
		case <-changed:
		case <-ctx.Done():
		}
	}
	return 0, ctx.Err()
}

// takeSlot does so, or says how long to wait unless something changes.
func (p *pacer) takeSlot(background bool) (wait time.Duration) {
	if p.inFlight >= p.limit.slots || (background && (p.urgent > 0 || p.inFlight >= maxInBackground)) {
		return time.Hour
	}
	gap := p.limit.gap
	if rate := p.options.MaxRate(); rate > 0 {
		gap = max(gap, ratePeriod/time.Duration(rate))
	}
	turn := later(p.lastSent.Add(gap), p.notBefore)
	if background {
		turn = later(turn, p.backgroundNotBefore)
	}
	wait = time.Until(turn)
	if wait <= 0 {
		p.inFlight++
		p.lastSent = later(turn, time.Now().Add(-timerSlack))
	}
	return wait
}

// waitNote says why a request waits, or is "" if the user has been told.
func (p *pacer) waitNote(ctx context.Context) string {
	switch asked := time.Until(p.askedUntil).Round(time.Second); {
	case IsBackground(ctx):
	case asked >= noticeableWait && time.Now().After(p.toldUntil):
		p.toldUntil = p.askedUntil
		return fmt.Sprintf("the server asks us to wait %s", asked)
	case p.limit.met && !p.toldOfLimit:
		p.toldOfLimit = true
		return "the server is limiting requests, so we slow down; --max-rate N keeps to N a minute from the start"
	}
	return ""
}

// pause holds back every request. Trouble in the background holds back only the background, unless the server asks for more.
func (p *pacer) pause(ctx context.Context, delay, asked time.Duration) {
	jitter := rand.N(delay/4 + 1) // so that several clients do not come back together
	until := time.Now().Add(delay + jitter)
	if IsBackground(ctx) {
		p.backgroundNotBefore = later(p.backgroundNotBefore, until)
	} else {
		p.notBefore = later(p.notBefore, until)
	}
	p.askedUntil = later(p.askedUntil, time.Now().Add(asked))
	p.notBefore = later(p.notBefore, p.askedUntil)
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
