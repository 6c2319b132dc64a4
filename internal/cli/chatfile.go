package cli

import (
	"cmp"
	"context"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/scope"
)

// withChatFiles takes a second look at the ids that were not found. A file of the
// task's chat is in no folder, so the server may give its text and yet not list it.
func withChatFiles(ctx context.Context, k *kb.KB, files []kb.Entry, misses []kb.Miss) ([]kb.Entry, []kb.Miss) {
	var left []kb.Miss
	for _, miss := range misses {
		if !is[*kb.NotFoundError](miss.Err) || !isChatFile(miss.Target) {
			left = append(left, miss)
			continue
		}
		indexed, err := k.Client().IndexedText(ctx, miss.Target)
		if err != nil || indexed.ID == "" {
			left = append(left, kb.Miss{Target: miss.Target, Err: cmp.Or(err, miss.Err)})
			continue
		}
		files = append(files, kb.Entry{File: &api.File{ID: indexed.ID, Title: indexed.Title, Key: indexed.Key}})
	}
	return files, left
}

// isChatFile reports whether the workspace lists an id as uploaded or attached. An unreadable list names none.
func isChatFile(id string) bool {
	uploads, _ := scope.ReadUploads()
	attached, _ := scope.ReadChatFiles()
	for _, attachedID := range attached {
		if attachedID == id {
			return true
		}
	}
	return slices.Contains(uploads.ContentIDs, id)
}
