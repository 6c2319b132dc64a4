// Package manifest keeps the lists of citations in an agent's workspace. The platform
// reads them to turn [sourceN] and [filesourceN] in an answer into footnotes.
package manifest

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"unique-cli/internal/disk/localfiles"

	"github.com/gofrs/flock"
)

const (
	folder = ".unique"
	// maxSize is far more than the searches of one turn can write.
	maxSize = 1 << 30
	// lockRetry is short, since a process holds the lock only to count and append.
	lockRetry = 5 * time.Millisecond
)

// Manifests are the lists in the current directory.
type Manifests struct {
	// DryRun gives the numbers that entries would get, and touches no file.
	DryRun bool
}

// extend shows each JSON object in a manifest to visit, then appends what added gives.
// No other process, ours or the official CLI, writes in between.
func extend[Entry any](ctx context.Context, m Manifests, name string, visit func(object []byte), added func() []Entry) error {
	path := filepath.Join(folder, name+".jsonl")
	lockPath := filepath.Join(folder, name+".lock")
	err := checkPaths(path, lockPath)
	switch {
	case err != nil:
	case m.DryRun:
		_, err = scan(path, visit)
		added()
	default:
		err = locked(ctx, lockPath, func() error {
			lineIsOpen, err := scan(path, visit)
			if err != nil {
				return err
			}
			return appendEntries(path, lineIsOpen, added())
		})
	}
	if err != nil {
		return fmt.Errorf("the citations cannot be recorded: %w", err)
	}
	return nil
}

// checkPaths refuses a link, which would send the text of documents elsewhere, and a pipe, which would keep us waiting.
func checkPaths(files ...string) error {
	for _, path := range append([]string{folder}, files...) {
		info, err := os.Lstat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return err
		case localfiles.TypeOf(info) == fs.ModeSymlink:
			return fmt.Errorf("%s is a symbolic link", path)
		case path == folder && !info.IsDir():
			return fmt.Errorf("%s is not a folder", path)
		case path != folder && !localfiles.TypeOf(info).IsRegular():
			return fmt.Errorf("%s is not a regular file", path)
		case info.Size() > maxSize:
			return fmt.Errorf("%s is larger than 1 GB: empty it", path)
		}
	}
	return nil
}

func locked(ctx context.Context, lockPath string, work func() error) error {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	lock := flock.New(lockPath, flock.SetFlag(os.O_CREATE|os.O_RDWR|noFollow), flock.SetPermissions(0o600))
	if _, err := lock.TryLockContext(ctx, lockRetry); err != nil {
		return err
	}
	defer func() { _ = lock.Unlock() }() // the end of the process frees it in any case
	return work()
}

// scan skips the lines that are not JSON objects, as the platform does. It reports whether the last line lacks its newline.
func scan(path string, visit func(object []byte)) (lineIsOpen bool, err error) {
	file, err := os.OpenFile(path, os.O_RDONLY|noFollow, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	defer func() { _ = file.Close() }() // it was only read
	reader := bufio.NewReader(file)
	if start, _ := reader.Peek(2); string(start) == "\xff\xfe" || string(start) == "\xfe\xff" {
		return false, fmt.Errorf("%s is UTF-16, and must be UTF-8: empty it", path)
	}
	for {
		line, err := reader.ReadBytes('\n')
		// The official CLI also ends a line at a lone CR.
		for part := range bytes.SplitSeq(line, []byte("\r")) {
			if bytes.HasPrefix(bytes.TrimSpace(part), []byte("{")) && json.Valid(part) {
				visit(part)
			}
		}
		if errors.Is(err, io.EOF) {
			return len(line) > 0, nil
		} else if err != nil {
			return false, err
		}
	}
}

// appendEntries adds all the entries, or none.
func appendEntries[Entry any](path string, lineIsOpen bool, entries []Entry) error {
	if len(entries) == 0 {
		return nil
	}
	var lines strings.Builder
	if lineIsOpen {
		lines.WriteByte('\n')
	}
	encoder := json.NewEncoder(&lines)
	encoder.SetEscapeHTML(false)
	for _, entry := range entries {
		if err := encoder.Encode(entry); err != nil {
			return err
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND|noFollow, 0o600)
	if err != nil {
		return err
	}
	before, err := file.Stat()
	if err != nil {
		return errors.Join(err, file.Close())
	}
	if _, err := file.WriteString(safeForPython(lines.String())); err != nil {
		return errors.Join(err, file.Close(), os.Truncate(path, before.Size()))
	}
	return file.Close()
}

// safeForPython spells out the characters at which Python's splitlines would cut an entry in two,
// which would shift every later number. It also replaces bytes that would make the whole file unreadable there.
func safeForPython(lines string) string {
	lineBreaks := strings.NewReplacer("\u0085", `\u0085`, "\u2028", `\u2028`, "\u2029", `\u2029`)
	return lineBreaks.Replace(strings.ToValidUTF8(lines, "\uFFFD"))
}
