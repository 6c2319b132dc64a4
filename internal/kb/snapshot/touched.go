package snapshot

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"unique-cli/internal/disk"
)

// Each write to the server leaves a line in a log of the day before it is sent, and another when its
// outcome is known. A snapshot is brought up to date by asking the server about what the lines name.
// So a kill or a lost reply leaves a question, never a wrong answer, and processes need no lock.
const (
	logPrefix = "touched-"
	// mayStillLand is how long after its last sign of life a write without an outcome may take effect.
	mayStillLand = 2 * time.Minute
	keepLogsFor  = 7 * 24 * time.Hour
)

// touchKind says what a write may have changed.
type touchKind string

const (
	fileChanged   touchKind = "file"
	fileMoved     touchKind = "file-moved"
	fileDeleted   touchKind = "file-deleted"
	filesAdded    touchKind = "files-in-folder"
	folderMade    touchKind = "folder-made"
	folderRenamed touchKind = "folder-renamed"
	folderMoved   touchKind = "folder-moved"
	folderDeleted touchKind = "folder-deleted"
	unknownChange touchKind = "unknown"
)

// touch has an empty ID where the write's reply would have given it.
type touch struct {
	Kind touchKind `json:"kind"`
	ID   string    `json:"id"`
}

type logLine struct {
	touch
	At time.Time `json:"at"`
	// Write is the same in all lines of one write. Its last line is Done.
	Write string `json:"write"`
	Done  bool   `json:"done"`
}

func (c Cache) log(line logLine) error {
	line.At = time.Now()
	data, err := json.Marshal(line)
	if err != nil {
		return err
	}
	if err := disk.MakeDir(c.Dir); err != nil {
		return err
	}
	f, err := os.OpenFile(filepath.Join(c.Dir, logPrefix+line.At.UTC().Format(time.DateOnly)), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = f.Write(append(data, '\n'))
	return errors.Join(err, f.Close())
}

// logs gives the time at which each log was last written, by its path.
func (c Cache) logs() map[string]time.Time {
	logs := map[string]time.Time{}
	entries, _ := os.ReadDir(c.Dir) // no folder, no logs
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), logPrefix) {
			continue
		}
		path := filepath.Join(c.Dir, entry.Name())
		if info, err := os.Stat(path); err == nil {
			logs[path] = info.ModTime()
		}
	}
	return logs
}

// logFile is one day's log. A damaged line is nil.
type logFile struct {
	written time.Time
	// lines reads the file the first time that it is called, so that all snapshots share one reading.
	lines func() []*logLine
}

func (c Cache) openLogs() (logs []logFile) {
	for path, written := range c.logs() {
		logs = append(logs, logFile{written, sync.OnceValue(func() []*logLine { return readLog(path) })})
	}
	return logs
}

func readLog(path string) (lines []*logLine) {
	data, err := os.ReadFile(path)
	if err != nil {
		return []*logLine{nil}
	}
	for text := range strings.Lines(string(data)) {
		line := new(logLine)
		if json.Unmarshal([]byte(text), line) != nil {
			line = nil
		}
		lines = append(lines, line)
	}
	return lines
}

// touchedSince gives all that a listing made at this time may have missed.
func touchedSince(logs []logFile, listed time.Time) map[touch]bool {
	touched := map[touch]bool{}
	unfinished := map[string]touch{}
	finished := map[string]bool{}
	for _, log := range logs {
		if log.written.Add(mayStillLand).Before(listed) {
			continue
		}
		damaged := false
		for _, line := range log.lines() {
			if line == nil {
				damaged = true
				continue
			}
			// A damaged line is older than the line after it.
			damaged = damaged && !line.At.Add(mayStillLand).Before(listed)
			if line.Done {
				finished[line.Write] = true
			} else if !line.At.Add(mayStillLand).Before(listed) {
				unfinished[line.Write] = line.touch
			}
			if line.Done && line.Kind != "" && !line.At.Before(listed) {
				touched[line.touch] = true
			}
		}
		if damaged {
			touched[touch{Kind: unknownChange}] = true
		}
	}
	for write, t := range unfinished {
		if !finished[write] {
			touched[t] = true
		}
	}
	return touched
}

// dropOldLogs first outdates the snapshots that would still need them.
func (c Cache) dropOldLogs() {
	for path, written := range c.logs() {
		if time.Since(written) < keepLogsFor {
			continue
		}
		if needed := written.Add(mayStillLand); c.markTime(changedMark).After(needed) || c.mark(changedMark, needed) == nil {
			_ = os.Remove(path) // at worst it takes up room
		}
	}
}
