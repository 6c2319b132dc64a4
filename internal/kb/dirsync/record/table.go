package record

import (
	"maps"
	"slices"
	"sync"
)

// table holds the entries of a record or of a draft, by path.
type table struct {
	// mu also guards the changing fields of the type that embeds the table.
	mu      sync.Mutex
	entries map[string]Entry
}

// Entries lists all that is known, in no order.
func (t *table) Entries() []Entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.AppendSeq(make([]Entry, 0, len(t.entries)), maps.Values(t.entries))
}

// Get gives an entry with only its path set if nothing is known.
func (t *table) Get(path string) Entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	entry := t.entries[path]
	entry.Path = path
	return entry
}
