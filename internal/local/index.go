package local

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// batchTime is how long one transaction goes on collecting files.
const batchTime = 250 * time.Millisecond

type extracted struct {
	scanned
	ingested
}

// index reads files on every core, while one writer stores them in batches.
func (s *Store) index(ctx context.Context, files []scanned) error {
	group, ctx := errgroup.WithContext(ctx)
	results := make(chan extracted)
	var next, running atomic.Int64
	running.Store(int64(runtime.NumCPU()))
	for range runtime.NumCPU() {
		group.Go(func() error {
			defer func() {
				if running.Add(-1) == 0 {
					close(results)
				}
			}()
			for i := next.Add(1) - 1; i < int64(len(files)); i = next.Add(1) - 1 {
				result, err := s.ingest(ctx, files[i].file, true)
				if err != nil {
					return err
				}
				select {
				case results <- extracted{files[i], result}:
				case <-ctx.Done():
					return ctx.Err()
				}
			}
			return nil
		})
	}
	group.Go(func() error {
		done := 0
		s.options.Progress(done, len(files))
		for first := range results {
			if err := s.update(ctx, func(t *txn) error {
				done += s.storeBatch(t, first, results)
				return nil
			}); err != nil {
				return err
			}
			s.options.Progress(done, len(files))
		}
		return nil
	})
	return group.Wait()
}

// storeBatch stores first and whatever follows soon, since a commit costs more than a small file.
func (s *Store) storeBatch(t *txn, first extracted, more <-chan extracted) (count int) {
	deadline := time.After(batchTime)
	result := first
	for open := true; open; {
		count++
		f := result.file
		f.state = result.state
		f.problem = result.problem
		f.own = asMetadata(result.metadata)
		t.save(f)
		t.replaceChunks(f, result.indexedText)
		t.exec("UPDATE files SET stamp = ? WHERE number = ?", s.stampOf(result), f.number)
		select {
		case result, open = <-more:
		case <-deadline:
			open = false
		}
	}
	return count
}
