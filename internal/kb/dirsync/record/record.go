// Package record remembers what a directory and a folder held when they were last in step.
//
// A record is a file of JSON lines: a header, then one Entry on each line. A run adds a line
// for each thing that it learns, and a later line replaces an earlier one of the same path.
// So a kill loses at most the line that was being written.
package record

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"unique-cli/internal/disk"
)

const (
	version   = 1
	extension = ".jsonl"
)

// Pair is a directory and a folder, each by its absolute path.
type Pair struct {
	Directory string `json:"directory"`
	Folder    string `json:"folder"`
	// FolderID is what the record belongs to. It is "" for a folder that is yet to be made,
	// and in a record of an earlier release, which went by the path.
	FolderID string `json:"folderId,omitempty"`
}

// Name is short, and differs from pair to pair. It goes by the paths, so it is known before the folder exists.
func (p Pair) Name() string { return disk.Name(p.Directory, p.Folder) }

func (p Pair) pathIn(dir string) string {
	return filepath.Join(dir, disk.Name(p.Directory, cmp.Or(p.FolderID, p.Folder))+extension)
}

type header struct {
	Version int `json:"version"`
	Pair
	// HasRun is set once a run has come to its end.
	HasRun bool `json:"hasRun"`
}

// Record may be used from several goroutines.
type Record struct {
	// FindFolder must be set if the pair has no FolderID. It gives "" until the folder
	// has been made, and so long the changes stay in memory.
	FindFolder func() (id string, err error)

	path string
	// locks is nil for a record that is only read.
	locks map[string]*flock.Flock

	table
	header header
	// log is open from the first change on.
	log *os.File
}

// Read gives a record whose changes stay in memory, for a dry run.
func Read(dir string, pair Pair) (*Record, error) {
	if pair.FolderID == "" {
		return blank(pair.pathIn(dir), pair), nil
	}
	return load(pair.pathIn(dir), pair)
}

func blank(path string, pair Pair) *Record {
	return &Record{path: path, header: header{Version: version, Pair: pair}, table: table{entries: map[string]Entry{}}}
}

func load(path string, pair Pair) (*Record, error) {
	r := blank(path, pair)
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
	r.header.Pair = pair // the folder may have been renamed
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
		setEntry(r.entries, entry)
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
	// The lock by path also keeps out a run that has yet to make the folder, and one of an earlier release.
	held := blank(filepath.Join(dir, pair.Name()+extension), pair)
	held.locks = map[string]*flock.Flock{}
	for _, path := range []string{held.path, pair.pathIn(dir)} {
		if err := held.lock(path); err != nil {
			return nil, errors.Join(err, held.Close())
		}
	}
	r, err := Read(dir, pair)
	if err != nil {
		return nil, errors.Join(err, held.Close())
	}
	r.locks = held.locks
	return r, nil
}

// lock keeps other runs from the record at a path.
func (r *Record) lock(path string) error {
	if r.locks == nil || r.locks[path] != nil {
		return nil
	}
	lock := flock.New(strings.TrimSuffix(path, extension) + ".lock")
	locked, err := lock.TryLock()
	if err != nil {
		return fmt.Errorf("the record of this sync cannot be locked: %w", err)
	}
	if !locked {
		return fmt.Errorf("nothing was done: another sync of %s and %s is still running", r.header.Directory, r.header.Folder)
	}
	r.locks[path] = lock
	return nil
}

// Close leaves one line for each path, and lets the next run in.
func (r *Record) Close() (err error) {
	if r.log != nil {
		err = errors.Join(r.log.Close(), r.rewrite())
	}
	for _, lock := range r.locks {
		err = errors.Join(err, lock.Unlock())
	}
	return err
}

// HasRun reports whether a run of this pair has ever come to its end.
func (r *Record) HasRun() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.header.HasRun
}

// MarkRun notes that this run has come to its end. Close writes that down.
func (r *Record) MarkRun() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.header.HasRun {
		return nil
	}
	r.header.HasRun = true
	return r.openLog()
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
	setEntry(r.entries, entry)
	return nil
}

// Forget drops the entry of a path.
func (r *Record) Forget(path string) error { return r.Put(Entry{Path: path}) }

func setEntry(entries map[string]Entry, entry Entry) {
	if entry == (Entry{Path: entry.Path}) {
		delete(entries, entry.Path)
	} else {
		entries[entry.Path] = entry
	}
}

// openLog writes the file anew first, so that no line is added behind half of one.
func (r *Record) openLog() (err error) {
	if r.log != nil || r.locks == nil {
		return nil
	}
	if r.header.FolderID == "" {
		if r.header.FolderID, err = r.FindFolder(); err != nil || r.header.FolderID == "" {
			return err
		}
		r.path = r.header.pathIn(filepath.Dir(r.path))
	}
	if err := r.lock(r.path); err != nil {
		return err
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
