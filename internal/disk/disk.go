// Package disk knows where our files live, and writes them privately and atomically.
package disk

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const temporaryPattern = ".tmp-*"

// CacheDir holds what can be rebuilt.
func CacheDir() (string, error) { return xdg("XDG_CACHE_HOME", ".cache") }

// ConfigDir holds the profiles.
func ConfigDir() (string, error) { return xdg("XDG_CONFIG_HOME", ".config") }

// StateDir holds history, journals and the sample knowledge base.
func StateDir() (string, error) { return xdg("XDG_STATE_HOME", ".local/state") }

func xdg(variable, belowHome string) (string, error) {
	// The XDG specification says to ignore a relative path.
	if dir := os.Getenv(variable); filepath.IsAbs(dir) {
		return filepath.Join(dir, "unique-cli"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("no folder to keep files in (%w): set HOME or %s", err, variable)
	}
	return filepath.Join(home, belowHome, "unique-cli"), nil
}

// Name turns any identity into a short name that is safe on every file system.
func Name(parts ...string) string {
	const keptBytes = 12 // 96 bits make a collision too unlikely to matter
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:keptBytes])
}

// MakeDir creates a private folder and its parents.
func MakeDir(dir string) error { return os.MkdirAll(dir, 0o700) }

// CanWrite reports whether files can be kept in dir, which need not exist yet.
func CanWrite(dir string) bool {
	info, err := os.Stat(dir)
	if parent := filepath.Dir(dir); errors.Is(err, fs.ErrNotExist) && parent != dir {
		return CanWrite(parent)
	}
	return err == nil && info.IsDir() && mayCreateIn(dir)
}

// Write replaces the file at path with what fill writes. A reader sees the old
// file or the whole new one, also after a crash.
func Write(path string, fill func(io.Writer) error) error {
	dir := filepath.Dir(path)
	if err := MakeDir(dir); err != nil {
		return err
	}
	f, err := os.CreateTemp(dir, temporaryPattern)
	if err != nil {
		return err
	}
	if err = fill(f); err == nil {
		err = f.Sync()
	}
	err = errors.Join(err, f.Close())
	if err == nil {
		err = Replace(path, func() error { return os.Rename(f.Name(), path) })
	}
	if err != nil {
		_ = os.Remove(f.Name())
		return err
	}
	return syncDir(dir)
}

// WriteBytes is Write for data that is already in memory.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func syncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // Windows cannot flush a directory
	}
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(d.Sync(), d.Close())
}
