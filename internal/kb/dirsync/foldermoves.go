package dirsync

import (
	"cmp"
	"context"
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

func (m *folderMove) toKey() string { return words.Composed(m.to) }

func (m *folderMove) changesOnlyCase() bool { return words.FoldCase(m.from) == words.FoldCase(m.to) }

// along gives the new path of something in the folder.
func (m *folderMove) along(old string) string {
	names := strings.Split(old, "/")
	return path.Join(m.to, path.Join(names[strings.Count(m.from, "/")+1:]...))
}

// below takes a directory's part of files, which are in the order of their paths.
func below(files []*pairedFile, dir string) []*pairedFile {
	byKey := func(f *pairedFile, key string) int { return strings.Compare(f.key(), key) }
	first, _ := slices.BinarySearchFunc(files, dir+"/", byKey)
	end, _ := slices.BinarySearchFunc(files, dir+string(rune('/'+1)), byKey)
	return files[first:end]
}

// directories finds where each directory that is gone went: to where most of its files did.
// A parent comes before what it holds.
func (r *renames) directories() (found []*folderMove) {
	type route struct{ from, to string }
	votes := map[route]int{}
	for from, to := range r.target {
		way := route{path.Dir(from.path), path.Dir(to.path)}
		for ; way.from != "." && way.to != "." && from.known.Content.Size > 0; way = (route{path.Dir(way.from), path.Dir(way.to)}) {
			if !r.source.hasFolder(words.Composed(way.from)) {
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
		if (target != nil && isWithin(target.key(), to)) || (namesake != nil && r.source.has(namesake)) {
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
func (v mover) moveFolders(ctx context.Context, directories []*folderMove) {
	for _, m := range directories {
		from, to := m.fromKey(), m.toKey()
		namesake := v.files[to]
		isFree := !v.destination.hasFolder(to) && (namesake == nil || !v.destination.has(namesake))
		if !isFree || !v.destination.hasFolder(from) || v.source.hasFolder(from) || !v.rules.mayMoveFolder(ctx, m) {
			continue
		}
		v.carry(m)
		for _, inner := range directories {
			if inner != m && v.moves.folders[inner.toKey()] != inner && isWithin(inner.fromKey(), from) {
				inner.from = m.along(inner.from)
			}
		}
	}
}

// carry makes the plan see all that a folder holds at its new path. The record has both paths
// until the move is made, so a run after a kill knows the files wherever it finds them.
func (v mover) carry(m *folderMove) {
	v.moves.addFolder(m)
	from := m.fromKey()
	for _, key := range keysWithin(v.moves.vacated, from) {
		v.moves.vacated[words.Composed(m.along(key))] = true
	}
	var entries []record.Entry
	files := map[*pairedFile]string{}
	for _, key := range keysWithin(v.files, from) {
		if old := v.files[key]; key != from && v.destination.has(old) {
			f := v.file(m.along(old.path))
			v.give(f, v.take(old))
			files[f] = m.along(old.path)
			entries = append(entries, f.known)
			m.outdated = append(m.outdated, key)
		}
	}
	for _, key := range v.destination.moveFolder(m, files) {
		entry := v.record.Get(key + "/")
		entry.Path = words.Composed(m.along(key)) + "/"
		if key == from && path.Base(key) != path.Base(m.toKey()) {
			entry.Name = "" // or a later run would take the old name for this directory's
		}
		entries = append(entries, entry)
		m.outdated = append(m.outdated, key+"/")
	}
	for _, entry := range entries {
		v.record.Put(entry)
	}
}
