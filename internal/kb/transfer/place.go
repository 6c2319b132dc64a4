package kb

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/text/mimetype"
)

// place is what a folder holds under the name that an upload goes to.
type place struct {
	// replaced is the file that the upload will overwrite, or nil.
	replaced *api.File
	// uncertain is set when the folder could not be listed whole, so that it may hold an unseen file of this name.
	uncertain bool
	// neighbours are the files that were in the folder before the upload.
	neighbours listing
}

// vacant reports that the upload is known to make a new file.
func (p place) vacant() bool { return p.replaced == nil && !p.uncertain }

// isNew reports that an id cannot be that of a file which was there before.
func (p place) isNew(id string) bool {
	return p.vacant() && !slices.ContainsFunc(p.neighbours.entries, func(e Entry) bool { return e.ID() == id })
}

// placeFor finds the file that people know by this name. The platform overwrites
// by key, which is the name at upload and stays the same after a rename.
func (l *lookup) placeFor(folder Folder, name string) (place, error) {
	files, err := l.files(folder)
	// A busy folder may never be listed whole. At worst an unseen file gains a version.
	short, incomplete := errors.AsType[*api.IncompleteError](err)
	if err != nil && (!incomplete || short.Err != nil) {
		return place{}, err
	}
	found := place{uncertain: incomplete, neighbours: files}
	var candidates []Entry
	for _, entry := range files.shownAs(name) {
		switch {
		case fromConnector(entry.File):
			l.options.Note(fmt.Sprintf("%s (%s) belongs to a connector and stays as it is; the upload is a file of its own beside it", entry.Path(), entry.ID()))
		case entry.File.Key == "":
			found.uncertain = true
		default:
			candidates = append(candidates, entry)
		}
	}
	if len(candidates) > 1 {
		return place{}, &AmbiguousError{Name: folder.join(name), Matches: candidates}
	}
	key := name
	if len(candidates) == 1 {
		found.replaced = candidates[0].File
		key = found.replaced.Key
	}
	if err := l.options.Guard.MayUpload(l.ctx, folder.ID, key); err != nil {
		return place{}, err
	}
	for _, other := range files.like(key) {
		if other.File.Key == key && other.File != found.replaced {
			return place{}, keyTakenError{by: other}
		}
	}
	return found, nil
}

// keyTakenError refuses an upload that would land on a file which has another name today.
type keyTakenError struct{ by Entry }

func (e keyTakenError) Error() string {
	return fmt.Sprintf("it could overwrite %s (%s), which was uploaded as %s: choose another name, or move that file away", e.by.Path(), e.by.ID(), e.by.File.Key)
}

// fromConnector tells a file that a connector keeps in step with another system from one
// that was merely renamed. Its key is that system's id, such as siteId/itemId, and no file name.
func fromConnector(file *api.File) bool {
	if file.Key == "" || composed(file.Key) == composed(file.Name()) {
		return false
	}
	isFileName := mimetype.ForName(file.Key) != mimetype.Unknown || strings.EqualFold(path.Ext(file.Key), path.Ext(file.Name()))
	return strings.Contains(file.Key, "/") || !isFileName || file.Metadata.Get("externalFileOwner").Text() != ""
}
