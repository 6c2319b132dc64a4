package lookup_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/lookup"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/kbtest"
)

const (
	oneFolder  = "GET /folder/info"
	subfolders = "GET /folder/infos"
	oneFile    = "POST /content/info"
	fileList   = "POST /content/infos"
)

func TestAQuestionIsAskedOnceWhateverItsAnswer(t *testing.T) {
	f := kbtest.Start(t)
	file := f.AddFile("/A/a.txt", "")
	folder := f.Folder("/A")
	for name, c := range map[string]struct {
		ask  func(*lookup.Lookup)
		want []string
	}{
		"a folder by id":   {func(l *lookup.Lookup) { _, _ = l.FolderInfo(folder.ID) }, []string{oneFolder}},
		"a folder by path": {func(l *lookup.Lookup) { _, _ = l.FolderByPath("/A") }, []string{oneFolder}},
		"a missing folder": {func(l *lookup.Lookup) { _, _ = l.FolderByPath("/None") }, []string{oneFolder}},
		"contents":         {func(l *lookup.Lookup) { _, _, _ = l.Contents(folder, entry.Either) }, []string{subfolders, fileList}},
		"only files":       {func(l *lookup.Lookup) { _, _, _ = l.Contents(folder, entry.Files) }, []string{fileList}},
		"only folders":     {func(l *lookup.Lookup) { _, _, _ = l.Contents(folder, entry.Folders) }, []string{subfolders}},
		"a query":          {func(l *lookup.Lookup) { _, _ = l.FileRows(api.FileQuery{Filter: folder.Subtree()}) }, []string{fileList}},
		"a file by id":     {func(l *lookup.Lookup) { _, _ = l.FileWithID(file.ID) }, []string{oneFile, oneFolder}},
	} {
		l := lookup.New(t.Context(), f.Place.Source)
		assert.ElementsMatch(t, c.want, f.RoutesOf(func() {
			var askers sync.WaitGroup
			for range 8 {
				askers.Go(func() { c.ask(l) })
			}
			askers.Wait()
			c.ask(l)
		}), name)
	}
}

func TestWhatCameWithAnotherAnswerIsNotAskedFor(t *testing.T) {
	f := kbtest.Start(t)
	file := f.AddFile("/A/B/b.txt", "")
	l := lookup.New(t.Context(), f.Place.Source)
	_, err := l.Subfolders(entry.Folder{})
	require.NoError(t, err)
	_, err = l.FolderByPath("/A/B")
	require.NoError(t, err)
	l.LearnFiles([]string{file.ID})

	assert.Empty(t, f.RoutesOf(func() {
		found, err := l.FileWithID(file.ID)
		require.NoError(t, err)
		assert.Equal(t, "/A/B/b.txt", found.Path())
	}))
}

func TestSiblingsAreNamedByOneListing(t *testing.T) {
	f := kbtest.Start(t, "/A/Z/z.txt", "/A/X/x.txt", "/A/Y/y.txt")
	files, err := f.Place.Client.Files(t.Context(), api.FileQuery{})
	require.NoError(t, err)
	assert.ElementsMatch(t, []string{oneFolder, subfolders}, f.RoutesOf(func() {
		placed, err := lookup.New(t.Context(), f.Place.Source).Place(append(files, files[0]))
		require.NoError(t, err)
		assert.Equal(t, []string{"/A/X/x.txt", "/A/Y/y.txt", "/A/Z/z.txt"}, kbtest.Paths(placed))
	}))
}

func TestAHiddenFolderIsNamedByItsIDAndPlacedByItsFiles(t *testing.T) {
	f := kbtest.Start(t, "/A/Secret/own.txt")
	file := f.AddFile("/A/Secret/Open/a.txt", "")
	hidden := f.AddFolder("/A/Secret")
	hidden.Hidden = true
	l := lookup.New(t.Context(), f.Place.Source)

	found, err := l.FileWithID(file.ID)
	require.NoError(t, err)
	assert.Equal(t, "/A/"+hidden.ID+"/Open/a.txt", found.Path())
	assert.False(t, found.Folder.Hidden)

	folder, err := l.FolderWithID(hidden.ID)
	require.NoError(t, err)
	assert.True(t, folder.Hidden)
	_, files, err := l.Contents(folder, entry.Either)
	require.NoError(t, err)
	assert.Equal(t, []string{"/A/" + hidden.ID + "/own.txt"}, kbtest.Paths(files.Entries))
}

func TestAFailureIsNotTakenForAMissingID(t *testing.T) {
	f := kbtest.Start(t)
	for status, isMissing := range map[int]bool{http.StatusOK: true, http.StatusUnauthorized: false} {
		f.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
			return status != http.StatusOK && apitest.Answer(w, status, "")
		})
		l := lookup.New(t.Context(), f.Place.Source)
		_, errFile := l.FileWithID("cont_none")
		_, errFolder := l.FolderWithID("scope_none")
		for _, err := range []error{errFile, errFolder} {
			require.Error(t, err)
			assert.Equal(t, isMissing, entry.IsNotFound(err), err)
		}
	}
}

func TestEndlessParentsEndTheClimb(t *testing.T) {
	f := kbtest.Start(t)
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		id := strings.TrimPrefix(r.Query, "scopeId=")
		return apitest.Answer(w, http.StatusOK, fmt.Sprintf(`{"id":%q,"name":"a","parentId":"%sx"}`, id, id))
	})
	_, err := lookup.New(t.Context(), f.Place.Source).FolderWithID("scope_a")
	assert.ErrorContains(t, err, "folders deep")
}

func TestAFileWithoutAFolderIsAtTheRootOnlyWhereTheRootHoldsFiles(t *testing.T) {
	for loose, want := range map[bool]string{true: "/", false: "/" + entry.NoFolder} {
		folder, err := lookup.New(t.Context(), &lookup.Source{LooseFiles: loose}).FolderOf(&api.File{ID: "cont_a"})
		require.NoError(t, err)
		assert.Equal(t, want, folder.Path())
	}
}
