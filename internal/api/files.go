package api

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
)

// FileByID gives a file, or nil if there is none.
func (c *Client) FileByID(ctx context.Context, id string) (*File, error) {
	chatID, chatFiles := c.options.ChatFiles()
	if !slices.Contains(chatFiles, id) {
		return c.fileInfo(ctx, id, "")
	}
	if file, err := c.fileInfo(ctx, id, chatID); file != nil || (err != nil && !NotFound(err)) {
		return file, err
	}
	// A chat's file is in no folder, so the server may give its text and yet not list it.
	indexed, err := c.IndexedText(ctx, id)
	if indexed.ID == "" {
		return nil, err
	}
	return &File{ID: id, Title: indexed.Title, Key: indexed.Key}, nil
}

func (c *Client) fileInfo(ctx context.Context, id, chatID string) (*File, error) {
	r := request{method: http.MethodPost, path: "/content/info", body: struct {
		ContentID string `json:"contentId"`
		ChatID    string `json:"chatId,omitempty"`
	}{id, chatID}}
	var reply struct {
		Files *[]File `json:"contentInfo"`
	}
	if err := c.call(ctx, r, &reply); gone(err) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if reply.Files == nil {
		return nil, unexpected(r, "it lacks contentInfo")
	}
	for _, file := range *reply.Files {
		if file.ID == id && !file.deleted() {
			return &file, nil
		}
	}
	return nil, nil
}

// FileUpdate renames a file, moves it, or merges keys into its metadata.
type FileUpdate struct {
	Title   string `json:"title,omitempty"`
	OwnerID string `json:"ownerId,omitempty"`
	// Metadata removes the keys whose value is absent.
	Metadata map[string]Value `json:"metadata,omitempty"`
}

// UpdateFile applies an update, and checks the reply for it.
func (c *Client) UpdateFile(ctx context.Context, id string, update FileUpdate) error {
	r := request{method: http.MethodPatch, path: route("/content/%s", id), body: update}
	var file File
	if err := c.call(ctx, r, &file); err != nil {
		return err
	}
	differs := func(wanted, got string) bool { return wanted != "" && got != "" && wanted != got }
	if differs(update.Title, file.Title) || differs(update.OwnerID, file.OwnerID) {
		return fmt.Errorf("%s: the server accepted the change but did not make it", r)
	}
	for key, value := range update.Metadata {
		if got := file.Metadata.Get(key); file.Metadata != "" && !got.Same(value) {
			return fmt.Errorf("%s: the server accepted the change, but %q is %s", r, key, got)
		}
	}
	return requireFile(r, file)
}

func requireFile(r request, reply File) error {
	if reply.ID == "" {
		return unexpected(r, "it holds no file")
	}
	return nil
}

// DeleteFile deletes a file for good.
func (c *Client) DeleteFile(ctx context.Context, id string) error {
	r := request{method: http.MethodDelete, path: route("/content/%s", id), goneIsDone: true}
	return c.delete(ctx, r, func() (bool, error) {
		file, err := c.FileByID(ctx, id)
		return file != nil, err
	})
}

// delete asks exists when the reply does not confirm the delete.
func (c *Client) delete(ctx context.Context, r request, exists func() (bool, error)) error {
	type confirmation struct {
		ID        string `json:"id"`
		ContentID string `json:"contentId"`
		Deleted   *bool  `json:"deleted"`
	}
	var body json.RawMessage
	if err := c.call(ctx, r, &body); err != nil {
		return err
	}
	var reply confirmation
	if len(body) > 0 {
		if err := decode(r, body, &reply); err != nil {
			return err
		}
	}
	if reply.Deleted != nil && !*reply.Deleted {
		return fmt.Errorf("%s: the server did not delete it", r)
	}
	if reply != (confirmation{}) {
		return nil
	}
	stillThere, err := exists()
	if err != nil {
		return fmt.Errorf("%s: the server did not confirm the delete, and checking it failed: %w", r, err)
	}
	if stillThere {
		return fmt.Errorf("%s: the server reported no failure, but it is still there", r)
	}
	return nil
}
