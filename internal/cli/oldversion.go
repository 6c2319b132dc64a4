package cli

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
)

func addVersionFlag(cmd *cobra.Command, version *string) {
	cmd.Flags().StringVar(version, "old-version", "", "take the file's earlier `VERSION`, by its number or id")
}

// targetsToFetch is targets for cat and download, which also take earlier versions.
func (p *picker) targetsToFetch(cmd *cobra.Command, args []string, kind entry.Kind, version string) (*kb.KB, []entry.Entry, []entry.Miss, error) {
	ctx := cmd.Context()
	k, targets, err := p.openWithTargets(ctx, args)
	if err != nil {
		return nil, nil, nil, err
	}
	if !cmd.Flags().Changed("old-version") {
		entries, misses := withVersions(ctx, k, targets, kind)
		return k, entries, misses, ctx.Err()
	}
	entries, misses := k.Place.Targets(ctx, targets, kind)
	if len(misses) > 0 {
		return k, nil, misses, ctx.Err()
	}
	if len(entries) != 1 || entries[0].File == nil {
		return nil, nil, nil, usagef("--old-version needs exactly one file")
	}
	entries[0].File, err = versionOf(ctx, k, entries[0], version)
	return k, entries, nil, err
}

// versionOf gives a version its listed size, and a name that keeps it from replacing a copy of today's file.
func versionOf(ctx context.Context, k *kb.KB, file entry.Entry, wanted string) (*api.File, error) {
	versions, _, err := k.Client().Versions(ctx, file.ID(), 0, 0)
	at := slices.IndexFunc(versions, func(v api.Version) bool { return v.ID == wanted || strconv.Itoa(v.Number) == wanted })
	if at < 0 {
		return nil, cmp.Or(err, fmt.Errorf("%s has no version %q: 'versions FILE' lists those that it has", file.Path(), wanted))
	}
	listed := versions[at]
	old, err := k.Client().FindVersion(ctx, listed.ID)
	if err != nil {
		return nil, err
	}
	name := cmp.Or(listed.Title, listed.Key, file.Name())
	extension := path.Ext(name)
	old.Title = fmt.Sprintf("%s (version %d)%s", strings.TrimSuffix(name, extension), listed.Number, extension)
	old.Key = listed.Key
	old.ByteSize = listed.ByteSize
	return old, nil
}

// withVersions tries each word that names no file as a version's id, because the form of those is not documented.
func withVersions(ctx context.Context, k *kb.KB, targets []target.Target, kind entry.Kind) (entries []entry.Entry, misses []entry.Miss) {
	entries, unnamed := k.Place.Targets(ctx, targets, kind)
	versions, errs := api.Each(unnamed, func(miss entry.Miss) (*api.File, error) { return asVersion(ctx, k, miss) })
	for i, miss := range unnamed {
		if errs[i] == nil {
			entries = append(entries, entry.Entry{File: versions[i]})
		} else {
			misses = append(misses, entry.Miss{Target: miss.Target, Err: errs[i]})
		}
	}
	if len(misses) < len(unnamed) && len(entries) > len(unnamed)-len(misses) {
		sortByTarget(ctx, k, entries, targets, kind)
	}
	return entries, misses
}

// sortByTarget puts a mix of files and versions in the order in which they were named, since cat prints them so.
func sortByTarget(ctx context.Context, k *kb.KB, entries []entry.Entry, targets []target.Target, kind entry.Kind) {
	places := map[string]int{}
	for place, typed := range slices.Backward(targets) {
		named, _ := k.Place.Targets(ctx, []target.Target{typed}, kind)
		for _, id := range append(entry.IDsOf(named), typed.Text) {
			places[id] = place
		}
	}
	slices.SortStableFunc(entries, func(a, b entry.Entry) int { return cmp.Compare(places[a.ID()], places[b.ID()]) })
}

// asVersion keeps the miss's own error for a word that is more likely a mistyped name than an id.
func asVersion(ctx context.Context, k *kb.KB, miss entry.Miss) (*api.File, error) {
	const shortestBareID = 20
	word := miss.Target
	if !entry.IsNotFound(miss.Err) || word == "" || strings.ContainsAny(word, "./*?% ") {
		return nil, miss.Err
	}
	version, err := k.Client().FindVersion(ctx, word)
	isOtherID := strings.HasPrefix(word, api.FilePrefix) || strings.HasPrefix(word, api.FolderPrefix)
	switch {
	case err == nil:
		return version, nil
	case isOtherID || (!strings.Contains(word, "_") && len(word) < shortestBareID):
		return nil, miss.Err
	case api.NotFound(err):
		return nil, fmt.Errorf("%w; nor does the server give a version with this id (an older server gives none)", miss.Err)
	}
	return nil, fmt.Errorf("%w; as a version's id: %w", miss.Err, err)
}
