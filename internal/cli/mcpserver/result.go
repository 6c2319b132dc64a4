package mcpserver

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/text/words"
)

// result is what every tool returns: one stretch of its rows, and what the reader must know about them.
type result[Row any] struct {
	Results    []Row    `json:"results"`
	Total      *int     `json:"total,omitempty" jsonschema:"The number of results over all offsets, if it is known."`
	Truncated  bool     `json:"truncated" jsonschema:"There are more results, or one was shortened. The notes say how to get the rest."`
	NextOffset int      `json:"nextOffset,omitempty" jsonschema:"Repeat the call with this offset for the next results."`
	Incomplete bool     `json:"incomplete" jsonschema:"Something could not be read, so results may be missing. The notes say why."`
	Notes      []string `json:"notes,omitempty"`

	rowMaker
	stretch stretch
	// skipped is the part of a grep's offset that stands for whole files.
	skipped   int
	outOfTime bool
	// offered counts the rows so far, those before the offset too.
	offered int
	size    int
	// maxAge is how long a cached snapshot may serve for it.
	maxAge time.Duration
}

// start says which rows are wanted.
func (r *result[Row]) start(wanted stretch, defaultLimit int) {
	r.stretch = wanted
	r.stretch.Limit = min(cmp.Or(wanted.Limit, defaultLimit), maxLimit)
}

// show says which metadata the rows hold.
func (r *result[Row]) show(wanted showing) error {
	if len(wanted.MetadataKeys) > maxKeys {
		return fmt.Errorf("metadataKeys takes at most %d keys, not %d", maxKeys, len(wanted.MetadataKeys))
	}
	r.keys = wanted.MetadataKeys
	r.found = map[string]bool{}
	return nil
}

// needed is the number of rows that fill the stretch and show whether more follow.
func (r *result[Row]) needed() int { return r.stretch.Offset + r.stretch.Limit + 1 }

// offer takes the next row, and reports whether there is room for more. It builds only a row that may be sent.
// build also says whether it had to shorten the row.
func (r *result[Row]) offer(build func() (row Row, cut bool)) bool {
	position := r.offered
	r.offered++
	if position < r.stretch.Offset {
		return true
	}
	row, cut := build()
	encoded, _ := json.Marshal(row) // our rows hold only text, booleans and finite numbers
	r.size += len(encoded) + len(",")
	if len(r.Results) == r.stretch.Limit || r.size > maxRowsBytes {
		r.Truncated = true
		r.NextOffset = r.skipped + position
		return false
	}
	r.Results = append(r.Results, row)
	r.Truncated = r.Truncated || cut
	if cut {
		r.note("a value that ends or starts with … was too long and is shortened; read gives a file's whole text, and an id works in place of a path")
	}
	return true
}

// offerAll offers a row for each item, and sets the total.
func offerAll[Item, Row any](r *result[Row], items []Item, build func(Item) (Row, bool)) {
	r.Total = new(len(items))
	for _, item := range items {
		if !r.offer(func() (Row, bool) { return build(item) }) {
			return
		}
	}
}

func (r *result[Row]) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.Notes, text) {
		r.Notes = append(r.Notes, text)
	}
}

// lacks says why results may be missing.
func (r *result[Row]) lacks(format string, args ...any) {
	r.Incomplete = true
	r.note(format, args...)
}

// accept notes an error that came with usable rows, and returns any other.
func (r *result[Row]) accept(err error) error {
	if !api.Usable(err) {
		return err
	}
	if err != nil {
		r.lacks("%v; call again, or narrow folder or where", err)
	}
	return nil
}

// warnOfTypes names the comparisons that met a value of another type.
func (r *result[Row]) warnOfTypes(sel selection.Selection) {
	r.Notes = append(r.Notes, sel.Checker.Warnings()...)
}

// finish puts the way to the rest first among the notes, and bounds them.
func (r *result[Row]) finish(notesOfSource []string) {
	for _, key := range r.keys {
		if !r.found[key] && len(r.Results) > 0 {
			r.note("no file in these results has a value for %.100q; case counts, and the metadata tool lists the keys", key)
		}
	}
	var first []string
	switch {
	case r.NextOffset > 0 && r.outOfTime:
		first = []string{fmt.Sprintf("the time ran out: repeat the call with offset %d to go on", r.NextOffset)}
	case r.NextOffset > 0:
		first = []string{fmt.Sprintf("there are more results: repeat the call with offset %d", r.NextOffset)}
	case r.stretch.Offset > 0 && len(r.Results) == 0 && !r.Incomplete && r.skipped == 0:
		first = []string{fmt.Sprintf("offset %d is past the end: the call gives %s in all", r.stretch.Offset, words.Count(r.offered, "result"))}
	}
	r.Notes = boundNotes(slices.Concat(first, r.Notes, notesOfSource))
}

func boundNotes(notes []string) []string {
	size := 0
	for i := range notes {
		notes[i], _ = clip(notes[i], maxNoteBytes)
		encoded, _ := json.Marshal(notes[i]) // text always encodes
		size += len(encoded) + len(",")
		if size > maxNotesBytes {
			return append(notes[:i], words.CountAre(len(notes)-i, "more note")+" left out; a narrower call may show the rest")
		}
	}
	return notes
}
