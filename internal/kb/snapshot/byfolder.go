package snapshot

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"unique-cli/internal/api"
	"unique-cli/internal/uql"
)

// maxFailedFolders ends a listing by folder. The result is incomplete by then, and the server is at fault.
const maxFailedFolders = 8

// filesByFolder gives the files of these folders that match and are not yet known.
func filesByFolder(ctx context.Context, client api.Platform, folderIDs []string, filter uql.Rule, known []*api.File) ([]*api.File, error) {
	seen := make(map[string]bool, len(known))
	for _, file := range known {
		seen[file.ID] = true
	}
	var mu sync.Mutex
	var more []*api.File
	var failure error
	var failures atomic.Int32
	var group sync.WaitGroup
	slots := make(chan struct{}, api.MaxInFlight)
	for _, id := range folderIDs {
		slots <- struct{}{}
		if failures.Load() >= maxFailedFolders {
			break
		}
		group.Go(func() {
			defer func() { <-slots }()
			files, err := client.Files(ctx, api.FileQuery{ParentID: id})
			mu.Lock()
			defer mu.Unlock()
			if err != nil && !api.Hidden(err) {
				failures.Add(1)
				failure = cmp.Or(failure, err)
			}
			more = append(more, slices.DeleteFunc(files, func(file *api.File) bool {
				repeated := seen[file.ID]
				seen[file.ID] = true
				return repeated || !filter.Matches(file.Lookup)
			})...)
		})
	}
	group.Wait()
	return more, failure
}
