package local

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"unique-cli/internal/text/mimetype"
)

// batchTime is how long one transaction goes on collecting files.
const batchTime = 250 * time.Millisecond

type extracted struct {
	*DiskFile
	ingested
}

// readFiles reads files on every core, while one writer stores them in batches.
func (s *Store) readFiles(ctx context.Context, files []*DiskFile) error {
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
				result, err := s.ingest(ctx, files[i].row(), true)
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
		result.Problem = result.problem
		f := result.row()
		f.state = result.state
		f.problem = result.problem
		f.own = AsMetadata(result.metadata)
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

func (f *DiskFile) row() *File {
	modified := timestamp(f.Modified)
	return &File{
		ID: f.ID, OwnerID: f.FolderID, Key: f.Name, MimeType: mimetype.ForName(f.Name),
		ByteSize: f.Size, CreatedAt: modified, UpdatedAt: modified, blob: f.Target,
	}
}
