package lookup

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
)

// memory holds the folders that earlier commands saw, and gathers those that this one sees.
type memory struct {
	// known has the latest first.
	known []snapshot.KnownFolder

	mu   sync.Mutex
	seen map[string]snapshot.KnownFolder
}

// see notes a folder that the server has just shown. The nil memory of a change notes nothing.
func (m *memory) see(folder api.Folder, ledToHits bool) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	ledToHits = ledToHits || m.seen[folder.ID].LedToHits
	m.seen[folder.ID] = snapshot.KnownFolder{ID: folder.ID, ParentID: folder.ParentID, Name: folder.Name, LedToHits: ledToHits}
}

// save writes only if something is new, so that a repeated command does not touch the disk.
func (m *memory) save(cache snapshot.Cache) {
	m.mu.Lock()
	defer m.mu.Unlock()
	var older []snapshot.KnownFolder
	for _, old := range m.known {
		now, seenAgain := m.seen[old.ID]
		if !seenAgain {
			older = append(older, old)
			continue
		}
		now.LedToHits = now.LedToHits || old.LedToHits
		m.seen[old.ID] = now
	}
	latest := slices.SortedFunc(maps.Values(m.seen), func(a, b snapshot.KnownFolder) int { return cmp.Compare(a.ID, b.ID) })
	if all := slices.Concat(latest, older); !slices.Equal(all, m.known) {
		cache.SaveKnownFolders(all)
	}
}

// child gives the folder that a name stood for last time.
func (m *memory) child(parentID, name string) (api.Folder, bool) {
	siblings := slices.DeleteFunc(slices.Clone(m.known), func(f snapshot.KnownFolder) bool { return f.ParentID != parentID })
	found := entry.Closest(name, siblings, func(f snapshot.KnownFolder) string { return f.Name })
	if len(found) == 0 {
		return api.Folder{}, false
	}
	return api.Folder{ID: found[0].ID, ParentID: parentID, Name: found[0].Name}, true
}

// chains gives, for each known folder, the ids from the top down to it.
func (m *memory) chains() func(id string) []string {
	parents := make(map[string]string, len(m.known))
	for _, f := range m.known {
		parents[f.ID] = f.ParentID
	}
	return func(id string) (chain []string) {
		for ; id != "" && !slices.Contains(chain, id); id = parents[id] {
			chain = append(chain, id)
		}
		slices.Reverse(chain)
		return chain
	}
}
