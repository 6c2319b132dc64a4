package selection_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/kbtest"
	"unique-cli/internal/uql"
)

func start(t *testing.T) *kbtest.Fixture {
	f := kbtest.Start(t, "/A/a", "/A/B/b", "/A/B/C/c", "/AB/x", "/D/d")
	f.AddFile("/A/tagged", `{"k":"v"}`)
	return f
}

func folders(paths ...string) []target.Target { return target.ParseAll(paths, target.Argument) }

func set(f *kbtest.Fixture, paths ...string) *selection.Set {
	return selection.NewSet(f.Entries(paths...), nil)
}

func TestTheRuleSelectsWhatFoldersSetAndFilterShare(t *testing.T) {
	f := start(t)
	f.KB.Enter(f.Folder("/D"))
	for name, c := range map[string]struct {
		selection selection.Selection
		want      string
	}{
		"the current folder":         {selection.Selection{}, "d"},
		"several folders":            {selection.Selection{Folders: folders("/A/B", "/AB", "/a/b")}, "b c x"},
		"no subfolders":              {selection.Selection{Folders: folders("/A"), NoRecurse: true}, "a tagged"},
		"a filter":                   {selection.Selection{Folders: folders("/"), Rule: uql.Test("k", uql.Equals, "v")}, "tagged"},
		"a set, wherever one is":     {selection.Selection{In: set(f, "/A/B", "/AB/x")}, "b c x"},
		"an empty set":               {selection.Selection{In: set(f)}, ""},
		"a set within a folder":      {selection.Selection{Folders: folders("/A"), In: set(f, "/A/B/C", "/A/a", "/AB/x", "/D")}, "a c"},
		"a folder within a set":      {selection.Selection{Folders: folders("/A/B"), In: set(f, "/A")}, "b c"},
		"a set beside the folder":    {selection.Selection{Folders: folders("/AB"), In: set(f, "/A")}, ""},
		"a set, without subfolders":  {selection.Selection{Folders: folders("/A"), In: set(f, "/A/B", "/A/a", "/A/B/b"), NoRecurse: true}, "a"},
		"a filter on a set of files": {selection.Selection{In: set(f, "/A/a", "/A/tagged"), Rule: uql.Test("k", uql.Equals, "v")}, "tagged"},
	} {
		rule, err := c.selection.AsRule(t.Context(), f.Place)
		require.NoError(t, err, name)
		files, err := f.Place.Client.Files(t.Context(), api.FileQuery{Filter: rule})
		require.NoError(t, err, name)
		var names []string
		for _, file := range files {
			names = append(names, file.Name())
		}
		assert.ElementsMatch(t, strings.Fields(c.want), names, name)
	}
}

func TestAListHasOneLevelAndFiltersOnlyFiles(t *testing.T) {
	f := start(t)
	for want, sel := range map[string]selection.Selection{
		"/A/B /A/a /A/tagged": {Folders: folders("/A")},
		"/A/B /A/tagged":      {Folders: folders("/A"), Rule: uql.Test("k", uql.Equals, "v")},
		"/A/tagged":           {Folders: folders("/A/t*")},
		"/A/B /A/a":           {Folders: folders("/A"), In: set(f, "/A/a", "/A/B", "/D")},
		"/A/B/C /A/B/b /D/d":  {In: set(f, "/D/d", "/A/B", "/A/B/b")},
	} {
		listed, err := sel.List(t.Context(), f.Place)
		require.NoError(t, err, want)
		assert.Equal(t, strings.Fields(want), kbtest.Paths(listed))
	}
}

func TestOneMissingFolderFailsTheSelection(t *testing.T) {
	_, err := selection.Selection{Folders: folders("/A", "/None")}.AsRule(t.Context(), start(t).Place)
	assert.True(t, entry.IsNotFound(err))
}

func TestAShortSetGivesItsFilesAndItsError(t *testing.T) {
	f := start(t)
	short := &api.IncompleteError{What: "files", Why: "a target is missing"}
	for _, given := range [][]target.Target{nil, folders("/A")} {
		sel := selection.Selection{Folders: given, In: selection.NewSet(f.Entries("/A/a"), short)}
		listed, err := sel.List(t.Context(), f.Place)
		require.ErrorIs(t, err, short)
		assert.Equal(t, []string{"/A/a"}, kbtest.Paths(listed))
		_, err = sel.AsRule(t.Context(), f.Place)
		require.ErrorIs(t, err, short)
	}
}

func TestNoSetIsNoLimitAndAnEmptyOneHoldsNothing(t *testing.T) {
	file := entry.Entry{File: &api.File{ID: "cont_a"}}
	var none *selection.Set
	assert.True(t, none.Holds(file))
	assert.False(t, none.IsEmpty())
	empty := selection.NewSet(nil, nil)
	assert.False(t, empty.Holds(file))
	assert.True(t, empty.IsEmpty())
}

func TestASetComparesFoldersNameByName(t *testing.T) {
	at := func(names ...string) entry.Folder { return entry.Folder{Names: names} }
	s := selection.NewSet([]entry.Entry{{Folder: at("A", "B")}}, nil)
	assert.True(t, s.Covers(at("A", "B", "C")))
	assert.False(t, s.HasFolder(at("A", "B", "C")))
	assert.False(t, s.Covers(at("A")))
	assert.False(t, s.Covers(at("A", "BC")))
	assert.False(t, s.Covers(at("A/B")))
	assert.True(t, s.IsWithin(at("A")))
	assert.False(t, s.IsWithin(at("A", "B", "C")))
}

func TestAStaleMemoryNeverListsAnotherFolder(t *testing.T) {
	cache := t.TempDir()
	for _, paths := range [][]string{{"/Q1/a", "/Q2/b"}, {"/Q2/a", "/Q1/b"}} {
		listed, err := selection.Of(target.Literal("/Q1")).List(t.Context(), kbtest.StartCached(t, cache, paths...).Place)
		require.NoError(t, err)
		require.Len(t, listed, 1)
		assert.Contains(t, paths, listed[0].Path())
	}
}
