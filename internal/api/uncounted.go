package api

import (
	"context"
	"fmt"
)

// allUncounted reads a listing without a count, and starts again if rows moved meanwhile.
func (p pager[T]) allUncounted(ctx context.Context, first page[T]) ([]T, error) {
	for pass := 1; ; pass++ {
		read, reachedEnd, err := p.untilShortPage(ctx, first)
		short := &IncompleteError{What: p.what, Got: len(read.rows)}
		switch {
		case err != nil:
			return read.rows, short.because(ctx, err)
		case reachedEnd && !read.shifted:
			return read.rows, nil
		case !reachedEnd && !read.exhausted():
			short.Why = fmt.Sprintf("the server gives no count, and lists at most %d for one query", Reach)
			return read.rows, short
		case pass == maxPasses:
			short.Why = "the server gives no count, and its pages did not fit together in three tries"
			return read.rows, short
		}
		if first, err = p.fetch(ctx, 0); err != nil {
			return read.rows, short.because(ctx, err)
		}
	}
}

// untilShortPage reads page after page. It measures them against the first, and so reads
// on after a first page of any length: a server may give fewer rows than were asked for.
func (p pager[T]) untilShortPage(ctx context.Context, first page[T]) (read *pages[T], reachedEnd bool, err error) {
	read = &pages[T]{id: p.id, total: unknownTotal, seen: map[string]bool{}}
	read.add(0, first)
	size := len(first.rows)
	for skip := 0; skip < MaxSkip && !read.exhausted(); {
		skip = nextSkip(skip, size)
		got, err := p.fetch(ctx, skip)
		if err != nil {
			return read, false, err
		}
		read.add(skip, got)
		if len(got.rows) < size {
			// The shared row is gone, or a row came twice and so pushed another out of sight.
			if (len(got.rows) == 0 && size > 1) || len(read.rows) < len(read.idAt) {
				read.shifted = true
			}
			return read, true, nil
		}
	}
	return read, size == 0, nil
}
