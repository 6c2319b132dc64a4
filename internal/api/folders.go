package api

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"unique-cli/internal/text/words"
)

// FolderByPath looks up an absolute path other than "/".
func (c *Client) FolderByPath(ctx context.Context, path string) (Folder, error) {
	return c.folder(ctx, request{method: http.MethodGet, path: "/folder/info", query: url.Values{"folderPath": {path}}})
}

// FolderByID looks up a scope id.
func (c *Client) FolderByID(ctx context.Context, id string) (Folder, error) {
	return c.folder(ctx, request{method: http.MethodGet, path: "/folder/info", query: url.Values{"scopeId": {id}}})
}

func (c *Client) folder(ctx context.Context, r request) (Folder, error) {
	var folder Folder
	err := c.call(ctx, r, &folder)
	if err == nil && folder.ID == "" {
		err = unexpected(r, "it holds no folder")
	}
	return folder, err
}

// Folders lists a folder's subfolders, or the top level for "". If it cannot
// list them all, it returns those that it has with an *IncompleteError.
func (c *Client) Folders(ctx context.Context, parentID string) ([]Folder, error) {
	p := pager[Folder]{what: "folders", id: func(f Folder) string { return f.ID }}
	p.fetch = func(ctx context.Context, skip int) (page[Folder], error) {
		r := request{method: http.MethodGet, path: "/folder/infos", query: url.Values{"take": {strconv.Itoa(MaxTake)}, "skip": {strconv.Itoa(skip)}}}
		if parentID != "" {
			r.query.Set("parentId", parentID)
		}
		var reply struct {
			Folders []Folder `json:"folderInfos"`
			Total   *float64 `json:"totalCount"`
		}
		if err := c.call(ctx, r, &reply); err != nil {
			return page[Folder]{}, err
		}
		if (reply.Folders == nil && reply.Total == nil) || slices.ContainsFunc(reply.Folders, func(f Folder) bool { return f.ID == "" }) {
			return page[Folder]{}, unexpected(r, "it lacks folderInfos or an id")
		}
		for i := range reply.Folders {
			if reply.Folders[i].ParentID == "" {
				reply.Folders[i].ParentID = parentID
			}
		}
		return newPage(reply.Folders, reply.Total), nil
	}
	first, err := p.fetch(ctx, 0)
	if err != nil {
		return nil, err
	}
	return p.all(ctx, first)
}

// FolderUpdate renames a folder, moves it, or both.
type FolderUpdate struct {
	Name string `json:"name,omitempty"`
	// ParentID is absent to stay, and null for the top level.
	ParentID Value `json:"parentId,omitempty"`
}

// UpdateFolder applies an update.
func (c *Client) UpdateFolder(ctx context.Context, id string, update FolderUpdate) (Folder, error) {
	r := request{method: http.MethodPatch, path: route("/folder/%s", id), body: update}
	folder, err := c.folder(ctx, r)
	notRenamed := update.Name != "" && folder.Name != update.Name
	notMoved := update.ParentID != "" && folder.ParentID != update.ParentID.Text()
	if err == nil && (notRenamed || notMoved) {
		err = fmt.Errorf("%s: the server accepted the change but did not make it", r)
	}
	return folder, err
}

// DeleteFolder deletes an empty folder, or with recursive all that it holds.
func (c *Client) DeleteFolder(ctx context.Context, id string, recursive bool) error {
	r := request{method: http.MethodDelete, path: route("/folder/%s", id), goneIsDone: true, slow: recursive}
	if recursive {
		r.query = url.Values{"recursive": {"true"}}
	}
	var reply struct {
		Deleted []Folder `json:"successFolders"`
		Failed  []struct {
			Name   string `json:"name"`
			Path   string `json:"path"`
			Reason string `json:"failReason"`
		} `json:"failedFolders"`
	}
	if err := c.call(ctx, r, &reply); err != nil {
		return err
	}
	if len(reply.Failed) == 0 && len(reply.Deleted) > 0 {
		return nil
	}
	if len(reply.Failed) == 0 {
		return c.requireFolderGone(ctx, r, id)
	}
	kept := &KeptFoldersError{Deleted: len(reply.Deleted)}
	for _, f := range reply.Failed {
		if f.Path == "" {
			f.Path = f.Name
		}
		kept.Reasons = append(kept.Reasons, f.Path+": "+f.Reason)
	}
	return kept
}

func (c *Client) requireFolderGone(ctx context.Context, r request, id string) error {
	_, err := c.FolderByID(ctx, id)
	switch {
	case err == nil:
		return fmt.Errorf("%s: the server reported no failure, but the folder is still there", r)
	case Hidden(err):
		return nil
	}
	return fmt.Errorf("%s: the server did not confirm the delete, and checking it failed: %w", r, err)
}

// KeptFoldersError lists the folders that a delete left in place.
type KeptFoldersError struct {
	Reasons []string
	Deleted int
}

func (e *KeptFoldersError) Error() string {
	return fmt.Sprintf("the server deleted %s and kept %d: %s", words.Count(e.Deleted, "folder"), len(e.Reasons), strings.Join(e.Reasons, "; "))
}
