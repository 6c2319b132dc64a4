package catalog_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/kbtest"
)

// office is a knowledge base that we read, and that we and a colleague change.
type office struct {
	*kbtest.Fixture
	t       *testing.T
	random  *rand.Rand
	folders []*apitest.Folder
	files   []*apitest.File
}

func newOffice(t *testing.T, seed uint64) *office {
	o := &office{Fixture: kbtest.StartCached(t, t.TempDir()), t: t, random: rand.New(rand.NewPCG(seed, 1))}
	o.Before(o.Writes)
	for i, dir := range []string{"/A", "/B", "/A/a", "/A/a/x", "/A/b", "/A/c", "/A/d", "/B/e", "/B/e/y", "/B/f"} {
		o.folders = append(o.folders, o.AddFolder(dir))
		o.files = append(o.files, o.AddFile(fmt.Sprint(dir, "/f", i), ""))
	}
	return o
}

func (o *office) anyFolder() *apitest.Folder { return o.folders[o.random.IntN(len(o.folders))] }

// colleagueActs changes something without our cache knowing. Moves leave folderIdPath behind.
func (o *office) colleagueActs(name string) {
	folder, other := o.anyFolder(), o.anyFolder()
	file := o.random.IntN(len(o.files))
	switch kind := o.random.IntN(7); {
	case kind < 2:
		o.MoveFile(o.files[file], folder)
	case kind < 4 && folder.ParentID != nil && !strings.HasPrefix(other.Path+"/", folder.Path+"/"):
		o.MoveFolder(folder, path.Join(other.Path, name))
	case kind == 4 && len(o.files) > 1:
		o.Remove(o.files[file])
		o.files = slices.Delete(o.files, file, file+1)
	case kind == 5:
		o.folders = append(o.folders, o.AddFolder(path.Join(folder.Path, name)))
	default:
		o.files = append(o.files, o.AddFile(path.Join(folder.Path, name+".txt"), ""))
	}
}

func (o *office) weDelete() {
	require.NoError(o.t, o.Place.Client.DeleteFile(o.t.Context(), o.files[0].ID))
	o.files = o.files[1:]
}

func (o *office) weMove() {
	require.NoError(o.t, o.Place.Client.UpdateFile(o.t.Context(), o.files[0].ID, api.FileUpdate{OwnerID: o.anyFolder().ID}))
}

func (o *office) truth(folder string) (paths []string) {
	for _, file := range o.files {
		if path := o.PathOf(file); strings.HasPrefix(path, strings.TrimSuffix(folder, "/")+"/") {
			paths = append(paths, path)
		}
	}
	return paths
}

// age makes every cached snapshot two minutes older.
func (o *office) age() {
	for _, stored := range o.Place.Cache.List() {
		snap, err := stored.Open(snapshot.Metadata)
		require.NoError(o.t, err)
		snap.Taken = snap.Taken.Add(-2 * time.Minute)
		aged := snapshot.Cache{Dir: o.t.TempDir()}
		require.NoError(o.t, aged.Save(snap))
		written, err := filepath.Glob(filepath.Join(aged.Dir, "*.snapshot"))
		require.NoError(o.t, err)
		require.NoError(o.t, os.Rename(written[0], filepath.Join(o.Place.Cache.Dir, filepath.Base(written[0]))))
	}
}

func (o *office) read(story string) (saidOld bool) {
	folder := o.anyFolder().Path
	if o.random.IntN(5) == 0 {
		folder = "/"
	}
	fresh := catalog.Freshness{MaxAge: 5 * time.Minute, SaysAge: true}
	sel := folders(folder)
	switch o.random.IntN(6) {
	case 0:
		fresh.MaxAge = 0
	case 1:
		fresh.AllFolders = true
	case 2:
		sel = selection.Selection{In: selection.NewSet(o.Entries(folder), nil)}
	case 3:
		// A summary comes first, and leaves a snapshot with few names.
		for _, summed := range []string{[]string{"/", "/A", "/B"}[o.random.IntN(3)], folder} {
			find(o.t, o.Fixture, folders(summed), catalog.Freshness{MaxAge: time.Minute, Levels: 1})
		}
	}
	before := len(o.Notes())
	got := find(o.t, o.Fixture, sel, fresh)
	saidOld = slices.ContainsFunc(o.Notes()[before:], func(note string) bool { return strings.Contains(note, " old; ") })
	if !saidOld {
		require.ElementsMatch(o.t, o.truth(folder), got, "%s: %s with %+v", story, folder, fresh)
	}
	return saidOld
}

func TestAnAnswerIsRightOrSaysThatItIsOld(t *testing.T) {
	const seeds, rounds = 12, 25
	checked := 0
	for seed := range uint64(seeds) {
		o := newOffice(t, seed)
		for round := range rounds {
			switch kind := o.random.IntN(12); {
			case kind < 6:
				o.age() // a list younger than a minute does not say its age
				o.colleagueActs(fmt.Sprint("n", round))
			case kind == 6:
				o.CatchUp()
			case kind == 7 && len(o.files) > 1:
				o.weDelete()
			case kind == 8 && seed%2 == 0:
				o.weMove()
			}
			if !o.read(fmt.Sprintf("seed %d, round %d", seed, round)) {
				checked++
			}
		}
	}
	assert.Greater(t, checked, seeds*rounds/3, "answers that all say that they are old would prove nothing")
}
