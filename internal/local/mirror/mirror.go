// Package mirror shows a directory as a read-only store. It walks the directory,
// compares what it finds with the index, and has the store read the files that changed.
package mirror

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"sync/atomic"

	"unique-cli/internal/disk"
	"unique-cli/internal/extract"
	"unique-cli/internal/local"
)

// Mirror is a store that follows a directory.
type Mirror struct {
	// Store holds the directory's files as the last refresh found them.
	Store *local.Store

	index   local.Index
	dir     string
	reading extract.Options
	// indexDir is absolute, and holds the index and the record of a settled comparison.
	indexDir string
	// unreadableFolders holds the paths that the last refresh could not look into.
	unreadableFolders atomic.Pointer[[]string]
}

// IndexDir is where the index of a directory lives, below cacheDir.
func IndexDir(cacheDir, dir string) (index, resolved string, err error) {
	if resolved, err = filepath.Abs(dir); err == nil {
		resolved, err = filepath.EvalSymlinks(resolved)
	}
	if err != nil {
		return "", "", fmt.Errorf("--local: %w", err)
	}
	if info, err := os.Stat(resolved); err != nil || !info.IsDir() {
		return "", "", fmt.Errorf("--local: %s is not a directory", dir)
	}
	return filepath.Join(cacheDir, "local", disk.Name(resolved)), resolved, nil
}

// Open opens a read-only knowledge base of a directory, with its index below
// cacheDir, and brings it up to date. It never writes to the directory.
func Open(ctx context.Context, dir, cacheDir string, options local.Options) (*Mirror, error) {
	indexDir, dir, err := IndexDir(cacheDir, dir)
	if err != nil {
		return nil, err
	}
	try := func() (*Mirror, error) {
		store, index, err := local.OpenIndex(ctx, indexDir, dir, options)
		if err != nil {
			return nil, err
		}
		m := &Mirror{Store: store, index: index, dir: dir, reading: options.Reading, indexDir: filepath.Dir(index.DatabasePath())}
		if err := m.Refresh(ctx); err != nil {
			return nil, errors.Join(err, store.Close())
		}
		return m, nil
	}
	m, err := try()
	if local.NeedsRebuilding(err) && os.RemoveAll(indexDir) == nil {
		return try()
	}
	return m, err
}

// Refresh reads the files of the directory that have changed. What it has
// done stays done if it is interrupted.
func (m *Mirror) Refresh(ctx context.Context) error {
	if _, err := os.Stat(m.index.DatabasePath()); err != nil {
		return local.Refuse(http.StatusConflict, "the index of the --local directory was deleted while in use: start again, and it is rebuilt")
	}
	found, err := m.refresh(ctx)
	if err != nil {
		return err
	}
	m.unreadableFolders.Store(&found.unreadableFolders)
	m.reportProblems(found.troubled, found.notes)
	return nil
}

func (m *Mirror) refresh(ctx context.Context) (findings, error) {
	top, err := m.walk(ctx)
	if err != nil {
		return findings{}, err
	}
	digest, err := m.digest(ctx, top)
	if err != nil {
		return findings{}, err
	}
	if earlier, ok := m.recall(digest); ok {
		return earlier, nil
	}
	found := newScan(top)
	d, err := m.compare(ctx, found)
	if err != nil {
		return findings{}, err
	}
	if d.IsEmpty() {
		m.remember(ctx, top, digest, d)
		return d.findings, nil
	}
	err = m.index.WithProcessLock(ctx, func() error {
		// Another process may have changed the index while we waited. Its look at the directory may be newer than ours, so we look again.
		if generation, err := m.index.Generation(ctx); err != nil || generation != d.generation {
			if top, err = m.walk(ctx); err != nil {
				return err
			}
			found = newScan(top)
			if d, err = m.compare(ctx, found); err != nil || d.IsEmpty() {
				return err
			}
		}
		return m.index.Apply(ctx, d.Changes)
	})
	if err != nil {
		return findings{}, err
	}
	m.settle(ctx, top, found)
	for _, f := range d.Changed {
		if f.Problem != "" {
			d.troubled = append(d.troubled, troubled{f.Path, f.Problem})
		}
	}
	return d.findings, nil
}

// Unreadable gives the paths of the folders that the last refresh could not look into.
func (m *Mirror) Unreadable() []string {
	if paths := m.unreadableFolders.Load(); paths != nil {
		return *paths
	}
	return nil
}
