// Package resolve finds the files and folders that targets name, to read, to change or to delete them.
package resolve

import (
	"context"
	"sync"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/lookup"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/kb/target"
)

// Place is where a person is in a knowledge base: what relative paths and %1 start from. It outlives a command.
type Place struct {
	*lookup.Source
	Cwd     entry.Folder
	Results results.List
}

// Purpose says how much a Resolver may guess.
type Purpose int

const (
	// ToRead accepts a name in another case. At the root, it also looks for a bare name in all folders.
	ToRead Purpose = iota
	// ToChange accepts another case too, but only suggests a file that is elsewhere.
	ToChange
	// ToDelete needs a name exactly as it is shown.
	ToDelete
)

// Resolver asks the server each question once, so it must not outlive one command.
type Resolver struct {
	Lookup  *lookup.Lookup
	ctx     context.Context
	place   *Place
	purpose Purpose
	// cachedFolders is read once, however many targets are missing.
	cachedFolders func() FolderPaths
}

// Resolver starts with no answers.
func (p *Place) Resolver(ctx context.Context, purpose Purpose) *Resolver {
	return p.resolverWith(lookup.New(ctx, p.Source), purpose)
}

// Prefetching gives a Resolver for reading, whose Lookup may prefetch. Call done when its work is over.
func (p *Place) Prefetching(ctx context.Context) (r *Resolver, done func()) {
	l, done := lookup.NewPrefetching(ctx, p.Source)
	return p.resolverWith(l, ToRead), done
}

func (p *Place) resolverWith(l *lookup.Lookup, purpose Purpose) *Resolver {
	return &Resolver{Lookup: l, ctx: l.Context(), place: p, purpose: purpose, cachedFolders: sync.OnceValue(func() FolderPaths { return foldersIn(p.Cache) })}
}

func (r *Resolver) matching() entry.Matching {
	if r.purpose == ToDelete {
		return entry.Exact
	}
	return entry.Forgiving
}

// Targets gives each entry that the targets name, once, for reading. A target that fails does not stop the others.
func (p *Place) Targets(ctx context.Context, targets []target.Target, kind entry.Kind) ([]entry.Entry, []entry.Miss) {
	const fewTargets = 8 // among many, the first round trip hardly counts
	r, done := p.Prefetching(ctx)
	defer done()
	for _, t := range targets[:min(len(targets), fewTargets)] {
		if parent, exists := t.Parent(); exists {
			r.Lookup.PrefetchListing(p.Cwd, parent, kind)
		}
	}
	return r.Targets(targets, kind)
}

// Entry resolves a target that must name exactly one thing.
func (p *Place) Entry(ctx context.Context, t target.Target, kind entry.Kind) (entry.Entry, error) {
	return p.Resolver(ctx, ToChange).one(t, kind)
}

// Folder resolves a path, a scope id, a pattern with one match, or the folder of a result.
func (p *Place) Folder(ctx context.Context, t target.Target) (entry.Folder, error) {
	return p.Resolver(ctx, ToChange).folder(t)
}

// Spread puts single results in the place of each target that stands for several.
func (p *Place) Spread(targets ...target.Target) (singles []target.Target, misses []entry.Miss) {
	for _, t := range targets {
		spread, err := p.Results.Spread(t)
		if err != nil {
			misses = append(misses, entry.Miss{Target: t.Text, Err: err})
		} else if len(spread) == 0 {
			p.Note("the last list of results was empty, so %* stands for no file")
		}
		singles = append(singles, spread...)
	}
	return singles, misses
}

// FileID gives the id that a target is or stands for, or "" for a path.
func (p *Place) FileID(t target.Target) (string, error) {
	if !t.IsOneResult() {
		return t.FileID, nil
	}
	result, err := p.Results.At(t)
	return result.FileID, err
}
