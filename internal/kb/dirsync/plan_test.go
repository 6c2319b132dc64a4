package dirsync

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
)

// rowsOf describes each step that changes something or is refused, as in "move a.txt b.txt".
func rowsOf(steps []step) (rows []string) {
	short := strings.NewReplacer("/P/", "", "dir/", "", `dir\`, "", `\`, "/")
	for _, s := range steps {
		switch {
		case s.Conflicts():
			rows = append(rows, "conflict "+short.Replace(s.Path))
		case s.Action == change.Move:
			rows = append(rows, "move "+short.Replace(s.Path+" "+s.Detail))
		case s.Action != change.Keep:
			rows = append(rows, string(s.Action)+" "+short.Replace(s.Path))
		}
	}
	return rows
}

// editsOf gives the edited paths once each, with a minus for one that is forgotten.
func editsOf(draft *record.Draft) (paths []string) {
	for _, edit := range draft.TakeEdits() {
		if edit == (record.Entry{Path: edit.Path}) {
			edit.Path = "-" + edit.Path
		}
		paths = append(paths, edit.Path)
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

type planCase struct {
	world   world
	options Options
	// steps and edits are separated by commas.
	steps, edits, shortfall string
}

func checkPlans(t *testing.T, cases map[string]planCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			in := c.world.input(c.options)
			items, folders := maps.Clone(in.local.items), maps.Clone(in.remote.folders)
			decided, err := decide(t.Context(), directionOf(c.options), in)
			require.NoError(t, err)
			assert.Equal(t, c.steps, strings.Join(rowsOf(decided.steps), ", "))
			assert.ElementsMatch(t, strings.Fields(strings.ReplaceAll(c.edits, ",", "")), editsOf(in.record))
			if c.shortfall == "" {
				assert.Empty(t, decided.shortfalls)
			} else {
				require.ErrorContains(t, errors.Join(decided.shortfalls...), c.shortfall)
			}
			assert.Equal(t, items, in.local.items, "the input stays as it is")
			assert.Equal(t, folders, in.remote.folders, "the input stays as it is")
		})
	}
}

// afterLocal is a pair that was in step, and whose directory has changed since. afterRemote is the same for its folder.
func afterLocal(before, now texts) world  { return world{recorded: before, local: now, remote: before} }
func afterRemote(before, now texts) world { return world{recorded: before, local: before, remote: now} }

func (w world) with(spoil func(in *input)) world {
	w.spoil = spoil
	return w
}

func TestPlanningTransfers(t *testing.T) {
	one, edited := texts{"a.txt": "alpha"}, texts{"a.txt": "ALPHA"}
	killed := func(in *input) {
		e := in.record.Get("a.txt")
		e.Up.Arriving = contentOf("ALPHA")
		in.record = record.NewDraft(true, []record.Entry{e})
	}
	checkPlans(t, map[string]planCase{
		"nothing has changed":            {world: afterLocal(one, one)},
		"an edit is sent":                {world: afterLocal(one, edited), steps: "upload a.txt"},
		"a new folder comes first":       {world: afterLocal(one, texts{"a.txt": "alpha", "s/b.txt": "bravo"}), steps: "create s, upload s/b.txt"},
		"an edit on the server stays":    {world: afterRemote(one, edited), steps: "conflict a.txt"},
		"unless it is forced":            {world: afterRemote(one, edited), options: Options{Force: true}, steps: "upload a.txt"},
		"an edit is fetched":             {world: afterRemote(one, edited), options: Options{Down: true}, steps: "download a.txt"},
		"a local edit stays":             {world: afterLocal(one, edited), options: Options{Down: true}, steps: "conflict a.txt"},
		"equal files are recorded":       {world: world{local: one, remote: one}, edits: "a.txt"},
		"a first upload replaces":        {world: world{local: one, remote: edited}, steps: "upload a.txt"},
		"a first download does not":      {world: world{local: one, remote: edited}, options: Options{Down: true}, steps: "conflict a.txt"},
		"nor does a later upload":        {world: world{recorded: texts{}, local: one, remote: edited}, steps: "conflict a.txt"},
		"a file meets a folder":          {world: world{local: texts{"s": "text"}, remote: texts{"s/b.txt": "bravo"}}, steps: "conflict s"},
		"gone from both is forgotten":    {world: world{recorded: texts{"a.txt": "alpha", "b.txt": "bravo"}, local: one, remote: one}, edits: "-b.txt"},
		"a killed upload is no conflict": {world: afterRemote(one, edited).with(killed), steps: "upload a.txt", edits: "a.txt"},
	})
}

func TestPlanningDeletes(t *testing.T) {
	both, one := texts{"a.txt": "alpha", "s/b.txt": "bravo!"}, texts{"a.txt": "alpha"}
	deleting := Options{Delete: true}
	var none Limit
	require.NoError(t, none.Set("0"))
	checkPlans(t, map[string]planCase{
		"only with --delete":     {world: afterLocal(both, one)},
		"a file that is gone":    {world: afterLocal(both, one), options: deleting, steps: "delete s/b.txt"},
		"then its folder":        {world: afterLocal(both, one), options: Options{Delete: true, Prune: true}, steps: "delete s/b.txt, delete s"},
		"also in the directory":  {world: afterRemote(both, one), options: Options{Down: true, Delete: true, Prune: true}, steps: "delete s/b.txt, delete s"},
		"not a colleague's file": {world: afterRemote(one, both), options: deleting},
		"not a changed file": {
			world: world{recorded: both, local: one, remote: texts{"a.txt": "alpha", "s/b.txt": "theirs"}}, options: deleting, steps: "conflict s/b.txt",
		},
		"which --force forgets": {
			world: world{recorded: both, local: one, remote: texts{"a.txt": "alpha", "s/b.txt": "theirs"}}, options: Options{Delete: true, Force: true}, edits: "-s/b.txt",
		},
		"not for an empty source": {world: afterLocal(both, nil), options: deleting, shortfall: "the source is empty"},
		"not past the limit":      {world: afterLocal(both, one), options: Options{Delete: true, MaxDelete: none}, shortfall: "more than --max-delete 0"},
		"not after an incomplete listing": {
			world: afterLocal(both, one).with(func(in *input) { in.remote.incomplete = errors.New("cut short") }), options: deleting, shortfall: "the listing is incomplete",
		},
		"not what is left out": {world: afterLocal(both, one).with(func(in *input) { in.local.leftAlone["s"] = true }), options: deleting},
		"not while its replacement is in conflict": {
			world:   world{recorded: both, local: texts{"a.txt": "alpha", "b.txt": "mine"}, remote: texts{"a.txt": "alpha", "s/b.txt": "bravo!", "b.txt": "theirs"}},
			options: deleting, steps: "conflict b.txt", shortfall: notArrived,
		},
	})
}

func TestPlanningRenames(t *testing.T) {
	two := texts{"a.txt": "alpha", "b.txt": "bravo"}
	folder := texts{"s/a.txt": "alpha", "s/b.txt": "bravo"}
	deleting := Options{Delete: true}
	checkPlans(t, map[string]planCase{
		"a file is recorded at its new path first": {
			world: afterLocal(two, texts{"c.txt": "alpha", "b.txt": "bravo"}), options: deleting, steps: "move a.txt c.txt", edits: "c.txt",
		},
		"without --delete it is copied": {world: afterLocal(two, texts{"c.txt": "alpha", "b.txt": "bravo"}), steps: "upload c.txt"},
		"a chain starts at its free end": {
			world: afterLocal(two, texts{"b.txt": "alpha", "c.txt": "bravo"}), options: deleting, steps: "move b.txt c.txt, move a.txt b.txt", edits: "c.txt",
		},
		"a swap is recorded only as it is made": {
			world: afterLocal(two, texts{"a.txt": "bravo", "b.txt": "alpha"}), options: deleting, steps: "move b.txt a.txt, move a.txt b.txt",
		},
		"a copy and an edit are no rename": {
			world: afterLocal(two, texts{"a.txt": "edited", "b.txt": "bravo", "c.txt": "alpha"}), options: deleting, steps: "upload a.txt, upload c.txt",
		},
		"a folder takes its files along": {
			world: afterLocal(folder, texts{"t/a.txt": "alpha", "t/b.txt": "bravo"}), options: deleting,
			steps: "move s t, move s/a.txt t/a.txt, move s/b.txt t/b.txt", edits: "t/, t/a.txt, t/b.txt",
		},
		"but not a colleague's": {
			world:   world{recorded: folder, local: texts{"t/a.txt": "alpha", "t/b.txt": "bravo"}, remote: texts{"s/a.txt": "alpha", "s/b.txt": "bravo", "s/c.txt": "theirs"}},
			options: deleting, steps: "create t, move s/a.txt t/a.txt, move s/b.txt t/b.txt", edits: "t/a.txt, t/b.txt",
		},
		"a download goes by id, also with an edit": {
			world: afterRemote(two, texts{"c.txt": "edited @a.txt", "b.txt": "bravo"}), options: Options{Down: true, Delete: true},
			steps: "move a.txt c.txt, download c.txt", edits: "c.txt",
		},
		"and moves a directory": {
			world: afterRemote(folder, texts{"t/a.txt": "alpha @s/a.txt", "t/b.txt": "bravo @s/b.txt"}), options: Options{Down: true, Delete: true},
			steps: "move s t, move s/a.txt t/a.txt, move s/b.txt t/b.txt", edits: "t/, t/a.txt, t/b.txt",
		},
	})
}

func TestPlanningReadsOnlyWhatSizeAndTimeLeaveOpen(t *testing.T) {
	w := world{
		recorded: texts{"same.txt": "alpha", "local.txt": "bravo!", "remote.txt": "charlie"},
		local:    texts{"same.txt": "alpha", "local.txt": "BRAVO!", "remote.txt": "charlie", "new.txt": "of another size"},
		remote:   texts{"same.txt": "alpha", "local.txt": "bravo!", "remote.txt": "CHARLIE"},
	}
	in := w.input(Options{Delete: true})
	var mu sync.Mutex
	var read []string
	count := func(name string) {
		mu.Lock()
		defer mu.Unlock()
		read = append(read, name)
	}
	readLocal, readRemote := in.local.read, in.remote.read
	in.local.read = func(file string) (record.Content, localfiles.Stamp, error) {
		count("dir/" + file)
		return readLocal(file)
	}
	in.remote.read = func(file *api.File) (record.Content, error) {
		count("/P/" + file.Name())
		return readRemote(file)
	}
	_, err := decide(t.Context(), up{}, in)
	require.NoError(t, err)
	assert.ElementsMatch(t, []string{"dir/local.txt", "/P/remote.txt"}, read)
}
