package record

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"io"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
)

// Entry is what earlier runs know of one path.
type Entry struct {
	// Path is below the directory, with forward slashes and composed accents. A folder's ends in a slash.
	Path string `json:"path"`
	// ID and Name are the server's. They keep a name that had to be changed for the disk the same from run to run.
	ID   string `json:"id,omitempty"`
	Name string `json:"name,omitempty"`

	// Content is what both sides have held. Each still does while it shows its stamp below.
	Content Content          `json:"content,omitzero"`
	Local   localfiles.Stamp `json:"local,omitzero"`
	Remote  Listing          `json:"remote,omitzero"`
	// Inode tells a rename from a copy, where the content cannot.
	Inode uint64 `json:"inode,omitempty"`
	// Doubt says why the server's file must not be deleted, though it is gone from the directory.
	Doubt string `json:"doubt,omitempty"`

	// Awaited is set from an upload with --wait until the file has been seen to be indexed.
	Awaited bool `json:"awaited,omitempty"`

	// Mount is the mount point that a directory was, or for "./" was on, when a run last found it there.
	Mount string `json:"mount,omitempty"`
	// Untried marks, under its path with a slash, a file or directory that the first run could not deal with.
	Untried bool `json:"untried,omitempty"`

	Up   Direction `json:"up,omitzero"`
	Down Direction `json:"down,omitzero"`
}

// Direction is what the runs in one direction have done to their destination's file.
type Direction struct {
	// Owned is set once such a run has put Content there, or found it there. Only then may it delete the file.
	// For a folder it is set if such a run has made it.
	Owned bool `json:"owned,omitempty"`
	// Arriving is noted before a transfer, so that the run after a kill can tell it from somebody's edit.
	Arriving Content `json:"arriving,omitzero"`
}

// Content stands for a file's bytes. The zero Content is that of no file.
type Content struct {
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
}

// IsZero reports the zero Content.
func (c Content) IsZero() bool { return c.SHA256 == "" }

// ContentOf reads to the end.
func ContentOf(r io.Reader) (Content, error) {
	digest := NewDigest()
	_, err := io.Copy(digest, r)
	return digest.Content(), err
}

// Digest finds the Content of what is written to it.
type Digest struct {
	sum  hash.Hash
	size int64
}

// NewDigest starts with no bytes.
func NewDigest() *Digest { return &Digest{sum: sha256.New()} }

func (d *Digest) Write(p []byte) (int, error) {
	d.size += int64(len(p))
	return d.sum.Write(p)
}

// Content stands for the bytes so far.
func (d *Digest) Content() Content {
	return Content{Size: d.size, SHA256: hex.EncodeToString(d.sum.Sum(nil))}
}

// Listing is what the server says of a file's bytes.
type Listing struct {
	Size int64 `json:"size"`
	// Updated is in nanoseconds, since two routes may write one time in two ways. It is 0 if unknown.
	Updated int64 `json:"updated"`
}

// ListingOf takes it from a file's row.
func ListingOf(file *api.File) Listing {
	listing := Listing{Size: file.Size()}
	if updated, err := time.Parse(time.RFC3339, file.UpdatedAt); err == nil {
		listing.Updated = updated.UnixNano()
	}
	return listing
}

// Proves reports that a file still has the bytes which it had when it was listed as l.
func (l Listing) Proves(file *api.File) bool { return l.Updated != 0 && l == ListingOf(file) }
