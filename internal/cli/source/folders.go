package source

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"unique-cli/internal/config"
	"unique-cli/internal/disk"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/local/mirror"
)

// below gives a path in one of our folders, or "" on a machine that has none.
func below(dir func() (string, error), parts ...string) string {
	top, err := dir()
	if err != nil {
		return ""
	}
	return filepath.Join(append([]string{top}, parts...)...)
}

func identity(s config.Settings) string { return disk.Name(s.Base, s.CompanyID, s.UserID) }

// SnapshotsDir holds the caches of all servers and users.
func SnapshotsDir() string { return below(disk.CacheDir, "snapshots") }

func cacheFor(s config.Settings) snapshot.Cache {
	return snapshot.Cache{Dir: below(disk.CacheDir, "snapshots", identity(s)), SpareMark: below(disk.StateDir, "cache-outdated", identity(s))}
}

// usableCache keeps nothing if there is no snapshot to read and no way to write one.
func usableCache(s config.Settings) snapshot.Cache {
	cache := cacheFor(s)
	err := CheckCache(s)
	switch {
	case err == nil || len(cache.List()) > 0:
		return cache
	case expectsCache():
		return snapshot.Cache{Unusable: err}
	}
	return snapshot.Cache{}
}

// expectsCache is false for an account without a home, such as a service's, which should not be warned at every run.
func expectsCache() bool {
	_, err := os.Lstat(below(disk.CacheDir, ".."))
	return err == nil || os.Getenv("XDG_CACHE_HOME") != ""
}

// CheckCache says why snapshots cannot be written, if they cannot.
func CheckCache(s config.Settings) error {
	top, err := disk.CacheDir()
	switch {
	case err != nil:
		return errors.New("there is no cache folder, so each command lists the files again; set HOME or XDG_CACHE_HOME")
	case !disk.CanWrite(cacheFor(s).Dir):
		return fmt.Errorf("%s is not a folder that can be written to, so each command lists the files again; repair it, or set XDG_CACHE_HOME", top)
	}
	return nil
}

func demoJournalDir() string { return below(disk.StateDir, "journal", "demo") }

func demoSyncDir() string { return below(disk.StateDir, "sync", "demo") }

func mirrorSyncDir(dir string) string {
	resolved, _ := localfiles.RealPath(dir) // opening the directory reports a bad one
	return below(disk.StateDir, "sync", disk.Name(resolved))
}

// HistoryFile is kept apart for each task's scope, since other lines may name what is outside it.
func (o *Opener) HistoryFile() string {
	return below(disk.StateDir, o.Scope.Name(), "history")
}

// ResetDemo drops every change to the sample, with its journals and the records of its syncs.
func (o *Opener) ResetDemo(ctx context.Context) error {
	store, err := o.openDemo(ctx)
	if err != nil {
		return err
	}
	defer store.Close()
	if err := store.ResetDemo(ctx); err != nil {
		return err
	}
	return errors.Join(os.RemoveAll(demoJournalDir()), os.RemoveAll(demoSyncDir()))
}

// JournalDirs adds the folders in which an earlier release kept this scope's journals.
func (o *Opener) JournalDirs() []string {
	dirs := []string{o.keeper.session.JournalDir}
	for _, name := range o.Scope.FormerNames() {
		dirs = append(dirs, below(disk.StateDir, "journal", identity(o.keeper.session.Settings), name))
	}
	return dirs
}

// CacheDir is where this source's cache is. The sample has none.
func (o *Opener) CacheDir() (string, error) {
	top, err := disk.CacheDir()
	switch {
	case err != nil || o.demo:
		return "", err
	case o.localDir != "":
		index, _, err := mirror.IndexDir(top, localfiles.ExpandHome(o.localDir))
		return index, err
	}
	settings, err := o.LoadSettings()
	return cacheFor(settings).Dir, err
}
