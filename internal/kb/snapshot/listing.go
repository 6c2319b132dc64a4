package snapshot

import (
	"context"
	"slices"
	"sync/atomic"

	"unique-cli/internal/api"
	"unique-cli/internal/uql"
)

// fewFolders are listed one by one, without asking first whether another way is cheaper.
const fewFolders = 4

// Listing is the files whose folder paths put them in a scope. It is fetched
// ahead of the crawl, so that a command can start on them.
type Listing struct {
	Files []*api.File
	// Err is nil or an *api.IncompleteError.
	Err error
}

// filesOwnedBy gives the files of these folders that are not yet known, whatever their folder paths say.
// No filter can ask for an owner. So it takes a request for each folder, or else a listing of
// the whole knowledge base, which is shorter where many folders hold few files each.
func filesOwnedBy(ctx context.Context, client api.Platform, folderIDs []string, scope Scope, known []*api.File) ([]*api.File, error) {
	if scope.Narrowed || scope.Root.ID == "" || len(folderIDs) <= fewFolders {
		return filesByFolder(ctx, client, folderIDs, scope.Filter, known)
	}
	all, err := filesWithin(ctx, client, scope.Filter, len(folderIDs))
	if err != nil {
		return filesByFolder(ctx, client, folderIDs, scope.Filter, known)
	}
	isOwner := make(map[string]bool, len(folderIDs))
	for _, id := range folderIDs {
		isOwner[id] = true
	}
	isKnown := make(map[string]bool, len(known))
	for _, file := range known {
		isKnown[file.ID] = true
	}
	return slices.DeleteFunc(all, func(file *api.File) bool { return isKnown[file.ID] || !isOwner[file.OwnerID] }), nil
}

// filesWithin fails as soon as the listing turns out to need more than so many requests, or to name no owners.
func filesWithin(ctx context.Context, client api.Platform, filter uql.Rule, requests int) ([]*api.File, error) {
	ctx, giveUp := context.WithCancel(ctx)
	defer giveUp()
	var pages atomic.Int64
	files, err := client.Files(ctx, api.FileQuery{Filter: filter, OnPage: func(page []*api.File, total int) {
		tooLong := total > requests*api.MaxTake || pages.Add(1) > int64(requests)
		if tooLong || slices.ContainsFunc(page, func(file *api.File) bool { return file.OwnerID == "" }) {
			giveUp()
		}
	}})
	if err != nil {
		return nil, err
	}
	return files, ctx.Err()
}
