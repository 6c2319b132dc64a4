package server

import (
	"context"
	"errors"
	"net/http"
	"sync"
	"time"

	"unique-cli/internal/local"
)

const (
	// pausePerRescan is how many times its own duration a rescan stays valid,
	// so that looking for changes takes about a tenth of a busy server's time.
	pausePerRescan = 10
	// maxRescanPause bounds how long a change in the directory stays unseen.
	maxRescanPause = 5 * time.Second
)

// Options say how other programs reach a store.
type Options struct {
	// Key is required of every client.
	Key string
	// APIBase starts every upload and download address. Without one, each request's own host is used.
	APIBase string
	// Model answers the routes that need a language model.
	Model ModelOptions
	// Refresh brings the store up to date with the directory that it mirrors. It is nil for any other store.
	Refresh func(context.Context) error
	// Report runs a function that writes to the console. Requests call it, so it must never wait.
	Report func(write func())
}

// ForOthers serves a store to other programs. It follows a mirrored directory, and keeps this
// machine's paths out of its replies. Nothing else may use the store during this call.
func ForOthers(store *local.Store, o Options) http.Handler {
	store.ReportThrough(o.Report)
	s := routes{store: store, model: o.Model}
	return s.handler(gateway{key: o.Key, apiBase: o.APIBase, prepare: paced(o.Refresh), reword: s.forOtherMachines})
}

// forOtherMachines passes on a refusal. Any other error goes to the console whole, and to the client without details.
func (s routes) forOtherMachines(err error) error {
	if _, refused := errors.AsType[*local.Refusal](err); refused {
		return err
	}
	s.store.Note("a request failed: " + err.Error())
	return withoutLocalDetails(err)
}

// paced gives a refresh that does nothing while the last one is recent.
func paced(refresh func(context.Context) error) func(context.Context) error {
	if refresh == nil {
		return func(context.Context) error { return nil }
	}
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
		if err := refresh(context.WithoutCancel(ctx)); err != nil {
			return err
		}
		due = time.Now().Add(min(pausePerRescan*time.Since(start), maxRescanPause))
		return nil
	}
}
