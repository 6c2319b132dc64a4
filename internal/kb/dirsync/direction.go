package dirsync

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
)

// direction is all that differs between sending and fetching, phase by phase.
type direction interface {
	// findFolder checks both arguments. It gives the deepest folder that exists, and the names to create below it.
	findFolder(ctx context.Context, srv *server, dir string, folder target.Target) (top entry.Folder, missing []string, err error)
	gather(ctx context.Context, g gatherer) (*localSide, *remoteSide, error)
	// warnOfSkipped names what an earlier run transferred and this one leaves out.
	warnOfSkipped(ctx context.Context, g gatherer, decided decision)
	sides(local *localSide, remote *remoteSide) (source, destination side)
	rules(s *state, m *moves, ask lookups) rules
	writer(w workspace) writer
}

// directionOf is the only place that reads Options.Down.
func directionOf(options Options) direction {
	if options.Down {
		return down{}
	}
	return up{}
}

// up sends the directory to the folder.
type up struct{}

func (up) findFolder(_ context.Context, srv *server, dir string, folder target.Target) (entry.Folder, []string, error) {
	if refusal := srv.kb.NewPlan().Refusal; refusal != nil {
		return entry.Folder{}, nil, refusal
	}
	switch err := checkDirectory(dir); {
	case errors.Is(err, os.ErrNotExist):
		return entry.Folder{}, nil, fmt.Errorf("no such directory: %s (to copy from a folder, use --down)", dir)
	case err != nil:
		return entry.Folder{}, nil, err
	}
	return srv.deepestFolder(folder)
}

func (up) gather(ctx context.Context, g gatherer) (*localSide, *remoteSide, error) {
	// An upload lists its own folder first, so a file that a quick listing lacks does no harm.
	local, listed, errScan := g.scanAndList(ctx, func() bool { return false })
	if err := cmp.Or(errScan, listed.failure()); err != nil {
		return nil, nil, err
	}
	local.index(kb.CheckEncoding)
	local.skipSpecialFiles(g.report)
	remote := g.indexListing(ctx, listed, serverNames)
	return local, remote, g.findEmptyFolders(ctx, local, remote)
}

func (up) warnOfSkipped(ctx context.Context, g gatherer, decided decision) {
	if !g.options.Hidden {
		g.noteSentLitter(ctx, decided.remote)
	}
}

func (up) sides(local *localSide, remote *remoteSide) (source, destination side) {
	return local, remote
}

func (up) rules(s *state, m *moves, ask lookups) rules { return newUpRules(s, m, ask) }

func (up) writer(w workspace) writer { return newUpWriter(w) }

// down fetches the folder into the directory, which need not exist yet.
type down struct{}

func (down) findFolder(ctx context.Context, srv *server, dir string, folder target.Target) (entry.Folder, []string, error) {
	if err := checkDirectory(dir); err != nil && !errors.Is(err, os.ErrNotExist) {
		return entry.Folder{}, nil, err
	}
	top, err := srv.folder(ctx, folder)
	return top, nil, err
}

func (down) gather(ctx context.Context, g gatherer) (*localSide, *remoteSide, error) {
	local, listed, errScan := g.scanAndList(ctx, func() bool { return g.server.mayHoldUnplacedFiles(ctx, g.pair.top) })
	if errors.Is(errScan, os.ErrNotExist) {
		errScan = nil
	}
	if err := cmp.Or(errScan, listed.failure()); err != nil {
		return nil, nil, err
	}
	local.index(func(string) error { return nil })
	return local, g.indexListing(ctx, listed, diskNames(local)), nil
}

func (down) warnOfSkipped(_ context.Context, g gatherer, decided decision) {
	g.noteUnselectedCopies(decided.local, decided.remote)
}

func (down) sides(local *localSide, remote *remoteSide) (source, destination side) {
	return remote, local
}

func (down) rules(s *state, m *moves, _ lookups) rules { return downRules{s, m} }

func (down) writer(w workspace) writer { return downWriter{w} }
