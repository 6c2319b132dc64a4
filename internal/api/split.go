package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"unique-cli/internal/uql"
)

const (
	idAlphabet = "abcdefghijklmnopqrstuvwxyz0123456789"
	// maxPrefixLength is longer than any id, so a split always ends.
	maxPrefixLength = 40
)

// fileListing reads one query. It gets past the limit on skip by splitting the
// query into parts, one for each next character of the id.
type fileListing struct {
	client *Client
	query  FileQuery
	budget *budget
	// slots keeps waiting pages from spending the budget before those ahead of them have earned more.
	slots chan struct{}
}

// pager reads the files whose ids start with prefix.
func (l *fileListing) pager(prefix string) pager[*File] {
	if prefix == FilePrefix {
		return l.pagerOf(l.query)
	}
	return l.pagerOf(narrowed(l.query, uql.Test("contentId", uql.Contains, prefix)))
}

func (l *fileListing) pagerOf(q FileQuery) pager[*File] {
	return pager[*File]{what: "files", id: fileID, fetch: func(ctx context.Context, skip int) (page[*File], error) {
		l.slots <- struct{}{}
		defer func() { <-l.slots }()
		if err := l.budget.spend(); err != nil {
			return page[*File]{}, err
		}
		got, err := l.client.filePage(ctx, q, skip)
		l.budget.earn(got.rows)
		return got, err
	}}
}

func narrowed(q FileQuery, rule uql.Rule) FileQuery {
	if q.ParentID != "" { // the platform refuses parentId beside a filter
		q.Filter = uql.Test("folderId", uql.Equals, q.ParentID)
		q.ParentID = ""
	}
	q.Filter = uql.All(q.Filter, rule)
	return q
}

// read gives the files whose ids start with prefix.
func (l *fileListing) read(ctx context.Context, prefix string, first page[*File]) ([]*File, error) {
	canSplit := len(prefix) <= maxPrefixLength && first.total <= maxListedFiles
	if canSplit && first.total > Reach && len(first.rows) >= MaxTake {
		return l.split(ctx, prefix, first)
	}
	files, err := l.pager(prefix).all(ctx, first)
	short, isShort := errors.AsType[*IncompleteError](err)
	if !canSplit || !isShort || short.Err != nil || len(files) < MaxTake {
		return files, err
	}
	// The rows are out of reach, or keep moving between pages. Smaller parts may still add up.
	if first.total == unknownTotal {
		return l.splitUncounted(ctx, prefix, files, short)
	}
	if inParts, err := l.split(ctx, prefix, first); err == nil {
		return inParts, nil
	}
	return files, err
}

// split reads the parts. The listing is whole if each part was, and together they leave no file out.
func (l *fileListing) split(ctx context.Context, prefix string, first page[*File]) ([]*File, error) {
	short := &IncompleteError{What: "files", Want: first.total}
	counted, err := l.countParts(ctx, prefix, first.total)
	if err != nil {
		return nil, short.because(ctx, err)
	}
	files, eachWhole, err := l.readParts(ctx, prefix, counted.firsts, counted.total)
	inParts := len(files)
	if isQuiet := counted.heldStill && !slices.ContainsFunc(files, isJustWritten); err == nil && !isQuiet {
		var unstamped []*File
		unstamped, err = l.someUnstamped(ctx, prefix)
		files = distinct(append(files, unstamped...), fileID)
	}
	short.Got = len(files)
	if err != nil {
		return files, short.because(ctx, err)
	}
	if counted.addsUp && eachWhole && len(files) == inParts {
		return files, nil
	}
	return l.makeUp(ctx, prefix, counted, files, inParts)
}

// isJustWritten allows for a server's clock that differs from ours by a few minutes.
func isJustWritten(f *File) bool {
	const recently = 10 * time.Minute
	written, err := time.Parse(time.RFC3339, f.UpdatedAt)
	return err == nil && time.Since(written) < recently
}

// partCount is the first pages of the parts, and how their counts compare with that of the whole.
type partCount struct {
	firsts []*page[*File]
	// total is the count of the whole just after the first pages.
	total int
	// addsUp is set if the parts cover the whole. If not, they are known to lack outside files.
	addsUp  bool
	outside int
	// heldStill is set if they matched the first count of the whole, so that it was not counted again.
	heldStill bool
}

// countParts finds out whether the parts cover the whole. It does so before they are read, since few
// files come or go in that short time. If they differ from the count before, the whole is counted again,
// and they must reach the larger count: otherwise an upload or a delete could stand in for a file that no part finds.
func (l *fileListing) countParts(ctx context.Context, prefix string, before int) (partCount, error) {
	for try := 1; ; try++ {
		firsts, err := l.firstPages(ctx, prefix)
		if err != nil {
			return partCount{}, err
		}
		allCounted := !slices.ContainsFunc(firsts, func(first *page[*File]) bool { return first == nil || first.total == unknownTotal })
		if try == 1 && allCounted && sumOfCounts(firsts) == int64(before) {
			return partCount{firsts: firsts, total: before, addsUp: true, heldStill: true}, nil
		}
		after, err := l.pager(prefix).fetch(ctx, 0)
		if err != nil {
			return partCount{}, err
		}
		if after.total == unknownTotal {
			return partCount{firsts: firsts, total: before}, nil
		}
		counted := partCount{firsts: firsts, total: after.total}
		if !allCounted {
			return counted, nil
		}
		sum := sumOfCounts(firsts)
		counted.addsUp = sum == int64(max(before, after.total))
		counted.outside = int(max(int64(min(before, after.total))-sum, 0))
		if counted.addsUp || try == maxPasses || ignoresFilter(firsts, after.total) {
			return counted, nil
		}
		before = after.total
	}
}

func sumOfCounts(firsts []*page[*File]) (sum int64) {
	for _, first := range firsts {
		if first != nil {
			sum += int64(max(first.total, 0))
		}
	}
	return sum
}

// ignoresFilter reports counts that would have us split for ever. Files come and go, but they do not double.
func ignoresFilter(firsts []*page[*File], total int) bool {
	return sumOfCounts(firsts) > 2*int64(total)
}

// someUnstamped asks for a page of the files without a contentId, which no part finds.
// Counts alone can miss one, if a file comes while they are taken.
func (l *fileListing) someUnstamped(ctx context.Context, prefix string) ([]*File, error) {
	if prefix != FilePrefix {
		return nil, nil
	}
	got, err := l.pagerOf(narrowed(l.query, uql.Test("contentId", uql.IsNull, nil))).fetch(ctx, 0)
	if StatusOf(err) == http.StatusBadRequest {
		return nil, nil
	}
	return got.rows, err
}

// makeUp adds what the unsplit query reaches to files, of which inParts came from the parts.
// They are then whole only if they match a count that has held still.
func (l *fileListing) makeUp(ctx context.Context, prefix string, counted partCount, files []*File, inParts int) ([]*File, error) {
	whole := l.pager(prefix)
	short := &IncompleteError{What: "files", Got: len(files), Want: counted.total}
	again, err := whole.fetch(ctx, 0)
	if err != nil {
		return files, short.because(ctx, err)
	}
	isWhole := func() bool {
		live := len(files) - countDeleted(files)
		matches := len(files) == again.total || live == again.total
		return matches && again.total == counted.total && len(files)-inParts >= counted.outside
	}
	if isWhole() {
		return files, nil
	}
	reachable, _, err := whole.pass(ctx, again)
	files = distinct(append(files, reachable...), fileID)
	short = &IncompleteError{What: "files", Got: len(files), Want: again.total}
	if err != nil {
		return files, short.because(ctx, err)
	}
	if isWhole() {
		return files, nil
	}
	short.Why = fmt.Sprintf("the server lists at most %d for one query, and the parts of a split listing did not add up", Reach)
	return files, short
}

// splitUncounted has no count to check the parts against. It trusts them if
// each is whole, and together they hold every file that was seen without splitting.
func (l *fileListing) splitUncounted(ctx context.Context, prefix string, seen []*File, short *IncompleteError) ([]*File, error) {
	firsts, err := l.firstPages(ctx, prefix)
	if err != nil {
		return seen, short.because(ctx, err)
	}
	files, eachWhole, err := l.readParts(ctx, prefix, firsts, maxListedFiles)
	inParts := len(files)
	files = distinct(append(files, seen...), fileID)
	short.Got = len(files)
	switch {
	case err != nil:
		return files, short.because(ctx, err)
	case !eachWhole || len(files) > inParts:
		return files, short
	}
	return files, nil
}

// readParts reads one listing for each next character of the id. Together they should hold about total files.
// Parts that share a file do not count as whole, since their counts hold it twice.
func (l *fileListing) readParts(ctx context.Context, prefix string, firsts []*page[*File], total int) (files []*File, eachWhole bool, err error) {
	if ignoresFilter(firsts, total) {
		return nil, false, nil
	}
	parts := make([][]*File, len(firsts))
	isWhole := make([]bool, len(firsts))
	group, ctx := errgroup.WithContext(ctx)
	for i, first := range firsts {
		if first == nil {
			continue
		}
		group.Go(func() (err error) {
			parts[i], err = l.read(ctx, prefix+idAlphabet[i:i+1], *first)
			isWhole[i] = err == nil
			if short, ok := errors.AsType[*IncompleteError](err); ok {
				return short.Err
			}
			return err
		})
	}
	err = group.Wait()
	rows := slices.Concat(parts...)
	files = distinct(rows, fileID)
	return files, len(files) == len(rows) && !slices.Contains(isWhole, false), err
}

// firstPages gives the first page of each part, or nil where the server refused or ignored the filter.
func (l *fileListing) firstPages(ctx context.Context, prefix string) ([]*page[*File], error) {
	firsts := make([]*page[*File], len(idAlphabet))
	group, ctx := errgroup.WithContext(ctx)
	for i, next := range idAlphabet {
		group.Go(func() error {
			longer := prefix + string(next)
			first, err := l.pager(longer).fetch(ctx, 0)
			ignored := slices.ContainsFunc(first.rows, func(f *File) bool { return !strings.Contains(strings.ToLower(f.ID), longer) })
			if ignored || StatusOf(err) == http.StatusBadRequest {
				return nil
			}
			firsts[i] = &first
			return err
		})
	}
	err := group.Wait()
	return firsts, err
}

func countDeleted(files []*File) (deleted int) {
	for _, f := range files {
		if f.deleted() {
			deleted++
		}
	}
	return deleted
}
