package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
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
	// shortPagesAtOnce is lower, since a short first page more often means a wrong count than a small page size.
	shortPagesAtOnce = 4
	maxPasses        = 3
	// maxBarrenPages ends a pass whose pages bring no new rows, whatever the count promises.
	maxBarrenPages = 8
	// unknownTotal stands for a totalCount that is missing or cannot be true.
	unknownTotal = -1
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

// newPage reads totalCount as a float, since a faulty one may not fit an int.
func newPage[T any](rows []T, totalCount *float64) page[T] {
	if totalCount == nil || *totalCount < float64(len(rows)) {
		return page[T]{rows: rows, total: unknownTotal}
	}
	return page[T]{rows: rows, total: int(min(*totalCount, math.MaxInt32))}
}

// pager reads all rows of one query.
type pager[T any] struct {
	what  string
	id    func(T) string
	fetch func(ctx context.Context, skip int) (page[T], error)
}

// all reads the pages after the first, and starts again if rows moved meanwhile.
func (p pager[T]) all(ctx context.Context, first page[T]) ([]T, error) {
	if first.total == unknownTotal {
		return p.allUncounted(ctx, first)
	}
	var seen []T
	firstTotal := first.total
	sameTotal := true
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
		case first.total > Reach && len(seen) < MaxSkip:
			short.Why = "the server's count is far more than the rows that it gives"
			return seen, short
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
		if first.total == unknownTotal {
			return p.allUncounted(ctx, first)
		}
		sameTotal = sameTotal && first.total == firstTotal
	}
}

// because records the failure that cut a listing short. An interrupt and refused
// credentials are returned as they are, since they have exit codes of their own.
func (e *IncompleteError) because(ctx context.Context, err error) error {
	if ctx.Err() != nil || CredentialsRefused(err) {
		return err
	}
	e.Why = err.Error()
	e.Err = err
	return e
}

// pass reads each page once. Neighbouring pages share a row: if one file comes
// and another goes, the count stays right, and only that row shows the shift.
func (p pager[T]) pass(ctx context.Context, first page[T]) (rows []T, steady bool, err error) {
	expected := min(max(first.total, 0), Reach)
	read := &pages[T]{id: p.id, total: first.total, rows: make([]T, 0, expected), idAt: make([]string, 0, expected), seen: make(map[string]bool, expected)}
	read.add(0, first)
	group, groupCtx := errgroup.WithContext(ctx)
	size := len(first.rows) // a server may give fewer than were asked for
	group.SetLimit(pagesAtOnce)
	if size < MaxTake {
		group.SetLimit(shortPagesAtOnce)
	}
	for skip := 0; size > 0 && skip+size < first.total && skip < MaxSkip && !read.exhausted() && groupCtx.Err() == nil; {
		skip = nextSkip(skip, size)
		start := skip
		group.Go(func() error {
			got, err := p.fetch(groupCtx, start)
			if err == nil {
				read.add(start, got)
			}
			return err
		})
	}
	err = cmp.Or(group.Wait(), ctx.Err())
	return read.rows, !read.shifted, err
}

// nextSkip starts a page on the last row of the one before.
func nextSkip(skip, pageSize int) int { return min(skip+max(pageSize-1, 1), MaxSkip) }

// pages gathers the distinct rows of one pass. It is safe for concurrent use.
type pages[T any] struct {
	id    func(T) string
	total int

	mu   sync.Mutex
	rows []T
	seen map[string]bool
	// idAt holds the id in each place of the listing, or "" where no page has been yet.
	idAt []string
	// shifted is set when the count changed, or two pages put different rows in one place.
	shifted bool
	// barren counts the pages without a new row, and ended is set by one without any row.
	barren int
	ended  bool
}

func (p *pages[T]) add(skip int, got page[T]) {
	p.mu.Lock()
	defer p.mu.Unlock()
	before := len(p.rows)
	if p.total != unknownTotal && got.total != p.total {
		p.shifted = true
	}
	for i, row := range got.rows {
		id := p.id(row)
		for len(p.idAt) <= skip+i {
			p.idAt = append(p.idAt, "")
		}
		if earlier := p.idAt[skip+i]; earlier != "" && earlier != id {
			p.shifted = true
		}
		p.idAt[skip+i] = id
		if !p.seen[id] {
			p.seen[id] = true
			p.rows = append(p.rows, row)
		}
	}
	if len(p.rows) == before {
		p.barren++
	}
	p.ended = p.ended || len(got.rows) == 0
}

func (p *pages[T]) exhausted() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.ended || p.barren >= maxBarrenPages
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
