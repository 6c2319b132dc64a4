package browse

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/testutil/apitest"
)

// newErrandDriver starts in a folder that holds sub/, a.txt and b.txt. No reply has arrived yet.
func newErrandDriver(t *testing.T, server *apitest.Server) *driver {
	d := newDriver(t, server, "/A")
	d.Open = func(_ context.Context, file entry.Entry) (string, error) { return "opened " + file.Name(), nil }
	d.Download = func(_ context.Context, files []entry.Entry) (string, error) {
		report := "saved"
		for _, file := range files {
			report += " " + file.Name()
		}
		return report, nil
	}
	return d
}

func newErrandServer(t *testing.T) *apitest.Server {
	server := newServer(t)
	for _, path := range []string{"/A/sub/deep.txt", "/A/a.txt", "/A/b.txt"} {
		server.AddFile(path, "")
	}
	return server
}

// printed gives the reports that the user reads after the screen has gone.
func (d *driver) printed() (reports []string, err error) {
	err = d.finishErrands(func(text string) { reports = append(reports, text) })
	return slices.DeleteFunc(reports, func(text string) bool { return strings.Contains(text, "Ctrl-C stops") }), err
}

func TestWhatWasAskedForBeforeLeavingIsDoneAndReported(t *testing.T) {
	server := newErrandServer(t)
	paces := map[string]func(d *driver, keys string){
		"ahead of the server": func(d *driver, keys string) { d.after(keys) },
		"in one burst": func(d *driver, keys string) {
			d.settle()
			d.after(keys)
		},
		"one by one": func(d *driver, keys string) {
			d.settle()
			for _, key := range keys {
				d.after(string(key))
			}
		},
	}
	for keys, want := range map[string][]string{
		"jdq":         {"saved a.txt"},
		"joq":         {"opened a.txt"},
		"jdjoq":       {"saved a.txt", "opened b.txt"},
		"j  dq":       {"saved a.txt b.txt"},
		"ldhjdq":      {"saved deep.txt", "saved a.txt"},
		"/deep\rdq":   {"saved deep.txt"},
		"jdsdeep\roq": {"saved a.txt", "opened deep.txt"},
		"jdqjd":       {"saved a.txt"},
		"dq":          {"Nothing was downloaded: d downloads files. For a folder, use download -r."},
	} {
		for pace, press := range paces {
			d := newErrandDriver(t, server)
			press(d, keys)
			require.True(t, d.isLeaving, "%q %s", keys, pace)
			reports, err := d.printed()
			require.NoError(t, err)
			assert.Equal(t, want, reports, "%q %s", keys, pace)
		}
	}
}

func TestMarksAndTheFolderThatWereTypedAheadOutlastQ(t *testing.T) {
	server := newErrandServer(t)
	for keys, folder := range map[string]string{"l q": "/A/sub", "/deep\t\rq": "/A"} {
		d := newErrandDriver(t, server)
		d.after(keys)
		require.True(t, d.isLeaving, keys)
		assert.Equal(t, server.AddFolder(folder).ID, d.outcome().Folder.ID, keys)
		require.Len(t, d.outcome().Marked, 1, keys)
		assert.Equal(t, "deep.txt", d.outcome().Marked[0].Name())
	}
}

func TestAPastedQueryKeepsItsPlaceAmongWaitingKeys(t *testing.T) {
	d := newErrandDriver(t, newErrandServer(t))
	d.press("jd/")
	d.send(tea.PasteMsg{Content: "deep"})
	d.after("\rdq")
	reports, err := d.printed()
	require.NoError(t, err)
	assert.Equal(t, []string{"saved a.txt", "saved deep.txt"}, reports)
}

func TestQDoesNotWaitForMovesOfTheCursor(t *testing.T) {
	d := newErrandDriver(t, newErrandServer(t))
	d.press("jjq")
	assert.True(t, d.isLeaving)
}

func TestWorkThatFailsAfterQIsAnError(t *testing.T) {
	server := newErrandServer(t)
	full := errors.New("the disk is full")
	d := newErrandDriver(t, server)
	d.Download = func(context.Context, []entry.Entry) (string, error) { return "", full }
	d.after("jdq")
	_, err := d.printed()
	require.ErrorIs(t, err, full)

	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		return apitest.Answer(w, http.StatusBadRequest, `{"message":"no"}`)
	})
	for _, keys := range []string{"jdq", "/deep\rdq"} {
		d = newErrandDriver(t, server)
		d.after(keys)
		require.True(t, d.isLeaving, keys)
		reports, err := d.printed()
		require.ErrorContains(t, err, "400", keys)
		assert.Equal(t, []string{"Nothing was downloaded."}, reports)
	}
}

func TestADownloadBehindTooManyKeysIsReportedAsLeftOut(t *testing.T) {
	d := newErrandDriver(t, newErrandServer(t))
	d.after(strings.Repeat("j", mostWaitingKeys) + "dq")
	require.True(t, d.isLeaving)
	reports, err := d.printed()
	require.NoError(t, err)
	assert.Equal(t, []string{"d was left out: too many keys were waiting for the server."}, reports)
}
