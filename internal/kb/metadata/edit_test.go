package metadata

import (
	"errors"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/text/sheet"
)

type values = map[string]api.Value

// fixture is a server that takes writes, and an empty folder for journals.
type fixture struct {
	*apitest.Server
	t          *testing.T
	kb         *kb.KB
	journalDir string
}

func newFixture(t *testing.T) fixture {
	server := apitest.Start()
	t.Cleanup(server.Close)
	server.Before(server.Writes)
	client := api.New(server.Settings(), api.Options{FirstDelay: time.Millisecond})
	return fixture{Server: server, t: t, kb: kb.New(client, kb.Options{}), journalDir: t.TempDir()}
}

// failWrites answers the writes to a file with a status. With landing they are carried out nevertheless.
func (f fixture) failWrites(id string, status int, landing bool) {
	f.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		if r.Route != "PATCH /content/"+id {
			return f.Writes(w, r)
		}
		if landing {
			f.Writes(httptest.NewRecorder(), r)
		}
		return apitest.Answer(w, status, "")
	})
}

func (f fixture) file(id string) *api.File {
	f.t.Helper()
	file, err := f.kb.Client().FileByID(f.t.Context(), id)
	require.NoError(f.t, err)
	return file
}

// valuesOf leaves out the keys that the platform stamps, and those that were removed.
func (f fixture) valuesOf(id string) values {
	all := maps.Collect(f.file(id).Metadata.All())
	maps.DeleteFunc(all, func(key string, value api.Value) bool { return api.Stamped(key) || value.Absent() })
	return all
}

// run gives the errors of a plan and of its steps.
func (f fixture) run(plan change.Plan) error {
	var failures error
	err := change.Runner{Report: func(step change.Step) { failures = errors.Join(failures, step.Err) }}.Run(f.t.Context(), plan)
	return errors.Join(err, failures)
}

func (f fixture) planSet(set values, ids ...string) change.Plan {
	var edits []Edit
	for _, id := range ids {
		edits = append(edits, Edit{Entry: entry.Entry{File: f.file(id)}, Values: set})
	}
	return PlanEdits(f.kb, f.journalDir, edits)
}

func (f fixture) set(set values, ids ...string) error { return f.run(f.planSet(set, ids...)) }

func (f fixture) undo() error {
	plan, err := PlanUndo(f.t.Context(), f.kb, []string{f.journalDir})
	if err != nil {
		return err
	}
	return f.run(plan)
}

func TestWhichKeysPeopleMayWrite(t *testing.T) {
	for key, allowed := range map[string]bool{"status": true, "a b.c": true, "": false, " \t": false, "folderIdPath": false, "title": false} {
		assert.Equal(t, allowed, CheckKey(key) == nil, key)
	}
}

func TestAnEditSendsOnlyWhatDiffers(t *testing.T) {
	f := newFixture(t)
	id := f.AddFile("/A/a.txt", `{"same":[1,"a"],"year":2025,"old":true}`).ID
	edit := values{"same": `[ 1, "\u0061" ]`, "year": `"2025"`, "old": "", "never": ""}
	plan := f.planSet(edit, id)
	assert.Equal(t, `remove old, year="2025"`, plan.Steps[0].Detail)
	require.NoError(t, f.run(plan))
	assert.JSONEq(t, `{"metadata":{"old":null,"year":"2025"}}`, f.Requests("PATCH")[0].Body)
	assert.Empty(t, f.planSet(edit, id).Pending())
}

func TestNoMetadataIsWrittenWithoutAJournal(t *testing.T) {
	f := newFixture(t)
	id := f.AddFile("/A/a.txt", "").ID
	inTheWay := filepath.Join(f.journalDir, "state")
	require.NoError(t, os.WriteFile(inTheWay, []byte("a file in the folder's place"), 0o600))
	for _, f.journalDir = range []string{"", filepath.Join(inTheWay, "journal")} {
		require.ErrorContains(t, f.set(values{"k": `"v"`}, id), "undo journal")
	}
	assert.Empty(t, f.Requests("PATCH"))
}

func TestACellThatReadsAsThePresentValueLeavesIt(t *testing.T) {
	for _, c := range []struct {
		present, cell string
		changes       bool
	}{
		{`2025`, "2025", false}, {`true`, "TRUE", false}, {`"'=1"`, "=1", false}, {`" a\r\nb "`, "a\nb", false}, {`[1, 2]`, "[1,2]", false},
		{`"true"`, "TRUE", true}, {`2025`, "2026", true}, {`null`, "a", true},
	} {
		f := newFixture(t)
		f.AddFile("/A/a.txt", `{"k":`+c.present+`}`)
		edits, err := SheetEdits(t.Context(), f.kb, sheet.Sheet{Rows: []sheet.Row{{Path: `\A\a.txt`, Values: map[string]string{"k": c.cell}}}})
		require.NoError(t, err)
		want := values{}
		if c.changes {
			want["k"] = api.TextValue(c.cell)
		}
		assert.Equal(t, want, edits[0].Values, c)
	}
}

func TestASheetIsAppliedWholeOrNamesEveryBadRow(t *testing.T) {
	f := newFixture(t)
	id := f.AddFile("/A/a.txt", "").ID
	edits, err := SheetEdits(t.Context(), f.kb, sheet.Sheet{Rows: []sheet.Row{
		{Line: 2, Path: "/A/a.txt"}, {Line: 3, Path: "/A/missing.txt"}, {Line: 4, ID: id, Path: "/the id wins"},
	}})
	assert.Empty(t, edits)
	var bad *SheetError
	require.ErrorAs(t, err, &bad)
	assert.Regexp(t, `^  line 3: .*missing.txt.*\n  line 4: /A/a.txt is already on line 2$`, strings.Join(bad.Advice(), "\n"))
}
