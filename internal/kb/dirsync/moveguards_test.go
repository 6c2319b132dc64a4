package dirsync

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
)

func (p *testPair) rename(from, to string) {
	require.NoError(p.t, os.Rename(filepath.Join(p.dir, from), filepath.Join(p.dir, to)))
}

func (p *testPair) idOfFolder(path string) string {
	folder, err := p.client.FolderByPath(p.t.Context(), path)
	require.NoError(p.t, err)
	return folder.ID
}

func (p *testPair) idsByName() map[string]string {
	files, err := p.client.Files(p.t.Context(), api.FileQuery{ParentID: p.folderID})
	require.NoError(p.t, err)
	ids := map[string]string{}
	for _, file := range files {
		ids[file.Name()] = file.ID
	}
	return ids
}

// A folder carries its access rights with it, so one stray file must not take it along.
func TestAFolderMovesOnlyWithHalfOfItsFiles(t *testing.T) {
	for name, c := range map[string]struct {
		files, taken int
		folderMoves  bool
	}{
		"one of three": {files: 3, taken: 1, folderMoves: false},
		"two of four":  {files: 4, taken: 2, folderMoves: true},
	} {
		t.Run(name, func(t *testing.T) {
			p := newTestPair(t)
			require.NoError(t, os.Mkdir(filepath.Join(p.dir, "old"), 0o777))
			for i := range c.files {
				p.write(fmt.Sprintf("old/%d.txt", i), fmt.Sprint("text ", i))
			}
			p.sync(Options{})
			oldID := p.idOfFolder("/P/old")

			p.rename("old", "new")
			for i := c.taken; i < c.files; i++ {
				p.remove(fmt.Sprintf("new/%d.txt", i))
			}
			assert.Contains(t, p.sync(Options{Delete: true}), "0.txt moved")
			assert.Equal(t, c.folderMoves, p.idOfFolder("/P/new") == oldID)
		})
	}
}

// killedInMove ends a run after the server has made a move, and before the run learns of it.
type killedInMove struct {
	api.Platform
	movesLeft int
	kill      context.CancelFunc
}

func (k *killedInMove) UpdateFile(ctx context.Context, id string, update api.FileUpdate) error {
	err := k.Platform.UpdateFile(ctx, id, update)
	k.movesLeft--
	if k.movesLeft > 0 {
		return err
	}
	k.kill()
	return context.Canceled
}

func TestASwapThatIsKilledInAnyMoveIsFinishedByTheNextRun(t *testing.T) {
	// A swap takes three moves, since one file is first set aside under another name.
	for move := 1; move <= 3; move++ {
		t.Run(fmt.Sprint("move ", move), func(t *testing.T) {
			p := newTestPair(t)
			p.write("b.txt", "bravo!")
			p.sync(Options{})
			before := p.idsByName()
			p.rename("a.txt", "aside")
			p.rename("b.txt", "a.txt")
			p.rename("aside", "b.txt")

			ctx, kill := context.WithCancel(t.Context())
			defer kill()
			client := &killedInMove{Platform: p.client, movesLeft: move, kill: kill}
			plan, err := NewPlan(ctx, kb.New(client, kb.Options{}), p.dir, selection.Of(target.Literal("/P")), Options{RecordDir: p.records, Delete: true})
			require.NoError(t, err)
			require.ErrorIs(t, change.Runner{Report: func(change.Step) {}}.Run(ctx, plan.Plan), context.Canceled)
			require.NoError(t, plan.Close())

			p.sync(Options{Delete: true})
			assert.Equal(t, map[string]string{"a.txt": before["b.txt"], "b.txt": before["a.txt"], "keep.txt": before["keep.txt"]}, p.idsByName())
			assert.Equal(t, p.onDisk(), p.onServer())
		})
	}
}
