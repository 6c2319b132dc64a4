package postings

import (
	"context"
	"database/sql"
	"encoding/binary"
	"maps"
	"slices"
)

const (
	// blockSize lets a look-up read about one page of the database.
	blockSize = 3500
	// mostBuffered bounds the memory of a long transaction, in bytes.
	mostBuffered = 32 << 20
)

// Writer changes the index within a transaction. Call Close before the commit.
type Writer struct {
	tables
	lists map[string][]byte
	// buffered holds the keys of the documents in lists, and size their bytes.
	buffered map[int64]bool
	size     int
}

// NewWriter runs no statement yet.
func NewWriter(ctx context.Context, tx *sql.Tx) *Writer {
	return &Writer{tables: tables{ctx: ctx, tx: tx}, lists: map[string][]byte{}, buffered: map[int64]bool{}}
}

// Put replaces a field of a file. The zero Document removes it.
func (w *Writer) Put(file int64, field Field, doc Document) {
	key := keyOf(file, field)
	if w.buffered[key] || w.size > mostBuffered {
		w.flush() // only a whole segment can be marked as dead for a document
	}
	length := 0
	groups := map[string][]byte{}
	for order, passage := range doc.Passages {
		length += passage.Length
		for _, o := range passage.Terms {
			groups[o.Term] = appendPosting(groups[o.Term], order, o, passage.Length)
		}
	}
	w.record(key, field, len(doc.Passages), length)
	for term, group := range groups {
		w.lists[term] = appendSized(binary.AppendUvarint(w.lists[term], uint64(key)), group)
		w.size += len(group)
		w.buffered[key] = true
	}
	for _, term := range doc.Vocabulary {
		if _, listed := w.lists[term]; !listed {
			w.lists[term] = nil
			w.size += len(term)
		}
	}
}

// record keeps the totals right, and marks what the document held before as dead.
func (w *Writer) record(key int64, field Field, passages, length int) {
	var oldPassages, oldLength, deadThrough int
	w.each("SELECT passages, length, dead_through FROM posting_documents WHERE key = ?", []any{key}, []any{&oldPassages, &oldLength, &deadThrough}, func() {})
	if oldPassages == 0 && passages == 0 {
		return
	}
	if oldPassages > 0 {
		w.each("SELECT coalesce(max(id), 0) FROM posting_segments", nil, []any{&deadThrough}, func() {})
	}
	w.exec("INSERT OR REPLACE INTO posting_documents VALUES (?, ?, ?, ?)", key, passages, length, deadThrough)
	w.exec("UPDATE posting_totals SET passages = passages + ?, length = length + ? WHERE field = ?", passages-oldPassages, length-oldLength, int64(field))
}

func (w *Writer) flush() {
	if len(w.lists) > 0 {
		out := w.newSegment(0)
		for _, term := range slices.Sorted(maps.Keys(w.lists)) {
			out.add(term, w.lists[term])
		}
		out.close()
	}
	clear(w.lists)
	clear(w.buffered)
	w.size = 0
	w.mergeAsNeeded()
}

// Close writes what is buffered, and gives the first failure.
func (w *Writer) Close() error {
	w.flush()
	return w.err
}

// segmentWriter takes terms in order.
type segmentWriter struct {
	*tables
	id        int64
	firstTerm string
	block     []byte
}

func (t *tables) newSegment(level int64) *segmentWriter {
	out := &segmentWriter{tables: t}
	t.each("INSERT INTO posting_segments (level) VALUES (?) RETURNING id", []any{level}, []any{&out.id}, func() {})
	return out
}

func (s *segmentWriter) add(term string, list []byte) {
	if len(s.block)+len(term)+len(list) > blockSize {
		s.close()
	}
	if len(s.block) == 0 {
		s.firstTerm = term
	}
	s.block = appendSized(appendSized(s.block, []byte(term)), list)
}

func (s *segmentWriter) close() {
	if len(s.block) > 0 {
		s.exec("INSERT INTO posting_blocks VALUES (?, ?, ?)", s.id, []byte(s.firstTerm), s.block)
	}
	s.block = s.block[:0]
}
