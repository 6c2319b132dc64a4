package kb

import (
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

// learnChains asks about all the folders of these chains at once, where climbing would go level by level.
func (l *lookup) learnChains(chains [][]string) {
	if len(chains) == 0 {
		return
	}
	l.namesAhead.Wait()
	_, _ = api.Each(l.requestsFor(chains), func(send func()) (struct{}, error) {
		send()
		return struct{}{}, nil
	})
	for _, id := range slices.Concat(chains...) {
		if l.byID.has(id) {
			if folder, err := l.folderInfo(id); err == nil {
				l.memory.see(folder, true)
			}
		}
	}
}

// requestsFor gives the fewest requests that name the chains' unknown folders, in the order of the chains.
func (l *lookup) requestsFor(chains [][]string) (requests []func()) {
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
			requests = append(requests, func() { _, _ = l.folderInfo(id) })
		}
	}
	return requests
}

// askForNamesAhead checks, beside a search, the names of the folders below these that held hits
// before. A path is shown only with names that the server has confirmed in this very command.
func (l *lookup) askForNamesAhead(folders []entry.Folder) {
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
	for _, send := range requests[:min(len(requests), mostAskedAhead)] {
		l.namesAhead.Go(send)
	}
}
