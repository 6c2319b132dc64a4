package kb

import (
	"context"
	"iter"
	"slices"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
)

// Sample gives files to learn keys and values from, without a long crawl: a
// snapshot of the last day, or else what can be listed in a few requests.
func (k *KB) Sample(ctx context.Context) (iter.Seq[entry.Entry], error) {
	const (
		maxAge = 24 * time.Hour
		// smallEnough is the most files that are listed in full while someone waits for a completion.
		smallEnough = 2000
	)
	stored := k.options.Cache.List()
	view := k.cachedView(ctx, stored, Selection{}, Freshness{Need: snapshot.Metadata, Offline: true, Levels: 1, quiet: true}, ".", k.cwd.Names)
	if view != nil && time.Since(view.snap.Taken) < maxAge {
		return view.Entries(), nil
	}
	query := api.FileQuery{Filter: k.filesIn(k.cwd, true)}
	files, total, err := k.client.SomeFiles(ctx, query)
	if err == nil && total > len(files) && total <= smallEnough {
		if all, err := k.client.Files(ctx, query); err == nil {
			files = all
		}
	}
	entries := make([]entry.Entry, len(files))
	for i, file := range files {
		entries[i].File = file
	}
	return slices.Values(entries), err
}
