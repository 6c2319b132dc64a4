// Package postings is an inverted index in SQLite: for each term, the passages
// that hold it, how often, and how long they are. That is all that ranking needs, so a
// search reads one blob for each term. SQLite's FTS5 has no cheap first pass: by matches alone it misses
// half of the best hits, and with counts it costs most of what its full ranking does.
//
// Each transaction adds a segment, which is a sorted run of terms cut into blocks. Segments are
// never changed, only merged. A document that is replaced is marked as dead in the older ones.
package postings

import (
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
)

// Schema creates the tables.
const Schema = `
CREATE TABLE posting_segments (id INTEGER PRIMARY KEY AUTOINCREMENT, level INTEGER NOT NULL);
CREATE TABLE posting_blocks (segment INTEGER NOT NULL, first_term BLOB NOT NULL, data BLOB NOT NULL);
CREATE UNIQUE INDEX posting_blocks_by_term ON posting_blocks (segment, first_term);
-- A document's postings are dead in every segment up to dead_through.
CREATE TABLE posting_documents (key INTEGER PRIMARY KEY, passages INTEGER NOT NULL, length INTEGER NOT NULL, dead_through INTEGER NOT NULL);
CREATE INDEX posting_documents_dead ON posting_documents (dead_through) WHERE dead_through > 0;
CREATE TABLE posting_totals (field INTEGER PRIMARY KEY, passages INTEGER NOT NULL, length INTEGER NOT NULL);
INSERT INTO posting_totals VALUES (0, 0, 0), (1, 0, 0);
`

// Field is a part of a file that has statistics of its own.
type Field int64

// The fields. They must not share terms.
const (
	Text Field = iota
	Name
	fieldCount
)

// keyOf numbers a document, which is one field of one file.
func keyOf(file int64, field Field) int64 { return file*int64(fieldCount) + int64(field) }

// Occurrence is a term in a passage.
type Occurrence struct {
	Term string
	// Count is how often it stands there, and Leading how often among the first words.
	Count, Leading int
}

// Passage is what is indexed of a passage.
type Passage struct {
	Terms  []Occurrence
	Length int
}

// Document is one field of a file.
type Document struct {
	Passages []Passage
	// Vocabulary holds terms without postings, which are only there to be listed. They are never removed.
	Vocabulary []string
}

// Posting is a passage that holds a term.
type Posting struct {
	File                          int64
	Order, Count, Leading, Length int
}

var errDamaged = errors.New("the search index is damaged")

// A term's list is a row of groups: a document's key, and then the length and the bytes of its postings.
// A posting is its order, its two counts in one number, and its passage's length.
const (
	leadingBits = 2
	mostLeading = 1<<leadingBits - 1
)

func appendPosting(data []byte, order int, o Occurrence, length int) []byte {
	data = binary.AppendUvarint(data, uint64(order))
	data = binary.AppendUvarint(data, uint64(o.Count<<leadingBits|min(o.Leading, mostLeading)))
	return binary.AppendUvarint(data, uint64(length))
}

func appendSized(data, part []byte) []byte {
	return append(binary.AppendUvarint(data, uint64(len(part))), part...)
}

// cursor reads numbers and sized parts. After damaged bytes it is at its end, and says so.
type cursor struct {
	rest    []byte
	damaged bool
}

func (c *cursor) more() bool { return len(c.rest) > 0 }

func (c *cursor) number() int {
	value, size := binary.Uvarint(c.rest)
	if size <= 0 || int(value) < 0 {
		*c = cursor{damaged: true}
		return 0
	}
	c.rest = c.rest[size:]
	return int(value)
}

func (c *cursor) sized() []byte {
	size := c.number()
	if size > len(c.rest) {
		*c = cursor{damaged: true}
		return nil
	}
	part := c.rest[:size:size]
	c.rest = c.rest[size:]
	return part
}

// tables runs statements in the caller's transaction, and remembers the first error.
type tables struct {
	ctx      context.Context
	tx       *sql.Tx
	prepared map[string]*sql.Stmt
	err      error
}

// Err gives the first failure. After one, nothing more is read or written.
func (t *tables) Err() error { return t.err }

func (t *tables) statement(text string) *sql.Stmt {
	if t.prepared == nil {
		t.prepared = map[string]*sql.Stmt{}
	}
	if t.err == nil && t.prepared[text] == nil {
		t.prepared[text], t.err = t.tx.PrepareContext(t.ctx, text) // the transaction's end closes it
	}
	return t.prepared[text]
}

func (t *tables) exec(text string, args ...any) {
	statement := t.statement(text)
	if t.err == nil {
		_, t.err = statement.ExecContext(t.ctx, args...)
	}
}

// each scans every row of a query into dest, and then calls visit.
func (t *tables) each(text string, args, dest []any, visit func()) {
	statement := t.statement(text)
	if t.err != nil {
		return
	}
	rows, err := statement.QueryContext(t.ctx, args...)
	if err != nil {
		t.err = err
		return
	}
	defer rows.Close()
	for t.err == nil && rows.Next() {
		t.err = rows.Scan(dest...)
		if t.err == nil {
			visit()
		}
	}
	t.err = errors.Join(t.err, rows.Err())
}

func (t *tables) check(c cursor) {
	if c.damaged && t.err == nil {
		t.err = errDamaged
	}
}

// segment is merged with others of its level into one of the next.
type segment struct{ id, level int64 }

// segments lists them from the oldest.
func (t *tables) segments() (all []segment) {
	var s segment
	t.each("SELECT id, level FROM posting_segments ORDER BY id", nil, []any{&s.id, &s.level}, func() { all = append(all, s) })
	return all
}

// deadThrough gives, for each replaced document, the last segment in which it is dead.
func (t *tables) deadThrough() map[int]int64 {
	dead := map[int]int64{}
	var key int
	var through int64
	t.each("SELECT key, dead_through FROM posting_documents WHERE dead_through > 0", nil, []any{&key, &through}, func() { dead[key] = through })
	return dead
}
