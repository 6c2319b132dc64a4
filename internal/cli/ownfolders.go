package cli

import (
	"path/filepath"

	"unique-cli/internal/config"
	"unique-cli/internal/disk"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/snapshot"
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

func snapshotsDir() string { return below(disk.CacheDir, "snapshots") }

func cacheFor(s config.Settings) snapshot.Cache {
	return snapshot.Cache{Dir: below(disk.CacheDir, "snapshots", identity(s))}
}

// usableCache is the zero Cache, which keeps nothing, if there is no snapshot to read and no way to write one.
func usableCache(s config.Settings) snapshot.Cache {
	cache := cacheFor(s)
	if cache.Dir == "" || (!disk.CanWrite(cache.Dir) && len(cache.List()) == 0) {
		return snapshot.Cache{}
	}
	return cache
}

func demoJournalDir() string { return below(disk.StateDir, "journal", "demo") }

func demoSyncDir() string { return below(disk.StateDir, "sync", "demo") }

func mirrorSyncDir(dir string) string {
	resolved, _ := localfiles.RealPath(dir) // opening the directory reports a bad one
	return below(disk.StateDir, "sync", disk.Name(resolved))
}
