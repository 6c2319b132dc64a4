package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
)

// syncStory is a seeded sequence of edits on both sides, runs and kills. Every text in it is written once.
type syncStory struct {
	*pairUnderTest
	random *rand.Rand
	// directions holds true for --down.
	directions []bool
	written    int
	// shared holds the texts that both sides have held at once. Only those may go without a trace.
	shared map[string]bool
	// unconfirmed holds the texts that arrived in a run which was then killed. They may be sent once more.
	unconfirmed map[string]bool
}

// SYNC_SEEDS asks for more stories than the quick twelve.
func TestNoSyncLosesWhatAUserWrote(t *testing.T) {
	seeds, _ := strconv.Atoi(os.Getenv("SYNC_SEEDS"))
	for seed := range max(seeds, 12) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			s := syncStory{
				pairUnderTest: newPairUnderTest(t), random: rand.New(rand.NewPCG(uint64(seed), 0)),
				directions: [][]bool{{false}, {true}, {false, true}}[seed%3], shared: map[string]bool{}, unconfirmed: map[string]bool{},
			}
			for range 15 {
				down := s.directions[s.random.IntN(len(s.directions))]
				for range s.random.IntN(4) {
					inSource := s.random.IntN(4) > 0
					s.edit(inSource == down)
				}
				s.runAndCheck(down)
			}
		})
	}
}

func (s *syncStory) edit(onServer bool) {
	name := syncedNames()[s.random.IntN(len(syncedNames()))]
	s.written++
	text := fmt.Sprintf("text %03d%s", s.written, strings.Repeat("!", s.random.IntN(2))) // half of the edits keep the size
	kind := []string{"write", "write", "write", "delete", "touch"}[s.random.IntN(5)]
	s.t.Logf("%s %s, on the server: %t, %q", kind, name, onServer, text)
	ctx := s.t.Context()
	var err error
	switch file := s.remoteFile(name); {
	case !onServer && kind == "write":
		err = os.WriteFile(s.localPath(name), []byte(text), 0o666)
	case !onServer && kind == "delete":
		err = os.RemoveAll(s.localPath(name))
	case !onServer:
		_ = os.Chtimes(s.localPath(name), time.Time{}, time.Now()) // it may not exist
	case kind == "write":
		_, err = s.colleague.Upload(ctx, api.Upload{
			FolderID: s.folders[path.Dir(name)], Key: path.Base(name), MimeType: "text/plain",
			Size: int64(len(text)), Open: func() io.Reader { return strings.NewReader(text) },
		})
	case file != nil && kind == "delete":
		err = s.colleague.DeleteFile(ctx, file.ID)
	case file != nil:
		err = s.colleague.UpdateFile(ctx, file.ID, api.FileUpdate{Metadata: map[string]api.Value{"seen": api.Value(strconv.Quote(text))}})
	}
	require.NoError(s.t, err)
}

// sides gives the files of the source and of the destination.
func (s *syncStory) sides(down bool) (source, destination map[string]string, versions map[string]int) {
	remote, versions := s.remoteFiles()
	if down {
		return remote, s.localFiles(), versions
	}
	return s.localFiles(), remote, versions
}

func (s *syncStory) runAndCheck(down bool) {
	args := []string{"dir", "/P"}
	if down {
		args = []string{"--down", "/P", "dir"}
	}
	if s.random.IntN(2) == 0 {
		args = append(args, "--delete", "--yes")
	}
	killAt := max(s.random.IntN(10)-3, 0)
	source, before, versionsBefore := s.sides(down)
	killed, code, stderr := s.run(args, killAt, s.random.IntN(2) == 0)
	s.t.Logf("sync %v, killed: %t at %d\n%s", args, killed, killAt, stderr)
	sourceAfter, after, versions := s.sides(down)
	require.Equal(s.t, source, sourceAfter, "the source is never changed")

	for _, name := range syncedNames() {
		isOwnWork := before[name] != "" && !s.shared[before[name]]
		if after[name] != before[name] && isOwnWork {
			require.Greater(s.t, versions[name], versionsBefore[name], "%s has lost %q", name, before[name])
		}
		if after[name] == source[name] {
			s.shared[after[name]] = true
		}
		if killed && after[name] != before[name] {
			s.unconfirmed[after[name]] = true
		}
		if before[name] == source[name] && before[name] != "" && !s.unconfirmed[before[name]] {
			require.Equal(s.t, versionsBefore[name], versions[name], "%s was sent again", name)
		}
		inConflict := strings.Contains(stderr, path.Base(name)+": conflict")
		if inConflict && len(s.directions) == 1 {
			require.True(s.t, isOwnWork, "nobody has touched %s", name)
		}
		if !killed && source[name] != "" && after[name] != source[name] {
			require.True(s.t, inConflict, "%s was passed over in silence", name)
			require.Equal(s.t, 3, code)
		}
	}
	if !killed && down {
		partials, err := filepath.Glob(s.localPath(".unique-*"))
		require.NoError(s.t, err)
		assert.Empty(s.t, partials)
	}
}
