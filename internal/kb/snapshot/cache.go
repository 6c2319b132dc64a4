package snapshot

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/disk"
)

const (
	extension   = ".snapshot"
	changedMark = "changed"
	movedMark   = "moved"
	// pathLag is how long we allow for folderIdPath to follow a move.
	pathLag = time.Hour
)

// Cache is the folder of snapshots for one server, company and user. The zero
// Cache keeps nothing.
type Cache struct {
	Dir string
	// Scope names a task's scope, or is "". Each has snapshots of its own, but a change outdates them all.
	Scope string
}

func (c Cache) contentDir() string { return filepath.Join(c.Dir, c.Scope) }

// Stored describes a snapshot on disk.
type Stored struct {
	Header
	Bytes int64
	// Stale is set when a change is known to have come after the crawl began.
	Stale bool
	path  string
}

// Open reads the snapshot's columns.
func (s Stored) Open(need Need) (*Snapshot, error) { return read(s.path, need) }

// List gives the snapshots, newest first. It passes over damaged ones, which
// the next crawl replaces.
func (c Cache) List() []Stored {
	if c.Dir == "" {
		return nil
	}
	entries, _ := os.ReadDir(c.contentDir()) // no folder, no snapshots
	changed := c.markTime(changedMark)
	var all []Stored
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), extension) {
			continue
		}
		if stored, err := describe(filepath.Join(c.contentDir(), entry.Name())); err == nil {
			stored.Stale = !stored.Taken.After(changed)
			all = append(all, stored)
		}
	}
	slices.SortFunc(all, func(a, b Stored) int { return b.Taken.Compare(a.Taken) })
	return all
}

func describe(path string) (Stored, error) {
	f, err := os.Open(path)
	if err != nil {
		return Stored{}, err
	}
	defer f.Close()
	table, size, err := readContents(f)
	for _, length := range table.Lengths {
		size += length
	}
	return Stored{Header: table.Header, Bytes: size, path: path}, err
}

// Save stores a whole snapshot, and removes the older ones that it covers.
func (c Cache) Save(s *Snapshot) error {
	if c.Dir == "" {
		return nil
	}
	if err := disk.Write(filepath.Join(c.contentDir(), disk.Name(s.Folder(0).ID)+extension), s.writeTo); err != nil {
		return err
	}
	for _, old := range c.List() {
		if old.Taken.Before(s.Taken) && len(old.Root) > len(s.Root) && slices.Equal(old.Root[:len(s.Root)], s.Root) {
			_ = os.Remove(old.path) // at worst it takes up room
		}
	}
	return nil
}

// MarkStale outdates every snapshot begun so far, also one that another process
// is still crawling. They stay for --offline.
func (c Cache) MarkStale() error { return c.mark(changedMark) }

// MarkMove notes a move, after which folderIdPath is wrong for a while.
func (c Cache) MarkMove() error { return c.mark(movedMark) }

// RecentMove reports whether folderIdPath may still lag behind one of our moves.
func (c Cache) RecentMove() bool { return time.Since(c.markTime(movedMark)) < pathLag }

func (c Cache) mark(name string) error {
	if c.Dir == "" {
		return nil
	}
	return disk.WriteBytes(filepath.Join(c.Dir, name), []byte(time.Now().Format(time.RFC3339Nano)))
}

func (c Cache) markTime(name string) time.Time {
	if c.Dir == "" {
		return time.Time{}
	}
	path := filepath.Join(c.Dir, name)
	data, _ := os.ReadFile(path)
	at, err := time.Parse(time.RFC3339Nano, string(data))
	if err != nil {
		if info, err := os.Stat(path); err == nil {
			return info.ModTime() // damaged, so go by the coarser clock of the disk
		}
	}
	return at
}
