package postings

import (
	"context"
	"database/sql"
	"iter"
	"slices"
)

// Reader reads the index within a transaction. Check Err when you are done.
type Reader struct {
	tables
	all  []segment
	dead map[int]int64
	// found holds the lists of the terms that have been looked up.
	found map[string][]list
}

// list is a term's postings in one segment.
type list struct {
	segment int64
	data    []byte
}

// NewReader loads what every look-up needs.
func NewReader(ctx context.Context, tx *sql.Tx) *Reader {
	r := &Reader{tables: tables{ctx: ctx, tx: tx}, found: map[string][]list{}}
	r.all = r.segments()
	r.dead = r.deadThrough()
	return r
}

// Totals gives the number of a field's passages, and the sum of their lengths.
func (r *Reader) Totals(field Field) (passages, length int) {
	r.each("SELECT passages, length FROM posting_totals WHERE field = ?", []any{int64(field)}, []any{&passages, &length}, func() {})
	return passages, length
}

// scan visits the terms from first to last in every segment.
func (r *Reader) scan(first, last string, visit func(term []byte, l list)) {
	const blocks = `SELECT data FROM posting_blocks WHERE segment = ?1 AND first_term <= ?3 AND first_term >=
		coalesce((SELECT max(first_term) FROM posting_blocks WHERE segment = ?1 AND first_term <= ?2), ?2)`
	for _, s := range r.all {
		var block cursor
		r.each(blocks, []any{s.id, []byte(first), []byte(last)}, []any{&block.rest}, func() {
			for block.more() {
				term := block.sized()
				data := block.sized()
				if string(term) >= first && string(term) <= last {
					visit(term, list{s.id, data})
				}
			}
			r.check(block)
		})
	}
}

// Terms lists, in order, the terms that start with a prefix, which must not be empty. Their passages may all be gone.
func (r *Reader) Terms(prefix string) (terms []string) {
	r.scan(prefix, prefix+"\xff", func(term []byte, _ list) { terms = append(terms, string(term)) }) // no UTF-8 holds that byte
	slices.Sort(terms)
	return slices.Compact(terms)
}

// Postings yields the passages that hold a term. Those of one file come together.
func (r *Reader) Postings(term string) iter.Seq[Posting] {
	lists, known := r.found[term]
	if !known && term != "" {
		r.scan(term, term, func(_ []byte, l list) { lists = append(lists, l) })
		r.found[term] = lists
	}
	return func(yield func(Posting) bool) {
		for _, l := range lists {
			groups := cursor{rest: l.data}
			for groups.more() {
				key := groups.number()
				group := cursor{rest: groups.sized()}
				if r.dead[key] < l.segment && !r.yieldGroup(key, group, yield) {
					return
				}
			}
			r.check(groups)
		}
	}
}

func (r *Reader) yieldGroup(key int, group cursor, yield func(Posting) bool) bool {
	for group.more() {
		order := group.number()
		counts := group.number()
		length := group.number()
		r.check(group)
		if !yield(Posting{File: int64(key) / int64(fieldCount), Order: order, Count: counts >> leadingBits, Leading: counts & mostLeading, Length: length}) {
			return false
		}
	}
	return true
}
