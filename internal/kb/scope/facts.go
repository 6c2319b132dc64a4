package scope

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/singleflight"

	"unique-cli/internal/api"
)

// facts are what one command has learnt from the server.
type facts struct {
	asking singleflight.Group
	// folders holds the zero Folder for one that this user may not see.
	folders table[api.Folder]
	// inside holds the files that have been judged so.
	inside table[bool]
	// onTheWay holds the folders above something that is inside.
	onTheWay table[bool]
	// withheld holds a folder's id with the name of a file there that is outside.
	withheld table[bool]
	// done holds the questions that need asking only once.
	done table[bool]
}

// table is a map that is safe for concurrent use.
type table[T any] struct {
	mu     sync.RWMutex
	values map[string]T
}

func (t *table[T]) get(key string) (T, bool) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	value, ok := t.values[key]
	return value, ok
}

func (t *table[T]) has(key string) bool {
	_, ok := t.get(key)
	return ok
}

func (t *table[T]) set(key string, value T) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.values == nil {
		t.values = map[string]T{}
	}
	t.values[key] = value
}

// once runs ask until it has succeeded, and shares a run among those who want it at the same time.
func (f *facts) once(question string, ask func() error) error {
	_, err, _ := f.asking.Do(question, func() (any, error) {
		if f.done.has(question) {
			return nil, nil
		}
		err := ask()
		if err == nil {
			f.done.set(question, true)
		}
		return nil, err
	})
	return err
}

// lineage is a folder and those above it, from the top.
type lineage struct {
	ids, names []string
	// whole is false if the way up ended at a folder that this user may not see.
	whole bool
}

func (l lineage) passes(folderIDs []string) bool {
	return slices.ContainsFunc(l.ids, func(id string) bool { return slices.Contains(folderIDs, id) })
}

// lineage climbs by parentId, because a file's folderIdPath lags behind a move.
func (g *Guard) lineage(ctx context.Context, id string) (lineage, error) {
	line := lineage{whole: true}
	for id != "" && line.whole {
		if len(line.ids) >= api.MaxFolderDepth || slices.Contains(line.ids, id) {
			return line, fmt.Errorf("the folders above %s have no end", id)
		}
		folder, err := g.folder(ctx, id)
		if err != nil {
			return line, err
		}
		line.ids = slices.Insert(line.ids, 0, id)
		line.names = slices.Insert(line.names, 0, folder.Name)
		line.whole = folder.ID != ""
		id = folder.ParentID
	}
	return line, nil
}

func (g *Guard) folder(ctx context.Context, id string) (api.Folder, error) {
	facts := g.known()
	if folder, ok := facts.folders.get(id); ok {
		return folder, nil
	}
	err := facts.once("folder "+id, func() error {
		folder, err := g.server.FolderByID(ctx, id)
		if err != nil && !api.Hidden(err) {
			return err
		}
		facts.folders.set(id, folder)
		return nil
	})
	folder, _ := facts.folders.get(id)
	return folder, err
}
