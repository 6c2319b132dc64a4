package dirsync

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/kb/transfer"
)

// testPair is a directory and the folder /P of a served store.
type testPair struct {
	t                      *testing.T
	client                 api.Platform
	dir, records, folderID string
	// shortfalls are those of the last run.
	shortfalls []error
}

// newTestPair has been synced once, with the files a.txt and keep.txt.
func newTestPair(t *testing.T) *testPair {
	server := serveEmptyStore(t)
	t.Cleanup(server.Close)
	p := &testPair{t: t, client: api.New(server.Settings(), api.Options{}), dir: t.TempDir(), records: t.TempDir()}
	p.write("a.txt", "alpha")
	p.write("keep.txt", "kept")
	p.sync(Options{})
	folder, err := p.client.FolderByPath(t.Context(), "/P")
	require.NoError(t, err)
	p.folderID = folder.ID
	return p
}

func (p *testPair) write(name, content string) {
	require.NoError(p.t, os.WriteFile(filepath.Join(p.dir, name), []byte(content), 0o666))
}

func (p *testPair) remove(name string) { require.NoError(p.t, os.Remove(filepath.Join(p.dir, name))) }

// upload writes to the server as a colleague or a connector would.
func (p *testPair) upload(key, title, content string) {
	_, err := p.client.Upload(p.t.Context(), api.Upload{
		FolderID: p.folderID, Key: key, Title: title, MimeType: "text/plain",
		Size: int64(len(content)), Open: func() io.Reader { return strings.NewReader(content) },
	})
	require.NoError(p.t, err)
}

// deleteOnServer deletes a.txt.
func (p *testPair) deleteOnServer() {
	file, err := kb.New(p.client, kb.Options{}).Place.Entry(p.t.Context(), target.Literal("/P/a.txt"), entry.Files)
	require.NoError(p.t, err)
	require.NoError(p.t, p.client.DeleteFile(p.t.Context(), file.ID()))
}

// sync gives the outcome for each file that was not unchanged, as in "a.txt deleted".
func (p *testPair) sync(options Options) (outcomes []string) {
	options.RecordDir = p.records
	plan, err := NewPlan(p.t.Context(), kb.New(p.client, kb.Options{}), p.dir, selection.Of(target.Literal("/P")), options)
	require.NoError(p.t, err)
	report := func(step change.Step) {
		assert.False(p.t, step.Failed(), step.Err)
		if step.Conflicts() {
			step.Difference = change.InConflict
		}
		if step.Difference != change.Unchanged {
			outcomes = append(outcomes, filepath.Base(step.Path)+" "+string(step.Difference))
		}
	}
	require.NoError(p.t, change.Runner{Report: report}.Run(p.t.Context(), plan.Plan))
	require.NoError(p.t, plan.Close())
	p.shortfalls = plan.Shortfalls
	return outcomes
}

func (p *testPair) onServer() map[string]string {
	files, err := p.client.Files(p.t.Context(), api.FileQuery{ParentID: p.folderID})
	require.NoError(p.t, err)
	contents := map[string]string{}
	for _, file := range files {
		var content strings.Builder
		require.NoError(p.t, transfer.Stream(p.t.Context(), p.client, file, &content, transfer.DownloadOptions{}))
		contents[file.Name()] = content.String()
	}
	return contents
}

func (p *testPair) onDisk() map[string]string {
	files, err := os.ReadDir(p.dir)
	require.NoError(p.t, err)
	contents := map[string]string{}
	for _, file := range files {
		content, err := os.ReadFile(filepath.Join(p.dir, file.Name()))
		require.NoError(p.t, err)
		contents[file.Name()] = string(content)
	}
	return contents
}

// caseBlind is a server that takes A.txt for a.txt.
type caseBlind struct{ api.Platform }

func (c caseBlind) Upload(ctx context.Context, u api.Upload) (api.File, error) {
	u.Key = strings.ToLower(u.Key)
	u.Title = u.Key
	return c.Platform.Upload(ctx, u)
}

type syncCase struct {
	events   func(p *testPair)
	options  Options
	outcomes []string
	// after is what the destination holds beside keep.txt.
	after map[string]string
}

func (c syncCase) check(t *testing.T, p *testPair, destination func() map[string]string) {
	c.events(p)
	assert.Equal(t, c.outcomes, p.sync(c.options))
	c.after["keep.txt"] = "kept"
	assert.Equal(t, c.after, destination())
}

func TestWhatARunUpMayReplaceAndDelete(t *testing.T) {
	type files = map[string]string
	deleting := Options{Delete: true}
	for name, c := range map[string]syncCase{
		"an edit is sent": {
			func(p *testPair) { p.write("a.txt", "ALPHA") }, Options{}, []string{"a.txt changed"}, files{"a.txt": "ALPHA"},
		},
		"a colleague's edit stays": {
			func(p *testPair) { p.upload("a.txt", "a.txt", "their") }, Options{}, []string{"a.txt conflict"}, files{"a.txt": "their"},
		},
		"force overwrites it": {
			func(p *testPair) { p.upload("a.txt", "a.txt", "their") }, Options{Force: true}, []string{"a.txt changed"}, files{"a.txt": "alpha"},
		},
		"nothing goes unasked": {func(p *testPair) { p.remove("a.txt") }, Options{}, nil, files{"a.txt": "alpha"}},
		"our own file goes":    {func(p *testPair) { p.remove("a.txt") }, deleting, []string{"a.txt deleted"}, files{}},
		"a colleague's file stays": {
			func(p *testPair) { p.upload("b.txt", "b.txt", "their") }, deleting, nil, files{"a.txt": "alpha", "b.txt": "their"},
		},
		"force deletes no edit": {func(p *testPair) {
			p.remove("a.txt")
			p.upload("a.txt", "a.txt", "their")
		}, Options{Delete: true, Force: true}, nil, files{"a.txt": "their"}},
		"a file that someone has made anew stays": {func(p *testPair) {
			p.remove("a.txt")
			p.deleteOnServer()
			p.upload("a.txt", "a.txt", "alpha")
		}, deleting, []string{"a.txt conflict"}, files{"a.txt": "alpha"}},
		"a connector's file stays, though both directions have had it": {func(p *testPair) {
			p.upload("site/item", "b.txt", "bravo")
			p.sync(Options{Down: true})
			p.sync(Options{})
			p.remove("b.txt")
		}, deleting, nil, files{"a.txt": "alpha", "b.txt": "bravo"}},
		"a change of case is a rename, also with an edit": {func(p *testPair) {
			p.remove("a.txt")
			p.write("A.txt", "ALPHA")
		}, deleting, []string{"a.txt moved", "A.txt changed"}, files{"A.txt": "ALPHA"}},
		"the file that was just sent in another case stays": {func(p *testPair) {
			p.client = caseBlind{p.client}
			p.remove("a.txt")
			p.write("A.txt", "ALPHA")
			p.write("A.TXT", "ALPHA")
			if len(p.onDisk()) < 3 {
				p.t.Skip("this disk ignores case")
			}
		}, deleting, []string{"A.TXT new", "A.txt new", "a.txt conflict"}, files{"a.txt": "ALPHA"}},
		"an empty source deletes nothing": {func(p *testPair) {
			p.remove("a.txt")
			p.remove("keep.txt")
		}, deleting, nil, files{"a.txt": "alpha"}},
	} {
		t.Run(name, func(t *testing.T) {
			p := newTestPair(t)
			c.check(t, p, p.onServer)
		})
	}
}

func TestWhatARunDownMayReplaceAndDelete(t *testing.T) {
	type files = map[string]string
	down, deleting := Options{Down: true}, Options{Down: true, Delete: true}
	for name, c := range map[string]syncCase{
		"an edit is fetched": {
			func(p *testPair) { p.upload("a.txt", "a.txt", "their") }, down, []string{"a.txt changed"}, files{"a.txt": "their"},
		},
		"a local edit stays":                 {func(p *testPair) { p.write("a.txt", "ALPHA") }, down, []string{"a.txt conflict"}, files{"a.txt": "ALPHA"}},
		"a file that was only sent up stays": {func(p *testPair) { p.deleteOnServer() }, deleting, nil, files{"a.txt": "alpha"}},
		"a file that a run down has had goes": {func(p *testPair) {
			p.sync(down)
			p.deleteOnServer()
		}, deleting, []string{"a.txt deleted"}, files{}},
		"but not after an edit": {func(p *testPair) {
			p.sync(down)
			p.deleteOnServer()
			p.write("a.txt", "ALPHA")
		}, deleting, []string{"a.txt conflict"}, files{"a.txt": "ALPHA"}},
	} {
		t.Run(name, func(t *testing.T) {
			p := newTestPair(t)
			c.check(t, p, p.onDisk)
		})
	}
}

func TestNothingIsDeletedBelowAMissingMount(t *testing.T) {
	for name, point := range map[string]string{"in the directory": "legal", "the directory itself": ".", "above it": ".."} {
		t.Run(name, func(t *testing.T) {
			p := newTestPair(t)
			dir, err := localfiles.RealPath(p.dir)
			require.NoError(t, err)
			mounted := Options{Delete: true, MountPoints: map[string]bool{filepath.Join(dir, point): true}}
			require.NoError(t, os.Mkdir(filepath.Join(dir, "legal"), 0o777))
			for _, name := range []string{"x", "y", "z"} {
				p.write("legal/"+name, name)
			}
			p.sync(mounted)

			require.NoError(t, os.RemoveAll(filepath.Join(dir, "legal")))
			for range 2 {
				assert.Empty(t, p.sync(Options{Delete: true, Prune: true}))
				require.Len(t, p.shortfalls, 1)
				require.ErrorContains(t, p.shortfalls[0], "3 files are not deleted, because "+filepath.Join(dir, point)+" is no longer mounted")
			}

			require.NoError(t, os.Mkdir(filepath.Join(dir, "legal"), 0o777))
			p.write("legal/x", "x")
			assert.Equal(t, []string{"y deleted", "z deleted"}, p.sync(mounted))
		})
	}
}

func TestADriveThatWasCopiedToTheDiskIsDoubtedOnce(t *testing.T) {
	p := newTestPair(t)
	dir, err := localfiles.RealPath(p.dir)
	require.NoError(t, err)
	p.write("b.txt", "bravo")
	p.sync(Options{MountPoints: map[string]bool{dir: true}})
	p.remove("a.txt")
	assert.Empty(t, p.sync(Options{Delete: true}))
	assert.Equal(t, []string{"a.txt deleted"}, p.sync(Options{Delete: true}))
}
