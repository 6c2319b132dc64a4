// Package record remembers what a directory and a folder held when they were last in step.
//
// A record is a file of JSON lines: a header, then one Entry on each line. A run adds a line
// for each thing that it learns, and a later line replaces an earlier one of the same path.
// So a kill loses at most the line that was being written.
package record

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/gofrs/flock"

	"unique-cli/internal/disk"
)

const version = 1

// Pair is a directory and a folder, each by its absolute path.
type Pair struct {
	Directory string `json:"directory"`
	Folder    string `json:"folder"`
}

// Name is short, and differs from pair to pair.
func (p Pair) Name() string { return disk.Name(p.Directory, p.Folder) }

type header struct {
	Version int `json:"version"`
	Pair
	// HasRun is set once a run has ended without a failure.
	HasRun bool `json:"hasRun"`
}

// Record may be used from several goroutines.
type Record struct {
	path string
	// lock is nil for a record that is only read.
	lock *flock.Flock

	mu      sync.Mutex
	header  header
	entries map[string]Entry
	// log is open from the first change on.
	log *os.File
}

// Read gives a record whose changes stay in memory, for a dry run.
func Read(dir string, pair Pair) (*Record, error) {
	r := &Record{path: filepath.Join(dir, pair.Name()+".jsonl"), header: header{Version: version, Pair: pair}, entries: map[string]Entry{}}
	f, err := os.Open(r.path)
	if errors.Is(err, fs.ErrNotExist) {
		return r, nil
	}
	if err != nil {
		return nil, err
	}
	defer f.Close()
	lines := bufio.NewReader(f)
	err = readLine(lines, &r.header)
	if r.header.Version > version {
		return nil, fmt.Errorf("%s has format version %d: it needs a newer unique-cli", r.path, r.header.Version)
	}
	if err == nil {
		err = r.readEntries(lines)
	}
	if err != nil {
		return nil, fmt.Errorf("the record %s is damaged (%w): delete it, and the next run compares every file", r.path, err)
	}
	return r, nil
}

func (r *Record) readEntries(lines *bufio.Reader) error {
	for {
		var entry Entry
		err := readLine(lines, &entry)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		r.remember(entry)
	}
}

// readLine gives io.EOF also for a last line without its end, which a kill has cut short.
func readLine[T header | Entry](lines *bufio.Reader, value *T) error {
	line, err := lines.ReadBytes('\n')
	if err != nil {
		return err
	}
	return json.Unmarshal(line, value)
}

// Open gives a record to change, and keeps other runs of the pair out until Close.
func Open(dir string, pair Pair) (*Record, error) {
	if err := disk.MakeDir(dir); err != nil {
		return nil, fmt.Errorf("the record of this sync cannot be kept: %w", err)
	}
	lock := flock.New(filepath.Join(dir, pair.Name()+".lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("the record of this sync cannot be locked: %w", err)
	}
	if !locked {
		return nil, fmt.Errorf("nothing was done: another sync of %s and %s is still running", pair.Directory, pair.Folder)
	}
	r, err := Read(dir, pair)
	if err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	r.lock = lock
	return r, nil
}

// Close leaves one line for each path, and lets the next run in.
func (r *Record) Close() (err error) {
	if r.lock == nil {
		return nil
	}
	if r.log != nil {
		err = errors.Join(r.log.Close(), r.rewrite())
	}
	return errors.Join(err, r.lock.Unlock())
}

// HasRun reports whether a run of this pair has ever ended without a failure.
func (r *Record) HasRun() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.header.HasRun
}

// MarkRun notes that this run has ended without a failure. Close writes that down.
func (r *Record) MarkRun() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.header.HasRun {
		return nil
	}
	r.header.HasRun = true
	return r.openLog()
}

// Entries lists all that is known, in no order.
func (r *Record) Entries() []Entry {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Collect(maps.Values(r.entries))
}

// Get gives an entry with only its path set if nothing is known.
func (r *Record) Get(path string) Entry {
	r.mu.Lock()
	defer r.mu.Unlock()
	entry := r.entries[path]
	entry.Path = path
	return entry
}

// Put replaces the entry of a path. When it returns, the entry would survive a kill.
func (r *Record) Put(entry Entry) error {
	if r.Get(entry.Path) == entry {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	err := r.openLog()
	if err == nil && r.log != nil {
		err = json.NewEncoder(r.log).Encode(entry)
	}
	if err != nil {
		return fmt.Errorf("the record of this sync cannot be written: %w", err)
	}
	r.remember(entry)
	return nil
}

// Forget drops the entry of a path.
func (r *Record) Forget(path string) error { return r.Put(Entry{Path: path}) }

func (r *Record) remember(entry Entry) {
	if entry == (Entry{Path: entry.Path}) {
		delete(r.entries, entry.Path)
	} else {
		r.entries[entry.Path] = entry
	}
}

// openLog writes the file anew first, so that no line is added behind half of one.
func (r *Record) openLog() (err error) {
	if r.log != nil || r.lock == nil {
		return nil
	}
	if err := r.rewrite(); err != nil {
		return err
	}
	r.log, err = os.OpenFile(r.path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

func (r *Record) rewrite() error {
	return disk.Write(r.path, func(w io.Writer) error {
		buffer := bufio.NewWriter(w)
		encoder := json.NewEncoder(buffer)
		if err := encoder.Encode(r.header); err != nil {
			return err
		}
		for _, path := range slices.Sorted(maps.Keys(r.entries)) {
			if err := encoder.Encode(r.entries[path]); err != nil {
				return err
			}
		}
		return buffer.Flush()
	})
}
