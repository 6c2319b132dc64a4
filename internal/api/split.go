package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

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
	q := withPrefix(l.query, prefix)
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

func withPrefix(q FileQuery, prefix string) FileQuery {
	if prefix == FilePrefix {
		return q
	}
	if q.ParentID != "" { // the platform refuses parentId beside a filter
		q.Filter = uql.Test("folderId", uql.Equals, q.ParentID)
		q.ParentID = ""
	}
	q.Filter = uql.All(q.Filter, uql.Test("contentId", uql.Contains, prefix))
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

// split reads the parts, and checks them against the count of the whole.
func (l *fileListing) split(ctx context.Context, prefix string, first page[*File]) ([]*File, error) {
	whole := l.pager(prefix)
	for pass := 1; ; pass++ {
		files, _, err := l.readParts(ctx, prefix, first.total)
		if err == nil && len(files) == first.total {
			return files, nil
		}
		short := &IncompleteError{What: "files", Got: len(files), Want: first.total}
		if err != nil {
			return files, short.because(ctx, err)
		}
		// Either files came and went, or splitting by id does not work as we infer.
		again, err := whole.fetch(ctx, 0)
		if err != nil {
			return files, short.because(ctx, err)
		}
		if again.total != first.total && again.total != unknownTotal && pass < maxPasses {
			first = again
			continue
		}
		reachable, _, err := whole.pass(ctx, again)
		files = distinct(append(files, reachable...), fileID)
		short = &IncompleteError{What: "files", Got: len(files), Want: again.total}
		if err != nil {
			return files, short.because(ctx, err)
		}
		live := len(files) - countDeleted(files)
		if again.total == first.total && (len(files) == again.total || live == again.total) {
			return files, nil
		}
		short.Why = fmt.Sprintf("the server lists at most %d for one query, and the parts of a split listing did not add up", Reach)
		return files, short
	}
}

// splitUncounted has no count to check the parts against. It trusts them if
// each is whole, and together they hold every file that was seen without splitting.
func (l *fileListing) splitUncounted(ctx context.Context, prefix string, seen []*File, short *IncompleteError) ([]*File, error) {
	files, eachWhole, err := l.readParts(ctx, prefix, maxListedFiles)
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
func (l *fileListing) readParts(ctx context.Context, prefix string, total int) (files []*File, eachWhole bool, err error) {
	firsts, err := l.firstPages(ctx, prefix)
	if err != nil {
		return nil, false, err
	}
	var promised int64
	for _, first := range firsts {
		if first != nil {
			promised += int64(max(first.total, 0))
		}
	}
	// Files come and go, but they do not double. Such counts ignore the filter, and would have us split for ever.
	if promised > 2*int64(total) {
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
	return distinct(slices.Concat(parts...), fileID), !slices.Contains(isWhole, false), err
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
