package local

import (
	"context"
	"errors"
	"net/http"
	"sync"
	"time"
)

const (
	// pausePerRescan is how many times its own duration a rescan stays valid,
	// so that looking for changes takes about a tenth of a busy server's time.
	pausePerRescan = 10
	// maxRescanPause bounds how long a change in the directory stays unseen.
	maxRescanPause = 5 * time.Second
)

// ServeOptions say how other programs reach a store.
type ServeOptions struct {
	// Key is required of every client.
	Key string
	// APIBase starts every upload address. Without one, each request's own host is used.
	APIBase string
	// Report runs a function that writes to the console. Requests call it, so it must never wait.
	Report func(write func())
}

// Serve gives the handler for other programs. It follows a mirrored directory, and keeps
// this machine's paths out of its replies. Nothing else may use the store while it is called.
func (s *Store) Serve(o ServeOptions) http.Handler {
	direct := s.options
	s.options.Note = func(text string) { o.Report(func() { direct.Note(text) }) }
	s.options.Log = func(text string) { o.Report(func() { direct.Log(text) }) }
	s.options.Progress = func(done, total int) { o.Report(func() { direct.Progress(done, total) }) }
	return s.handler(gateway{key: o.Key, apiBase: o.APIBase, prepare: s.pacedRefresh(), reword: s.forOtherMachines})
}

// forOtherMachines passes on a refusal. Any other error goes to the console whole, and to the client without details.
func (s *Store) forOtherMachines(err error) error {
	if _, refused := errors.AsType[*refusal](err); refused {
		return err
	}
	s.options.Note("a request failed: " + err.Error())
	return withoutLocalDetails(err)
}

// pacedRefresh gives a Refresh that does nothing while the last one is recent.
func (s *Store) pacedRefresh() func(context.Context) error {
	var mu sync.Mutex
	var due time.Time
	return func(ctx context.Context) error {
		mu.Lock()
		defer mu.Unlock()
		start := time.Now()
		if start.Before(due) {
			return nil
		}
		// A client that gives up must not throw away a half-read document.
		if err := s.Refresh(context.WithoutCancel(ctx)); err != nil {
			return err
		}
		due = time.Now().Add(min(pausePerRescan*time.Since(start), maxRescanPause))
		return nil
	}
}
