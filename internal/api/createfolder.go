package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
)

// MaxFolderDepth is deeper than any real tree. It ends a walk through folders that a server invents.
const MaxFolderDepth = 256

var errNothingCreated = errors.New("the server created no folder")

type createFolderBody struct {
	Paths         []string `json:"paths,omitempty"`
	ParentID      string   `json:"parentScopeId,omitempty"`
	RelativePaths []string `json:"relativePaths,omitempty"`
}

// CreateFolder makes a path and its parents, below a folder or, for "", the
// root. It returns the last folder, also if that was there already.
func (c *Client) CreateFolder(ctx context.Context, parentID string, names []string) (Folder, error) {
	path := strings.Join(names, "/")
	if parentID == "" {
		return c.postFolder(ctx, createFolderBody{Paths: []string{"/" + path}})
	}
	if c.needsFullPaths.Load() {
		return c.createByFullPath(ctx, parentID, names)
	}
	folder, refusal := c.postFolder(ctx, createFolderBody{ParentID: parentID, RelativePaths: []string{path}})
	if refusal == nil && len(names) == 1 && folder.ParentID != "" && folder.ParentID != parentID {
		return Folder{}, misplaced(folder)
	}
	// Older servers know only paths. They refuse the other keys, or ignore them.
	status := StatusOf(refusal)
	if status != http.StatusBadRequest && status != http.StatusUnprocessableEntity && !errors.Is(refusal, errNothingCreated) {
		return folder, refusal
	}
	folder, err := c.createByFullPath(ctx, parentID, names)
	if err != nil {
		return Folder{}, fmt.Errorf("%s; trying the full path failed too: %w", refusal.Error(), err)
	}
	c.needsFullPaths.Store(true)
	return folder, nil
}

func (c *Client) postFolder(ctx context.Context, body createFolderBody) (Folder, error) {
	r := request{method: http.MethodPost, path: "/folder", body: body}
	var reply struct {
		Created []Folder `json:"createdFolders"`
	}
	if err := c.call(ctx, r, &reply); err != nil {
		return Folder{}, err
	}
	if len(reply.Created) == 0 || reply.Created[len(reply.Created)-1].ID == "" {
		return Folder{}, fmt.Errorf("%s: %w", r, errNothingCreated)
	}
	return reply.Created[len(reply.Created)-1], nil
}

func (c *Client) createByFullPath(ctx context.Context, parentID string, names []string) (Folder, error) {
	parentPath, err := c.provenPath(ctx, parentID)
	if err != nil {
		return Folder{}, err
	}
	folder, err := c.postFolder(ctx, createFolderBody{Paths: []string{parentPath + "/" + strings.Join(names, "/")}})
	if err != nil {
		return Folder{}, err
	}
	above := folder.ID
	for range names {
		found, err := c.FolderByID(ctx, above)
		if err != nil {
			return Folder{}, err
		}
		above = found.ParentID
	}
	if above != parentID {
		return Folder{}, misplaced(folder)
	}
	return folder, nil
}

// provenPath gives a folder's path, if the server takes that path to mean this folder and no other.
func (c *Client) provenPath(ctx context.Context, id string) (string, error) {
	var names []string
	for next := id; next != ""; {
		if len(names) == MaxFolderDepth {
			return "", fmt.Errorf("the folders above %s never reach the top", id)
		}
		folder, err := c.FolderByID(ctx, next)
		if err != nil {
			return "", err
		}
		if strings.Contains(folder.Name, "/") || slices.Contains([]string{"", ".", ".."}, folder.Name) {
			return "", fmt.Errorf("a path cannot pass through the folder named %q", folder.Name)
		}
		names = slices.Insert(names, 0, folder.Name)
		next = folder.ParentID
	}
	path := "/" + strings.Join(names, "/")
	found, err := c.FolderByPath(ctx, path)
	if err != nil {
		return "", err
	}
	if found.ID != id {
		return "", fmt.Errorf("the server takes %s to mean another folder, %s", path, found.ID)
	}
	return path, nil
}

func misplaced(folder Folder) error {
	return fmt.Errorf("the server answered with a folder in another place: %s (%s)", folder.Name, folder.ID)
}
