package record

import (
	"maps"
	"time"
)

// saveEvery is how much of a long comparison a kill can lose.
const saveEvery = 250 * time.Millisecond

// Draft is a copy of a record in memory that lists the edits made to it. It may be used from several goroutines.
type Draft struct {
	hasRun bool

	table
	edits []Entry
}

// NewDraft starts from these entries.
func NewDraft(hasRun bool, entries []Entry) *Draft {
	d := &Draft{hasRun: hasRun, table: table{entries: make(map[string]Entry, len(entries))}}
	for _, entry := range entries {
		d.entries[entry.Path] = entry
	}
	return d
}

// Draft gives a copy of the record as it is now.
func (r *Record) Draft() *Draft {
	r.mu.Lock()
	defer r.mu.Unlock()
	return &Draft{hasRun: r.header.HasRun, table: table{entries: maps.Clone(r.entries)}}
}

// HasRun reports whether a run of this pair has ever come to its end.
func (d *Draft) HasRun() bool { return d.hasRun }

// Put replaces the entry of a path. If that changes nothing, it is no edit.
func (d *Draft) Put(entry Entry) {
	if d.Get(entry.Path) == entry {
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	setEntry(d.entries, entry)
	d.edits = append(d.edits, entry)
}

// Forget drops the entry of a path. As an edit, that is an entry with only its path.
func (d *Draft) Forget(path string) { d.Put(Entry{Path: path}) }

// TakeEdits gives the edits since the last call, in their order.
func (d *Draft) TakeEdits() []Entry {
	d.mu.Lock()
	defer d.mu.Unlock()
	edits := d.edits
	d.edits = nil
	return edits
}

// Apply puts each edit, and stops at the first that fails.
func (r *Record) Apply(edits []Entry) error {
	for _, entry := range edits {
		if err := r.Put(entry); err != nil {
			return err
		}
	}
	return nil
}

// Follow applies a draft's edits as they come, so that a kill during a long
// comparison loses little. The function that it gives applies the rest, and ends that.
func (r *Record) Follow(d *Draft) (stop func() error) {
	stopped := make(chan struct{})
	result := make(chan error, 1)
	go func() {
		var err error
		for isLast := false; err == nil && !isLast; {
			select {
			case <-stopped:
				isLast = true
			case <-time.After(saveEvery):
			}
			err = r.Apply(d.TakeEdits())
		}
		result <- err
	}()
	return func() error {
		close(stopped)
		return <-result
	}
}
