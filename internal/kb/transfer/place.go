package transfer

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/text/words"
)

// Place is what a folder holds under the name that an upload goes to.
type Place struct {
	// Replaced is the file that the upload will overwrite, or nil.
	Replaced *api.File
	// Uncertain is set when the folder could not be listed whole, so that it may hold an unseen file of this name.
	Uncertain bool
	// Metadata is what a new file starts with.
	Metadata map[string]api.Value
	// key is set for a new file whose name another file has as its key.
	key string
	// neighbours are the files that were in the folder before the upload.
	neighbours entry.Listing
}

// vacant reports that the upload is known to make a new file.
func (p Place) vacant() bool { return p.Replaced == nil && !p.Uncertain }

// isNew reports that an id cannot be that of a file which was there before.
func (p Place) isNew(id string) bool {
	return p.vacant() && !slices.ContainsFunc(p.neighbours.Entries, func(e entry.Entry) bool { return e.ID() == id })
}

// PlaceFor finds the file that people know by this name. The platform overwrites
// by key, which is the name at upload and stays the same after a rename.
func (u *Uploader) PlaceFor(folder UploadFolder, name string) (Place, error) {
	if folder.isNew {
		return Place{}, nil
	}
	if err := u.Destinations.CheckTakesFiles(*folder.Folder); err != nil {
		return Place{}, err
	}
	files, err := u.Destinations.Lookup.Files(*folder.Folder)
	// A busy folder may never be listed whole. At worst an unseen file gains a version.
	short, incomplete := errors.AsType[*api.IncompleteError](err)
	if err != nil && (!incomplete || short.Err != nil) {
		return Place{}, err
	}
	found := Place{Uncertain: incomplete, neighbours: files}
	var candidates []entry.Entry
	for _, e := range files.ShownAs(name) {
		switch {
		case FromConnector(e.File):
			u.kb.Note(fmt.Sprintf("%s (%s) belongs to a connector and stays as it is; the upload is a file of its own beside it", e.Path(), e.ID()))
		case e.File.Key == "":
			found.Uncertain = true
		default:
			candidates = append(candidates, e)
		}
	}
	if len(candidates) > 1 {
		return Place{}, &entry.AmbiguousError{Name: folder.Join(name), Matches: candidates}
	}
	key := name
	if len(candidates) == 1 {
		found.Replaced = candidates[0].File
		key = found.Replaced.Key
	}
	if err := u.Destinations.CheckTakesKey(*folder.Folder, key); err != nil {
		return Place{}, err
	}
	if other := found.holderOf(key); other != nil {
		return Place{}, KeyTakenError{By: *other, Beside: found.withFreeKey(key)}
	}
	return found, nil
}

// holderOf gives the file, other than the replaced one, that an upload under this key would land on.
func (p Place) holderOf(key string) *entry.Entry {
	for _, other := range p.neighbours.Like(key) {
		if other.File.Key == key && other.File != p.Replaced {
			return &other
		}
	}
	return nil
}

// withFreeKey adds the end of the holder's id to a key. No other upload of the plan has that in its name.
func (p Place) withFreeKey(key string) Place {
	const letters = 6
	for holder := p.holderOf(key); holder != nil; holder = p.holderOf(key) {
		id, extension := holder.ID(), path.Ext(key)
		key = strings.TrimSuffix(key, extension) + "~" + id[max(0, len(id)-letters):] + extension
	}
	p.key = key
	return p
}

// KeyTakenError refuses an upload that would land on a file which has another name today.
type KeyTakenError struct {
	By entry.Entry
	// Beside is the place for a new file that has the name, and a key of its own.
	Beside Place
}

func (e KeyTakenError) Error() string {
	return fmt.Sprintf("it could overwrite %s (%s), which was uploaded as %s: choose another name, or move that file away", e.By.Path(), e.By.ID(), e.By.File.Key)
}

// FromConnector tells a file that a connector keeps in step with another system from one
// that was merely renamed. Its key is that system's id, such as siteId/itemId, and no file name.
func FromConnector(file *api.File) bool {
	if file.Key == "" || words.Composed(file.Key) == words.Composed(file.Name()) {
		return false
	}
	isFileName := mimetype.ForName(file.Key) != mimetype.Unknown || strings.EqualFold(path.Ext(file.Key), path.Ext(file.Name()))
	return strings.Contains(file.Key, "/") || !isFileName || file.Metadata.Get("externalFileOwner").Text() != ""
}
