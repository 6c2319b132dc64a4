package record

import (
	"bufio"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// Other is a record on disk that a pair might take over.
type Other struct {
	Pair
	Path    string
	written time.Time
}

// Share is how much of another record is taken over.
type Share int

// The shares, from the least to the most.
const (
	// OnlyThatItRan takes no entry, so every file that differs is a conflict.
	OnlyThatItRan Share = iota
	// NoRightToDelete takes the entries, but no file counts as put there by a run.
	NoRightToDelete
	Whole
)

// Others lists the records in these folders, the oldest first. One without a folder id is
// left out if it is older than r, since the run that wrote r has already considered it.
func (r *Record) Others(dirs []string) (others []Other, err error) {
	var ownTime time.Time
	if info, err := os.Stat(r.path); err == nil {
		ownTime = info.ModTime()
	}
	for _, dir := range dirs {
		files, _ := os.ReadDir(dir) // a dry run has not made the folder
		for _, file := range files {
			path := filepath.Join(dir, file.Name())
			if filepath.Ext(path) != extension || path == r.path {
				continue
			}
			other, err := readHeader(path)
			if err != nil && file.Name() == r.header.Name()+extension {
				_, err = load(path, Pair{})
				return nil, err
			}
			if err == nil && (other.FolderID != "" || !other.written.Before(ownTime)) {
				others = append(others, other)
			}
		}
	}
	slices.SortStableFunc(others, func(a, b Other) int { return a.written.Compare(b.written) })
	return others, nil
}

func readHeader(path string) (Other, error) {
	f, err := os.Open(path)
	if err != nil {
		return Other{}, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return Other{}, err
	}
	var h header
	err = readLine(bufio.NewReader(f), &h)
	return Other{Pair: h.Pair, Path: path, written: info.ModTime()}, err
}

// Read gives the record, to look at.
func (o Other) Read() (*Record, error) { return load(o.Path, o.Pair) }

// Take adds another record's entries, which replace those of the same path. It is for the time
// before the first Put, and Save must follow.
func (r *Record) Take(other Other, share Share) error {
	if err := r.lock(other.Path); err != nil {
		return err
	}
	old, err := other.Read()
	if err != nil {
		return err
	}
	r.header.HasRun = r.header.HasRun || old.header.HasRun || share == OnlyThatItRan
	if share == OnlyThatItRan {
		return nil
	}
	for _, entry := range old.entries {
		if share == NoRightToDelete {
			entry.Up, entry.Down = Direction{}, Direction{}
		}
		setEntry(r.entries, entry)
	}
	return nil
}

// Save writes down what Take has added, and only then retires the records that have moved here.
func (r *Record) Save(moved []Other) error {
	if err := r.openLog(); err != nil || r.locks == nil {
		return err
	}
	for _, other := range moved {
		var err error
		if other.Directory == r.header.Directory {
			err = os.Remove(other.Path)
		} else {
			// Should that directory come back, its run must not count as a first one, which replaces files.
			stub := blank(other.Path, other.Pair)
			stub.header.HasRun = true
			err = stub.rewrite()
		}
		if err != nil {
			return err
		}
	}
	return nil
}
