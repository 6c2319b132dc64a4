package webhook

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"
	"time"
)

// rememberedIDs bounds the memory for dropping repeats.
const rememberedIDs = 100_000

// Delivery is a verified event as it arrived.
type Delivery struct {
	Event  Event
	Body   []byte
	Header http.Header
}

// Listener is an http.Handler that answers at once and handles events in order afterwards.
type Listener struct {
	verifier Verifier
	note     func(string)
	queue    chan Delivery
	drained  chan struct{}

	mu     sync.Mutex
	closed bool
	seen   map[string]bool
	order  []string
}

// Listen starts the worker that calls handle. Close must follow.
func Listen(verifier Verifier, queueSize int, handle func(Delivery), note func(string)) *Listener {
	l := &Listener{verifier: verifier, note: note, queue: make(chan Delivery, queueSize), drained: make(chan struct{}), seen: map[string]bool{}}
	go func() {
		defer close(l.drained)
		for delivery := range l.queue {
			handle(delivery)
		}
	}()
	return l
}

// Close returns when every accepted event has been handled.
func (l *Listener) Close() {
	l.mu.Lock()
	l.closed = true
	close(l.queue)
	l.mu.Unlock()
	<-l.drained
}

func (l *Listener) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	status, err := l.receive(w, r)
	if err == nil {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, `{"success":true}`)
		return
	}
	l.note(fmt.Sprintf("refused a request with %d: %v", status, err))
	http.Error(w, http.StatusText(status), status)
}

func (l *Listener) receive(w http.ResponseWriter, r *http.Request) (status int, err error) {
	if r.Method != http.MethodPost {
		return http.StatusMethodNotAllowed, errors.New("it is no POST")
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, MaxBodySize))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return http.StatusRequestEntityTooLarge, fmt.Errorf("the body is larger than the limit of %d MiB", MaxBodySize>>20)
	} else if err != nil {
		return http.StatusServiceUnavailable, err
	}
	event, err := l.verifier.Verify(body, r.Header.Get(signatureHeader), r.Header.Get(createdAtHeader), time.Now())
	if err != nil {
		return http.StatusBadRequest, err
	}
	// Any 4xx but 429 would make the platform stop sending for good.
	return http.StatusServiceUnavailable, l.accept(Delivery{Event: event, Body: body, Header: r.Header})
}

func (l *Listener) accept(d Delivery) error {
	// The id in the body is signed; the one in the header is not.
	id := cmp.Or(d.Event.ID, Sign("", d.Body))
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.seen[id] {
		return nil
	}
	if l.closed || len(l.queue) == cap(l.queue) {
		return errors.New("the queue is full or closing; the platform will send it again")
	}
	l.queue <- d
	l.seen[id], l.order = true, append(l.order, id)
	if len(l.order) > rememberedIDs {
		delete(l.seen, l.order[0])
		l.order = l.order[1:]
	}
	return nil
}
