package webhook

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
)

const (
	// rememberedEvents bounds the memory for dropping repeats.
	rememberedEvents = 100_000
	// maxHeldBytes bounds the requests that are being read, are waiting or are being handled.
	// It has room for several events of the largest size.
	maxHeldBytes = 128 << 20
)

var errQueueFull = errors.New("the queue is full or closing; the platform will send it again")

// Delivery is a verified event as it arrived.
type Delivery struct {
	Event  Event
	Body   []byte
	Header http.Header
}

// waiting is a delivery in the queue, with the memory to give back once it is handled.
type waiting struct {
	Delivery
	memory reservation
}

// fingerprint tells events apart. Unlike an id, it has a fixed size.
type fingerprint [sha256.Size]byte

// Listener is an http.Handler that answers at once and handles events in order afterwards.
//
// The platform ends a subscription after any 4xx but 429. So a request gets a 4xx only
// if it is certain that the platform did not send it with our secret.
type Listener struct {
	verifier Verifier
	note     func(string)
	memory   *semaphore.Weighted
	queue    chan waiting
	drained  chan struct{}

	mu        sync.Mutex
	closed    bool
	seen      map[fingerprint]bool
	seenOrder []fingerprint
}

// Listen starts the worker that calls handle. Close must follow.
// Requests call note before they are answered, so it must never wait.
func Listen(verifier Verifier, queueSize int, handle func(Delivery), note func(string)) *Listener {
	l := &Listener{
		verifier: verifier,
		note:     note,
		memory:   semaphore.NewWeighted(maxHeldBytes),
		queue:    make(chan waiting, queueSize),
		drained:  make(chan struct{}),
		seen:     map[fingerprint]bool{},
	}
	go func() {
		defer close(l.drained)
		for next := range l.queue {
			handle(next.Delivery)
			next.memory.release()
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
	status, problem := l.receive(r)
	if status != http.StatusOK {
		l.note(fmt.Sprintf("refused a request with %d: %v", status, problem))
		http.Error(w, http.StatusText(status), status)
		return
	}
	if problem != nil {
		l.note(fmt.Sprintf("dropped a signed event (id %.80q), and answered 200 to keep the subscription: %v", r.Header.Get(idHeader), problem))
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = io.WriteString(w, `{"success":true}`)
}

// receive gives the status to answer with, and the reason if the event will not be handled.
func (l *Listener) receive(r *http.Request) (status int, problem error) {
	if r.Method != http.MethodPost {
		return http.StatusMethodNotAllowed, errors.New("its method is not POST")
	}
	memory := reservation{pool: l.memory}
	defer memory.release()
	body, signed, err := readSigned(r, l.verifier.Secret, &memory)
	switch {
	case errors.Is(err, errTooLarge) && signed:
		return http.StatusOK, err
	case errors.Is(err, errTooLarge):
		return http.StatusRequestEntityTooLarge, err
	case err != nil:
		return http.StatusServiceUnavailable, err
	case !signed:
		return http.StatusBadRequest, ErrSignature
	}
	// A field of an unexpected type is no reason to lose the event.
	event, err := parseEvent(body)
	if err != nil && !isFieldOfOtherType(err) {
		return http.StatusOK, err
	}
	if err := l.verifier.checkAge(event, r.Header.Get(createdAtHeader), time.Now()); err != nil {
		return http.StatusOK, err
	}
	event.Payload = nil // the body holds it already
	if err := l.enqueue(Delivery{Event: event, Body: body, Header: r.Header}, &memory); err != nil {
		return http.StatusServiceUnavailable, err
	}
	return http.StatusOK, nil
}

// enqueue takes over the memory of an event that it queues. It ignores a repeat.
func (l *Listener) enqueue(d Delivery, memory *reservation) error {
	key := d.fingerprint()
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.seen[key] {
		return nil
	}
	if l.closed || len(l.queue) == cap(l.queue) {
		return errQueueFull
	}
	l.queue <- waiting{Delivery: d, memory: memory.handOver()}
	l.seen[key] = true
	l.seenOrder = append(l.seenOrder, key)
	if len(l.seenOrder) > rememberedEvents {
		delete(l.seen, l.seenOrder[0])
		l.seenOrder = l.seenOrder[1:]
	}
	return nil
}

// fingerprint uses the id in the body, since the one in the header is not signed.
func (d Delivery) fingerprint() fingerprint {
	if d.Event.ID == "" {
		return sha256.Sum256(d.Body)
	}
	return sha256.Sum256([]byte(d.Event.ID))
}
