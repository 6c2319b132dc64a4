package main

import (
	"maps"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Each round begins with both sides in step and changes the source alone, so it is known what must come of each file.
func TestARenamedFileStaysTheSameFile(t *testing.T) {
	tellSyncStories(t, func(s *syncStory) {
		s.runAndCheck(s.directions[0], true, 0)
		for range 5 {
			down := s.direction()
			s.markFiles()
			settled := s.runAndCheck(down, true, 0)
			require.Zero(s.t, settled.code)
			require.Equal(s.t, settled.before.texts(), settled.after.texts(), "the run before had left work")

			source := s.editorOf(down)
			for range 1 + s.random.IntN(3) {
				source.change()
			}
			round := renameRound{t: s.t, start: settled.after, origins: source.origins}
			for range s.random.IntN(3) {
				round.source = s.runAndCheck(down, true, 1+s.random.IntN(5)).source
				round.renameOnceMore(source)
			}
			run := s.runAndCheck(down, true, 0)
			round.source = run.source
			round.end = run.after
			if run.code != 0 && !down {
				round.checkUndecided(run)
				return
			}
			require.Zero(s.t, run.code)
			require.Equal(s.t, run.source.texts(), run.after.texts())
			if down {
				round.checkDirectory()
			} else {
				round.checkFiles()
				round.checkFolders(source.renames)
			}
		}
	})
}

// markFiles gives each file on the server metadata of its own.
func (s *syncStory) markFiles() {
	for name, file := range s.folder.look().files {
		if file.mark != file.id {
			s.folder.touch(name, file.id)
		}
	}
}

// renameRound holds the destination at the start and at the end, and the source at the end.
type renameRound struct {
	t                  *testing.T
	start, source, end sideState
	// origins holds the name at the start for each file of the source, and "" for a new one.
	origins map[string]string
}

// renameOnceMore may give a file a new name while a killed run's work on it is half done.
func (r renameRound) renameOnceMore(source *editor) {
	origin := source.pick(slices.Sorted(maps.Keys(r.start.files))...)
	name := r.nameNow(origin)
	if r.isFollowed(origin) && source.random.IntN(2) == 0 {
		source.rename(name, path.Join(path.Dir(name), source.newText()+".txt"))
	}
}

// nameNow is "" for a file that is gone.
func (r renameRound) nameNow(origin string) string {
	for name, candidate := range r.origins {
		if candidate == origin {
			return name
		}
	}
	return ""
}

func (r renameRound) isUnedited(origin string) bool {
	return r.source.files[r.nameNow(origin)].text == r.start.files[origin].text
}

// isTraceable reports that neither a copy nor the name of an equal file points elsewhere.
func (r renameRound) isTraceable(origin string) bool {
	text := r.start.files[origin].text
	equals := r.start.namesOf(text)
	for _, name := range r.source.namesOf(text) {
		if !slices.Contains(equals, r.origins[name]) {
			return false
		}
		for _, equal := range equals {
			if equal != r.origins[name] && (path.Base(equal) == path.Base(name) || !r.isUnedited(equal)) {
				return false
			}
		}
	}
	return true
}

// isFollowed reports a file that was only renamed, to a name that was free or that such a file has left.
func (r renameRound) isFollowed(origin string) bool {
	if runtime.GOOS == "windows" && r.needsInode(origin) {
		return false
	}
	for link := origin; r.isUnedited(link) && r.isTraceable(link); {
		link = r.nameNow(link)
		if _, wasTaken := r.start.files[link]; !wasTaken || link == origin {
			return !r.replacesFileInMovedDirectory(link)
		}
	}
	return false
}

// needsInode reports a rename that looks like a copy and an edit, because other content has taken the old name.
// Only an inode tells the two apart, and sync has none on Windows.
func (r renameRound) needsInode(origin string) bool {
	for name := origin; ; {
		newcomer, isReused := r.origins[name]
		if !isReused || newcomer == origin {
			return false
		}
		if newcomer == "" || !r.isUnedited(newcomer) || !r.isTraceable(newcomer) {
			return true
		}
		name = newcomer
	}
}

// replacesFileInMovedDirectory reports a name that another file would have now, had it stayed with its neighbours.
func (r renameRound) replacesFileInMovedDirectory(name string) bool {
	for now, origin := range r.origins {
		for ; origin != "" && origin != "." && now != "."; now, origin = path.Dir(now), path.Dir(origin) {
			replaced := origin + strings.TrimPrefix(name, now)
			if _, existed := r.start.files[replaced]; existed && now != name && isWithin(name, now) && replaced != r.origins[name] {
				return true
			}
		}
	}
	return false
}

// wentAlong reports that a file is the only edited one in a directory that has moved whole to a new name.
func (r renameRound) wentAlong(origin string) bool {
	from, to := path.Dir(origin), path.Dir(r.nameNow(origin))
	if _, wasThere := r.start.folders[to]; wasThere || !r.hasMovedWhole(from, to) || !r.isTraceable(origin) {
		return false
	}
	others := slices.DeleteFunc(slices.Collect(maps.Keys(r.start.files)), func(name string) bool { return name == origin || !isWithin(name, from) })
	return len(others) > 0 && !slices.ContainsFunc(others, func(name string) bool { return !r.isFollowed(name) })
}

func (r renameRound) hasMovedWhole(from, to string) bool {
	for name := range r.start.files {
		if isWithin(name, from) && r.nameNow(name) != to+strings.TrimPrefix(name, from) {
			return false
		}
	}
	_, stays := r.source.folders[from]
	return !stays
}

// findsKeyTaken reports that another file with the same upload key is, or was, in the folder that a file goes to.
func (r renameRound) findsKeyTaken(origin string) bool {
	to := path.Dir(r.nameNow(origin))
	for name, file := range r.start.files {
		meets := path.Dir(name) == to || path.Dir(r.nameNow(name)) == to
		if name != origin && meets && strings.EqualFold(file.key, r.start.files[origin].key) {
			return true
		}
	}
	return false
}

func (r renameRound) checkFiles() {
	for origin, was := range r.start.files {
		name := r.nameNow(origin)
		isInPlace := name == origin && r.isTraceable(origin)
		if name == "" || (!isInPlace && !r.isFollowed(origin) && !r.wentAlong(origin)) {
			continue
		}
		now := r.end.files[name]
		require.Equal(r.t, was.mark, now.mark, "%s has lost its metadata on the way to %s", origin, name)
		if !isInPlace && r.findsKeyTaken(origin) {
			continue
		}
		require.Equal(r.t, was.id, now.id, "%s has lost its id on the way to %s", origin, name)
		require.GreaterOrEqual(r.t, now.versions, was.versions, "%s has lost versions", name)
	}
}

// checkFolders is about a round whose only rename is that of a directory. Its folder holds the access rights.
func (r renameRound) checkFolders(renames int) {
	for origin := range r.start.files {
		from, to := path.Dir(origin), path.Dir(r.nameNow(origin))
		_, wasThere := r.start.folders[to]
		if renames == 1 && !wasThere && r.hasMovedWhole(from, to) && r.isUntouchedBelow(from, to) {
			require.Equal(r.t, r.start.folders[from], r.end.folders[to], "the folder %s has not become %s", from, to)
		}
	}
}

// isUntouchedBelow reports that a folder holds nothing but what its renamed directory still has.
func (r renameRound) isUntouchedBelow(from, to string) bool {
	for name := range r.start.folders {
		if _, has := r.source.folders[to+strings.TrimPrefix(name, from)]; isWithin(name, from) && !has {
			return false
		}
	}
	for name := range r.start.files {
		if isWithin(name, from) && !r.isFollowed(name) {
			return false
		}
	}
	return true
}

func (r renameRound) checkDirectory() {
	for origin, was := range r.start.files {
		name := r.nameNow(origin)
		if r.isFollowed(origin) {
			require.True(r.t, os.SameFile(was.info, r.end.files[name].info), "%s was fetched anew as %s", origin, name)
		}
	}
}

// checkUndecided allows a conflict only among equal files, or for a file that cannot move. The metadata must stay.
func (r renameRound) checkUndecided(run syncRun) {
	require.Contains(r.t, run.stderr, "conflict: ")
	marks := map[string]bool{}
	for _, file := range r.end.files {
		marks[file.mark] = true
	}
	hasCause := false
	for origin, was := range r.start.files {
		hasEqual := len(r.start.namesOf(was.text)) > 1 || len(r.source.namesOf(was.text)) > 1
		hasCause = hasCause || ((hasEqual || r.findsKeyTaken(origin)) && r.nameNow(origin) != origin)
		if r.isFollowed(origin) {
			require.True(r.t, marks[was.mark], "%s has lost its metadata", origin)
		}
	}
	require.True(r.t, hasCause, "a conflict, though only the source has changed")
}
