package postings

import (
	"encoding/binary"
	"slices"
	"strings"
)

const (
	// segmentsPerLevel trades the work of writing a posting again against the look-ups of a search.
	segmentsPerLevel = 6
	// Once one document in so many has dead postings, and at least fewestDead, all is merged to be rid of them.
	documentsPerDead = 4
	fewestDead       = 64
)

func (w *Writer) mergeAsNeeded() {
	var dead, documents int
	w.each("SELECT count(*) FROM posting_documents WHERE dead_through > 0", nil, []any{&dead}, func() {})
	if dead >= fewestDead {
		w.each("SELECT count(*) FROM posting_documents", nil, []any{&documents}, func() {})
		if dead*documentsPerDead > documents {
			w.mergeAll()
		}
	}
	for w.err == nil {
		all := w.segments()
		newest := all[max(len(all)-segmentsPerLevel, 0):]
		if len(newest) < segmentsPerLevel || newest[0].level != newest[len(newest)-1].level {
			return
		}
		w.merge(newest, newest[0].level+1)
	}
}

// Optimize merges all segments into one, which is the fastest to search.
func (w *Writer) Optimize() {
	w.flush()
	if len(w.segments()) > 1 {
		w.mergeAll()
	}
}

func (w *Writer) mergeAll() {
	if all := w.segments(); len(all) > 0 {
		w.merge(all, all[0].level+1)
	}
	w.exec("DELETE FROM posting_documents WHERE passages = 0")
	w.exec("UPDATE posting_documents SET dead_through = 0 WHERE dead_through > 0")
}

// merge needs the newest segments. Their successor is newer than any mark of death, so it must leave the dead out.
func (w *Writer) merge(segments []segment, level int64) {
	dead := w.deadThrough()
	var sources []*draining
	for _, s := range segments {
		sources = append(sources, &draining{tables: &w.tables, segment: s.id})
		sources[len(sources)-1].next()
	}
	out := w.newSegment(level)
	var list []byte
	for w.err == nil {
		sources = slices.DeleteFunc(sources, func(d *draining) bool { return d.done })
		if len(sources) == 0 {
			break
		}
		term := slices.MinFunc(sources, func(a, b *draining) int { return strings.Compare(a.term, b.term) }).term
		list = list[:0]
		isVocabulary := false
		for _, source := range sources {
			if source.term == term {
				isVocabulary = isVocabulary || len(source.list) == 0
				list = source.appendLive(list, dead)
				source.next()
			}
		}
		if len(list) > 0 || isVocabulary {
			out.add(term, list)
		}
	}
	out.close()
	w.exec("DELETE FROM posting_segments WHERE id BETWEEN ? AND ?", segments[0].id, segments[len(segments)-1].id)
}

// draining reads a segment's terms in order. It deletes each block that it has read, so that the new segment takes its room.
type draining struct {
	*tables
	segment int64
	block   cursor
	term    string
	list    []byte
	done    bool
}

func (d *draining) next() {
	if !d.block.more() {
		d.each(`DELETE FROM posting_blocks WHERE rowid = (SELECT rowid FROM posting_blocks WHERE segment = ? ORDER BY first_term LIMIT 1) RETURNING data`,
			[]any{d.segment}, []any{&d.block.rest}, func() {})
	}
	d.done = !d.block.more()
	if !d.done {
		d.term = string(d.block.sized())
		d.list = d.block.sized()
		d.check(d.block)
	}
}

func (d *draining) appendLive(list []byte, dead map[int]int64) []byte {
	groups := cursor{rest: d.list}
	for groups.more() {
		key := groups.number()
		group := groups.sized()
		if dead[key] < d.segment {
			list = appendSized(binary.AppendUvarint(list, uint64(key)), group)
		}
	}
	d.check(groups)
	return list
}
