package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// syncStory is a seeded sequence of changes, runs and kills. A text in it is written once, and may then be copied.
type syncStory struct {
	*pairUnderTest
	random *rand.Rand
	// directions holds true for --down.
	directions []bool
	written    int
	// unshared holds the texts that both sides have never held at once, with true for those written on the server.
	// Only the others may go without a trace.
	unshared map[string]bool
	// unconfirmed holds the texts that arrived in a run which was then killed. They may be sent once more.
	unconfirmed map[string]bool
}

// tellSyncStories starts each story with a few files in its source. SYNC_SEEDS asks for more stories than the quick six.
func tellSyncStories(t *testing.T, tell func(*syncStory)) {
	seeds, _ := strconv.Atoi(os.Getenv("SYNC_SEEDS"))
	for seed := range max(seeds, 6) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			s := &syncStory{
				pairUnderTest: newPairUnderTest(t), random: rand.New(rand.NewPCG(uint64(seed), 0)),
				directions: [][]bool{{false}, {true}, {false, true}}[seed%3], unshared: map[string]bool{}, unconfirmed: map[string]bool{},
			}
			source := s.editorOf(s.directions[0])
			for _, name := range []string{"a.txt", "b.txt", "hr/c.txt", "hr/d.txt", "tax/a.txt"} {
				source.write(name)
			}
			tell(s)
		})
	}
}

func TestNoSyncLosesWhatAUserWrote(t *testing.T) {
	tellSyncStories(t, func(s *syncStory) {
		// After a rename in the destination, or among equal files, a conflict needs no edit.
		onlyEditsConflict := len(s.directions) == 1
		hasRenames := false
		for range 12 {
			down := s.direction()
			run := s.runAndCheck(down, s.random.IntN(3) > 0, max(s.random.IntN(12)-4, 0))
			onlyEditsConflict = onlyEditsConflict && !run.hasEqualFiles()
			for name, file := range run.before.files {
				hasCause := slices.Contains(run.ownWork, file.text) || (hasRenames && len(run.ownWork) > 0)
				if onlyEditsConflict && run.namesConflict(name) {
					require.True(s.t, hasCause, "nobody has touched %s", name)
				}
			}
			for range s.random.IntN(4) {
				inSource := s.random.IntN(4) > 0
				editor := s.editorOf(inSource == down)
				editor.change()
				onlyEditsConflict = onlyEditsConflict && (inSource || editor.renames == 0)
				hasRenames = hasRenames || editor.renames > 0
			}
		}
	})
}

func (s *syncStory) direction() (down bool) { return s.directions[s.random.IntN(len(s.directions))] }

// syncRun is one run. before and after are the destination.
type syncRun struct {
	source, before, after sideState
	// ownWork holds the texts that only the destination has ever had.
	ownWork []string
	killed  bool
	code    int
	stderr  string
}

func (r syncRun) namesConflict(name string) bool {
	return strings.Contains(r.stderr, path.Join("/P", name)+": conflict")
}

func (r syncRun) hasEqualFiles() bool {
	for _, state := range []sideState{r.source, r.before} {
		for _, file := range state.files {
			if len(state.namesOf(file.text)) > 1 {
				return true
			}
		}
	}
	return false
}

// runAndCheck checks what holds for every run, whatever came before it.
func (s *syncStory) runAndCheck(down, deletes bool, killAt int) syncRun {
	var source, destination side = s.directory, s.folder
	args := []string{"dir", "/P"}
	if down {
		source, destination = destination, source
		args = []string{"--down", "/P", "dir"}
	}
	if deletes {
		args = append(args, "--delete", "--yes")
	}
	r := syncRun{source: source.look(), before: destination.look()}
	answersLast := s.random.IntN(2) == 0
	r.killed, r.code, r.stderr = s.run(args, killAt, answersLast)
	r.after = destination.look()
	s.t.Logf("sync %v, killed: %t at %d, answered: %t\n%sdestination: %v", args, r.killed, killAt, answersLast, r.stderr, r.after.texts())
	require.Equal(s.t, r.source.texts(), source.look().texts(), "the source is never changed")

	for name, file := range r.before.files {
		if onServer, isUnshared := s.unshared[file.text]; isUnshared && onServer != down {
			r.ownWork = append(r.ownWork, file.text)
			isKept := len(r.after.namesOf(file.text)) > 0 || (!down && s.folder.keepsAsVersion(r.after, file.text))
			require.True(s.t, isKept, "%s has lost %q", name, file.text)
		}
		if _, stays := r.after.files[name]; !stays && !isPartial(name) {
			require.True(s.t, deletes, "%s went without --delete", name)
			isNeeded := file.text != "" && len(r.source.namesOf(file.text)) > 0 && !r.hasEqualFiles()
			require.False(s.t, isNeeded && len(r.after.namesOf(file.text)) == 0, "%s went before its replacement arrived", name)
		}
	}
	for name, file := range r.after.files {
		s.checkArrival(r, name, file)
	}
	if !r.killed {
		s.checkWhole(r, down)
	}
	return r
}

func (s *syncStory) checkArrival(r syncRun, name string, file sideFile) {
	if r.source.holds(name, file.text) {
		delete(s.unshared, file.text)
	}
	if r.killed && file.text != r.before.files[name].text {
		s.unconfirmed[file.text] = true
	}
	for _, earlier := range r.before.files {
		if earlier.id == file.id && earlier.text == file.text && !s.unconfirmed[file.text] {
			require.Equal(s.t, earlier.versions, file.versions, "%s was sent again", name)
		}
	}
}

// checkWhole is about a run that has reached its end.
func (s *syncStory) checkWhole(r syncRun, down bool) {
	require.Contains(s.t, []int{0, 3}, r.code)
	for name, file := range r.source.files {
		if file.text != "" && !isPartial(name) && !r.after.holds(name, file.text) {
			require.Equal(s.t, 3, r.code, "%s was passed over in silence", name)
			require.Contains(s.t, r.stderr, addedID.ReplaceAllString(path.Base(name), ""), "it was passed over without its name")
		}
	}
	if down {
		require.False(s.t, slices.ContainsFunc(slices.Collect(maps.Keys(r.after.files)), isPartial), "a partial file stays")
	}
}
