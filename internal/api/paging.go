package api

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"golang.org/x/sync/errgroup"
)

// The platform's limits on a listing.
const (
	MaxTake = 100
	MaxSkip = 10_000
	// Reach is how many rows one query can give.
	Reach = MaxSkip + MaxTake

	pagesAtOnce = 16
	maxPasses   = 3
)

// IncompleteError comes with the rows that could be read, when they are not all.
type IncompleteError struct {
	What      string
	Got, Want int
	Why       string
	// Err is the failure that cut the listing short, if one did.
	Err error
}

func (e *IncompleteError) Error() string {
	if e.Got >= e.Want {
		return fmt.Sprintf("incomplete: %s may be missing: %s", e.What, e.Why)
	}
	return fmt.Sprintf("incomplete: %d of %d %s are missing: %s", e.Want-e.Got, e.Want, e.What, e.Why)
}

func (e *IncompleteError) Unwrap() error { return e.Err }

// Usable reports whether a result can be shown: it is whole, or err says what it lacks.
func Usable(err error) bool {
	_, incomplete := errors.AsType[*IncompleteError](err)
	return err == nil || incomplete
}

type page[T any] struct {
	rows  []T
	total int
}

// pager reads all rows of one query.
type pager[T any] struct {
	what  string
	id    func(T) string
	fetch func(ctx context.Context, skip int) (page[T], error)
}

// all reads the pages after the first, and starts again if rows moved meanwhile.
func (p pager[T]) all(ctx context.Context, first page[T]) ([]T, error) {
	var seen []T
	firstTotal, sameTotal := first.total, true
	for pass := 1; ; pass++ {
		rows, steady, err := p.pass(ctx, first)
		if err == nil && steady && len(rows) >= first.total {
			return rows, nil
		}
		seen = distinct(append(seen, rows...), p.id)
		short := &IncompleteError{What: p.what, Got: len(seen), Want: first.total}
		switch {
		case err != nil:
			return seen, short.because(ctx, err)
		case first.total > Reach:
			short.Why = fmt.Sprintf("the server lists at most %d for one query", Reach)
			return seen, short
		case pass == maxPasses && sameTotal && len(seen) == first.total:
			return seen, nil // the order changes between requests, but the rows did not
		case pass == maxPasses:
			short.Why = "the server's pages did not add up to its count in three tries; it may be changing"
			return seen, short
		}
		if first, err = p.fetch(ctx, 0); err != nil {
			return seen, short.because(ctx, err)
		}
		sameTotal = sameTotal && first.total == firstTotal
	}
}

// because turns a failure part-way into an incomplete result, unless it is final.
func (e *IncompleteError) because(ctx context.Context, err error) error {
	if ctx.Err() != nil || CredentialsRefused(err) {
		return err
	}
	e.Why, e.Err = err.Error(), err
	return e
}

// pass reads each page once. Neighbouring pages share a row: if one file comes
// and another goes, the count stays right, and only that row shows the shift.
func (p pager[T]) pass(ctx context.Context, first page[T]) (rows []T, steady bool, err error) {
	var mu sync.Mutex
	byPlace := map[int]string{}
	steady = true
	add := func(skip int, got page[T]) {
		mu.Lock()
		defer mu.Unlock()
		steady = steady && got.total == first.total
		for i, row := range got.rows {
			if before, ok := byPlace[skip+i]; ok && before != p.id(row) {
				steady = false
			}
			byPlace[skip+i] = p.id(row)
		}
		rows = append(rows, got.rows...)
	}
	add(0, first)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(pagesAtOnce)
	size := len(first.rows) // a server may give fewer than were asked for
	for skip := 0; size > 0 && skip+size < first.total && skip < MaxSkip; {
		skip = min(skip+max(size-1, 1), MaxSkip)
		start := skip
		group.Go(func() error {
			got, err := p.fetch(ctx, start)
			if err == nil {
				add(start, got)
			}
			return err
		})
	}
	err = group.Wait()
	return distinct(rows, p.id), steady, err
}

func distinct[T any](rows []T, id func(T) string) []T {
	seen := make(map[string]bool, len(rows))
	kept := rows[:0]
	for _, row := range rows {
		if !seen[id(row)] {
			seen[id(row)] = true
			kept = append(kept, row)
		}
	}
	return kept
}
