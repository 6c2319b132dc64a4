package lookup

import (
	"cmp"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

const (
	// mostPrefetched leaves room, among the requests in flight, for the search and the check of its path.
	mostPrefetched = api.MaxInFlight - 8
	// siblingsPerListing is the number of unknown siblings for which we list their parent, instead of asking for each.
	siblingsPerListing = 2
)

// LearnChains asks about all the folders of these chains at once, where climbing would go level by level.
func (l *Lookup) LearnChains(chains [][]string) {
	if len(chains) == 0 {
		return
	}
	l.namePrefetches.Wait()
	_, _ = api.Each(l.requestsFor(chains), func(send func()) (struct{}, error) {
		send()
		return struct{}{}, nil
	})
	for _, id := range slices.Concat(chains...) {
		if l.byID.has(id) {
			if folder, err := l.FolderInfo(id); err == nil {
				l.memory.see(folder, true)
			}
		}
	}
}

// requestsFor gives the fewest requests that name the chains' unknown folders, in the order of the chains.
func (l *Lookup) requestsFor(chains [][]string) (requests []func()) {
	var parents []string
	unknown := map[string][]string{}
	for _, chain := range chains {
		parent := ""
		for _, id := range chain {
			if !l.byID.has(id) && !slices.Contains(unknown[parent], id) {
				if unknown[parent] == nil {
					parents = append(parents, parent)
				}
				unknown[parent] = append(unknown[parent], id)
			}
			parent = id
		}
	}
	for _, parent := range parents {
		if len(unknown[parent]) >= siblingsPerListing {
			requests = append(requests, func() { _, _ = l.folderRows(parent) })
			continue
		}
		for _, id := range unknown[parent] {
			requests = append(requests, func() { _, _ = l.FolderInfo(id) })
		}
	}
	return requests
}

// PrefetchNames checks, beside a search, the names of the folders below these that held hits
// before. A path is shown only with names that the server has confirmed in this very command.
func (l *Lookup) PrefetchNames(folders []entry.Folder) {
	chainOf := l.memory.chains()
	var chains [][]string
	for _, known := range l.memory.known {
		if !known.LedToHits {
			continue
		}
		chain := chainOf(known.ID)
		if slices.ContainsFunc(folders, func(f entry.Folder) bool { return f.IsRoot() || slices.Contains(chain, f.ID) }) {
			chains = append(chains, chain)
		}
	}
	requests := l.requestsFor(chains)
	for _, send := range requests[:min(len(requests), mostPrefetched)] {
		l.namePrefetches.Go(send)
	}
}

// Place gives files their folders, in the order of the paths.
func (l *Lookup) Place(files []*api.File) ([]entry.Entry, error) {
	var chains [][]string
	for _, file := range files {
		chains = append(chains, file.Chain())
	}
	l.LearnChains(chains)
	entries, errs := api.Each(files, func(file *api.File) (entry.Entry, error) {
		folder, err := l.FolderOf(file)
		return entry.Entry{Folder: folder, File: file}, err
	})
	return entry.DistinctByPath(entries), cmp.Or(errs...)
}
