// Package apitest is a stand-in for the platform's reading routes, for tests and
// benchmarks. It can be large, slow, faulty and changing, which the embedded
// knowledge base cannot.
package apitest

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"path"
	"slices"
	"strings"
	"sync"

	"unique-cli/internal/text/mimetype"
)

// idLength is that of the platform's ids, after their prefix.
const idLength = 24

// Folder is a stored folder.
type Folder struct {
	ID       string  `json:"id"`
	Name     string  `json:"name"`
	ParentID *string `json:"parentId"`
	// Hidden folders cannot be listed or looked up, but their files can.
	Hidden bool   `json:"-"`
	Path   string `json:"-"`
	chain  string
}

// File is a stored file.
type File struct {
	ID        string         `json:"id"`
	Key       string         `json:"key"`
	Title     string         `json:"title,omitempty"`
	OwnerID   string         `json:"ownerId"`
	ByteSize  int            `json:"byteSize"`
	MimeType  string         `json:"mimeType"`
	Metadata  map[string]any `json:"metadata"`
	UpdatedAt string         `json:"updatedAt"`
	DeletedAt string         `json:"deletedAt,omitempty"`
	Text      string         `json:"-"`
	ExpiredAt string         `json:"expiredAt,omitempty"`
	URL       string         `json:"url,omitempty"`
	StoredAt  string         `json:"internallyStoredAt,omitempty"`
	// State is the state of ingestion, or "" for FINISHED.
	State string `json:"-"`
}

// Platform is the stored state. Its zero value is an empty knowledge base.
type Platform struct {
	mu       sync.Mutex
	byPath   map[string]*Folder
	byID     map[string]*Folder
	children map[string][]*Folder
	files    []*File
	made     int
	// listings remembers each query's rows, so that paging costs the server little.
	listings map[string][]*File
	misstate func(total int) any
}

// MisstateTotals replaces the totalCount of every listing with what misstate makes of it.
func (p *Platform) MisstateTotals(misstate func(total int) any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.misstate = misstate
}

func (p *Platform) totalCount(total int) any {
	if p.misstate == nil {
		return total
	}
	return p.misstate(total)
}

func (p *Platform) newID(prefix string) string {
	p.made++
	sum := sha256.Sum256(fmt.Append(nil, p.made))
	digits := new(big.Int).SetBytes(sum[:]).Text(36)
	return prefix + digits[len(digits)-idLength:]
}

// AddFolder creates an absolute path and its parents.
func (p *Platform) AddFolder(folderPath string) *Folder {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.addFolder(folderPath)
}

func (p *Platform) addFolder(folderPath string) *Folder {
	if p.byPath == nil {
		p.byPath = map[string]*Folder{}
		p.byID = map[string]*Folder{}
		p.children = map[string][]*Folder{}
	}
	if folder := p.byPath[folderPath]; folder != nil {
		return folder
	}
	folder := &Folder{ID: p.newID("scope_"), Name: path.Base(folderPath), Path: folderPath}
	folder.chain = "uniquepathid://" + folder.ID
	parentID := ""
	if dir := path.Dir(folderPath); dir != "/" {
		parent := p.addFolder(dir)
		parentID = parent.ID
		folder.ParentID = &parent.ID
		folder.chain = parent.chain + "/" + folder.ID
	}
	p.byPath[folderPath] = folder
	p.byID[folder.ID] = folder
	p.children[parentID] = append(p.children[parentID], folder)
	return folder
}

// AddFile stores a file whose text is its name. Metadata is a JSON object, or "".
func (p *Platform) AddFile(filePath, metadata string) *File {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.addFile(filePath, metadata)
}

func (p *Platform) addFile(filePath, metadata string) *File {
	folder := p.addFolder(path.Dir(filePath))
	name := path.Base(filePath)
	file := &File{
		ID: p.newID("cont_"), Key: name, OwnerID: folder.ID, ByteSize: len(name), Text: name,
		MimeType: mimetype.ForName(name), UpdatedAt: "2025-03-01T12:00:00.000Z",
	}
	if metadata != "" {
		decoder := json.NewDecoder(strings.NewReader(metadata))
		decoder.UseNumber()
		if err := decoder.Decode(&file.Metadata); err != nil {
			panic(err)
		}
	}
	stamped := map[string]any{"key": name, "contentId": file.ID, "folderId": folder.ID, "folderIdPath": folder.chain, "mimeType": file.MimeType}
	maps.Copy(stamped, file.Metadata)
	file.Metadata = stamped
	p.files = append(p.files, file)
	p.listings = nil
	return file
}

// Fill adds count numbered files to a folder.
func (p *Platform) Fill(folderPath string, count int) []*File {
	files := make([]*File, count)
	for i := range files {
		files[i] = p.AddFile(fmt.Sprintf("%s/file-%05d.txt", folderPath, i), "")
	}
	return files
}

// Shuffle changes the order of the rows.
func (p *Platform) Shuffle() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.made++
	rand.New(rand.NewPCG(1, uint64(p.made))).Shuffle(len(p.files), func(i, j int) { p.files[i], p.files[j] = p.files[j], p.files[i] })
	p.listings = nil
}

// Remove deletes a file.
func (p *Platform) Remove(file *File) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.files = slices.DeleteFunc(p.files, func(f *File) bool { return f == file })
	p.listings = nil
}
