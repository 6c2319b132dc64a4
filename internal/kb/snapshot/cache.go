package snapshot

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"unique-cli/internal/disk"
)

const (
	extension       = ".snapshot"
	changedMark     = "changed"
	movedMark       = "moved"
	folderMovedMark = "folder-moved"
	// pathLag is how long we allow for folderIdPath to follow a move.
	pathLag = time.Hour
)

// Cache is the folder of snapshots for one server, company and user. The zero
// Cache keeps nothing.
type Cache struct {
	Dir string
	// Scope names a task's scope, or is "". Each has snapshots of its own, but a change bears on them all.
	Scope string
	// SpareMark is a file outside Dir. It outdates the snapshots when nothing can be written to Dir.
	SpareMark string
	// Unusable is set, and Dir is not, if snapshots should be kept and cannot be. Save gives it.
	Unusable error
}

func (c Cache) contentDir() string { return filepath.Join(c.Dir, c.Scope) }

// Stored describes a snapshot on disk.
type Stored struct {
	Header
	Bytes int64
	// Stale is set after a change that the snapshot cannot be brought up to date with.
	Stale bool
	path  string
	// touched is what our own writes may have changed between Revised and checked.
	touched func() map[touch]bool
	checked time.Time
}

// Touched counts the files and folders that our own writes may have changed since. Revise asks about them.
func (s Stored) Touched() int { return len(s.touched()) }

// Age is the time since the crawl began.
func (s Stored) Age() time.Duration { return time.Since(s.Taken) }

// Open reads the snapshot's columns.
func (s Stored) Open(need Need) (*Snapshot, error) {
	snap, err := read(s.path, need)
	if err != nil {
		return nil, err
	}
	// Another process may have put a snapshot in its place that lacks more of our changes.
	if snap.Revised.Before(s.Revised) {
		return nil, errNeedsCrawl
	}
	snap.touched = s.touched()
	snap.checked = s.checked
	return snap, nil
}

// List gives the snapshots, newest first.
func (c Cache) List() []Stored {
	all := c.describeAll()
	now := time.Now()
	logs := c.openLogs()
	changed := c.markTime(changedMark)
	spare := timeIn(c.SpareMark)
	// Our own writes cannot be logged in such a folder, so its snapshots may lack any of them.
	isReadOnly := len(all) > 0 && !disk.CanWrite(c.Dir)
	for i, stored := range all {
		all[i].checked = now
		all[i].touched = sync.OnceValue(func() map[touch]bool { return touchedSince(logs, stored.Revised) })
		all[i].Stale = isReadOnly || !stored.Revised.After(changed) || !stored.Revised.After(spare) || stored.Revised.After(now)
	}
	slices.SortFunc(all, func(a, b Stored) int { return b.Taken.Compare(a.Taken) })
	return all
}

// describeAll passes over damaged snapshots, which the next crawl replaces.
func (c Cache) describeAll() (all []Stored) {
	if c.Dir == "" {
		return nil
	}
	entries, _ := os.ReadDir(c.contentDir()) // no folder, no snapshots
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), extension) {
			continue
		}
		if stored, err := describe(filepath.Join(c.contentDir(), entry.Name())); err == nil {
			all = append(all, stored)
		}
	}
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

// Save stores a snapshot that lacks no file, and removes the older ones that it makes needless.
// One with half of its names leaves a whole one in place, for --offline.
func (c Cache) Save(s *Snapshot) error {
	if c.Dir == "" {
		return c.Unusable
	}
	name := disk.Name(s.Folder(0).ID)
	if s.HalfNamed {
		name += "-half"
	}
	path := filepath.Join(c.contentDir(), name+extension)
	if there, err := describe(path); err == nil && there.Taken.After(s.Taken) && there.Age() >= 0 {
		return nil // a newer crawl has ended meanwhile
	}
	if err := disk.Write(path, s.writeTo); err != nil {
		return err
	}
	for _, old := range c.describeAll() {
		isCovered := len(old.Root) >= len(s.Root) && slices.Equal(old.Root[:len(s.Root)], s.Root)
		if !s.HalfNamed && isCovered && old.path != path && !old.Taken.After(s.Taken) {
			_ = os.Remove(old.path) // at worst it takes up room
		}
	}
	c.dropOldLogs()
	return nil
}

// MarkStale outdates every snapshot so far, also one that another process is still taking. They stay for --offline,
// unless no mark can be written anywhere: a full disk still lets us delete them.
func (c Cache) MarkStale() error {
	if c.Dir == "" {
		return nil
	}
	now := time.Now()
	err := c.mark(changedMark, now)
	if err == nil || (c.SpareMark != "" && writeTime(c.SpareMark, now) == nil) {
		return nil
	}
	if c.removeSnapshots() != nil {
		return err
	}
	return nil
}

// removeSnapshots removes those of every scope.
func (c Cache) removeSnapshots() error {
	return fs.WalkDir(os.DirFS(c.Dir), ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, extension) {
			return err
		}
		return os.Remove(filepath.Join(c.Dir, path))
	})
}

// RecentMove reports whether folderIdPath may still lag behind one of our moves.
func (c Cache) RecentMove() bool { return time.Since(c.markTime(movedMark)) < pathLag }

// RecentFolderMove is RecentMove for folders alone. A moved file is placed by its owner, but nothing corrects the chain of a moved folder.
func (c Cache) RecentFolderMove() bool { return time.Since(c.markTime(folderMovedMark)) < pathLag }

// markMove spares the disk a write for each of many files.
func (c Cache) markMove(name string) error {
	if age := time.Since(c.markTime(name)); age >= 0 && age < time.Minute {
		return nil
	}
	return c.mark(name, time.Now())
}

func (c Cache) mark(name string, at time.Time) error {
	return writeTime(filepath.Join(c.Dir, name), at)
}

func writeTime(path string, at time.Time) error {
	return disk.WriteBytes(path, []byte(at.Format(time.RFC3339Nano)))
}

func (c Cache) markTime(name string) time.Time {
	if c.Dir == "" {
		return time.Time{}
	}
	return timeIn(filepath.Join(c.Dir, name))
}

// timeIn gives the zero time for a mark that was never written.
func timeIn(path string) time.Time {
	data, _ := os.ReadFile(path)
	at, err := time.Parse(time.RFC3339Nano, string(data))
	if err != nil {
		if info, err := os.Stat(path); err == nil {
			return info.ModTime() // damaged, so go by the coarser clock of the disk
		}
	}
	return at
}
