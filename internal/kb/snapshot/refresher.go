package snapshot

import (
	"context"
	"sync"

	"unique-cli/internal/api"
)

// Refresher runs one crawl at a time in the background. The zero value is ready.
type Refresher struct {
	running sync.WaitGroup

	mu sync.Mutex
	// cancel is nil while no crawl runs.
	cancel context.CancelFunc
	failed bool
}

// Start does nothing while a crawl runs. The crawl outlives ctx, and yields to other requests.
func (r *Refresher) Start(ctx context.Context, crawl func(context.Context) error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.cancel != nil {
		return
	}
	ctx, r.cancel = context.WithCancel(api.InBackground(context.WithoutCancel(ctx)))
	r.running.Go(func() {
		err := crawl(ctx)
		r.mu.Lock()
		defer r.mu.Unlock()
		r.cancel()
		r.cancel = nil
		r.failed = err != nil
	})
}

// Failed reports that the last crawl failed. The caller should then crawl in the open, where the error is seen.
func (r *Refresher) Failed() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.failed
}

// Stop ends a running crawl, and forgets a failed one.
func (r *Refresher) Stop() {
	r.mu.Lock()
	if r.cancel != nil {
		r.cancel()
	}
	r.mu.Unlock()
	r.running.Wait()
	r.mu.Lock()
	defer r.mu.Unlock()
	r.failed = false
}
