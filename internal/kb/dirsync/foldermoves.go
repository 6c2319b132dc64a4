package dirsync

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/text/words"
)

// folderMove is a directory or folder of the source that has another path than at the last run.
type folderMove struct {
	// origin is the old path. from is the same, unless a folder above it moves first.
	origin, from, to string
	// outdated holds the paths in the record that the move leaves behind.
	outdated []string
}

func (m *folderMove) fromKey() string { return words.Composed(m.from) }
func (m *folderMove) toKey() string   { return words.Composed(m.to) }

func (m *folderMove) changesOnlyCase() bool { return words.FoldCase(m.from) == words.FoldCase(m.to) }

// isWithin also holds for the directory itself.
func isWithin(key, dir string) bool {
	return dir == "." || (strings.HasPrefix(key, dir) && (len(key) == len(dir) || key[len(dir)] == '/'))
}

// below takes a directory's part of files, which are in the order of their paths.
func below(files []*pairedFile, dir string) []*pairedFile {
	byKey := func(f *pairedFile, key string) int { return strings.Compare(f.key(), key) }
	first, _ := slices.BinarySearchFunc(files, dir+"/", byKey)
	end, _ := slices.BinarySearchFunc(files, dir+string(rune('/'+1)), byKey)
	return files[first:end]
}

func (s *syncer) isDirectory(key string) bool { return s.local.items[key].Type.IsDir() }

func (s *syncer) isFolder(key string) bool {
	_, exists := s.remote.folders[key]
	return exists
}

func (s *syncer) sourceHasFolder(key string) bool {
	return (s.Down && s.isFolder(key)) || (!s.Down && s.isDirectory(key))
}

func (s *syncer) destinationHasFolder(key string) bool {
	return (s.Down && s.isDirectory(key)) || (!s.Down && s.isFolder(key))
}

// directories finds where each directory that is gone went: to where most of its files did.
// A parent comes before what it holds.
func (r *renames) directories() (found []*folderMove) {
	type route struct{ from, to string }
	votes := map[route]int{}
	for from, to := range r.target {
		way := route{path.Dir(from.path), path.Dir(to.path)}
		for ; way.from != "." && way.to != "." && from.known.Content.Size > 0; way = (route{path.Dir(way.from), path.Dir(way.to)}) {
			if !r.sourceHasFolder(words.Composed(way.from)) {
				votes[way]++
			}
		}
	}
	hasGone, isTaken := map[string]bool{}, map[string]bool{}
	for _, way := range slices.SortedFunc(maps.Keys(votes), func(a, b route) int {
		return cmp.Or(votes[b]-votes[a], strings.Compare(a.from, b.from), strings.Compare(a.to, b.to))
	}) {
		m := &folderMove{origin: way.from, from: way.from, to: way.to}
		if !hasGone[m.from] && !isTaken[m.to] && r.isHalfThere(m) {
			hasGone[m.from] = true
			isTaken[m.to] = true
			found = append(found, m)
		}
	}
	slices.SortFunc(found, func(a, b *folderMove) int { return slices.Compare(strings.Split(a.to, "/"), strings.Split(b.to, "/")) })
	return found
}

// isHalfThere reports that the new directory has at least half of the old one's files, by their content or their names.
func (r *renames) isHalfThere(m *folderMove) bool {
	from, to := m.fromKey(), m.toKey()
	files := below(r.left, from)
	there := 0
	for _, f := range files {
		target, namesake := r.target[f], r.files[to+f.key()[len(from):]]
		if (target != nil && isWithin(target.key(), to)) || (namesake != nil && r.inSource(namesake)) {
			there++
		}
	}
	return 2*there >= len(files)
}

// pathAlongWith gives the path that a file would have, had it gone along with its directory.
func pathAlongWith(directories []*folderMove) trait {
	targets := map[string]string{}
	for _, m := range directories {
		targets[m.fromKey()] = m.toKey()
	}
	return func(f *pairedFile) string {
		for dir := path.Dir(f.key()); dir != "."; dir = path.Dir(dir) {
			if to, hasMoved := targets[dir]; hasMoved {
				return to + f.key()[len(dir):]
			}
		}
		return ""
	}
}

// moveFolders plans the moves of the folders that can go as a whole.
func (s *syncer) moveFolders(direction direction, directories []*folderMove) error {
	for _, m := range directories {
		from, to := m.fromKey(), m.toKey()
		namesake := s.files[to]
		isFree := !s.destinationHasFolder(to) && (namesake == nil || !s.inDestination(namesake))
		if !isFree || !s.destinationHasFolder(from) || s.sourceHasFolder(from) || !direction.mayMoveFolder(m) {
			continue
		}
		if err := s.carry(m); err != nil {
			return err
		}
		for _, inner := range directories {
			if inner != m && s.moves.folders[inner.toKey()] != inner && isWithin(inner.fromKey(), from) {
				inner.from = m.along(inner.from)
			}
		}
	}
	return nil
}

// along gives the new path of something in the folder.
func (m *folderMove) along(old string) string {
	names := strings.Split(old, "/")
	return path.Join(m.to, path.Join(names[strings.Count(m.from, "/")+1:]...))
}

// carry makes the plan see all that a folder holds at its new path. The record has both paths
// until the move is made, so a run after a kill knows the files wherever it finds them.
func (s *syncer) carry(m *folderMove) error {
	s.moves.addFolder(m)
	from := m.fromKey()
	for _, key := range keysWithin(s.moves.vacated, from) {
		s.moves.vacated[words.Composed(m.along(key))] = true
	}
	var entries []record.Entry
	for _, key := range keysWithin(s.files, from) {
		if old := s.files[key]; key != from && s.inDestination(old) {
			f := s.file(m.along(old.path))
			s.give(f, s.take(old))
			if s.Down {
				f.path = m.along(old.path) // its accents stay as the disk has them
			}
			entries = append(entries, f.known)
			m.outdated = append(m.outdated, key)
		}
	}
	for _, key := range s.carryFolders(m) {
		entry := s.record.Get(key + "/")
		entry.Path = words.Composed(m.along(key)) + "/"
		if key == from && path.Base(key) != path.Base(m.toKey()) {
			entry.Name = "" // or a later run would take the old name for this directory's
		}
		entries = append(entries, entry)
		m.outdated = append(m.outdated, key+"/")
	}
	for _, entry := range entries {
		if err := s.record.Put(entry); err != nil {
			return err
		}
	}
	return nil
}

// carryFolders gives the old paths of the folders, or directories, that it has carried.
func (s *syncer) carryFolders(m *folderMove) (carried []string) {
	if !s.Down {
		carried = keysWithin(s.remote.folders, m.fromKey())
		for _, key := range carried {
			s.remote.folders[words.Composed(m.along(key))] = s.remote.folders[key]
			delete(s.remote.folders, key)
		}
		return carried
	}
	for _, key := range keysWithin(s.local.items, m.fromKey()) {
		item := s.local.items[key]
		item.Path = m.along(item.Path)
		s.local.items[words.Composed(item.Path)] = item
		delete(s.local.items, key)
		if item.Type.IsDir() {
			carried = append(carried, key)
		}
	}
	return carried
}

func keysWithin[V any](byKey map[string]V, dir string) (keys []string) {
	for key := range byKey {
		if isWithin(key, dir) {
			keys = append(keys, key)
		}
	}
	return keys
}

func (s *syncer) folderHasMoved(m *folderMove) error {
	s.moves.markMade(m.toKey() + "/")
	for _, key := range m.outdated {
		if err := s.record.Forget(key); err != nil {
			return err
		}
	}
	return nil
}
