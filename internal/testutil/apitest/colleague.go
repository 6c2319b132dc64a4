package apitest

import (
	"maps"
	"path"
	"slices"
	"time"
)

// Upload is someone else's upload. Unlike AddFile, it dates the file now.
func (p *Platform) Upload(filePath string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.addFile(filePath, "").UpdatedAt = time.Now().UTC().Format(time.RFC3339)
}

// MoveFile is someone else's move. The file's folderIdPath lags until CatchUp.
func (p *Platform) MoveFile(file *File, to *Folder) {
	p.mu.Lock()
	defer p.mu.Unlock()
	file.OwnerID = to.ID
	p.listings = nil
}

// MoveFolder moves or renames a folder that is not at the top. The folderIdPath of the files below it lags until CatchUp.
func (p *Platform) MoveFolder(folder *Folder, newPath string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.children[*folder.ParentID] = slices.DeleteFunc(p.children[*folder.ParentID], func(f *Folder) bool { return f == folder })
	parent := p.addFolder(path.Dir(newPath))
	p.children[parent.ID] = append(p.children[parent.ID], folder)
	folder.ParentID = &parent.ID
	folder.Name = path.Base(newPath)
	p.placeBelow(parent, folder)
}

func (p *Platform) placeBelow(parent, folder *Folder) {
	delete(p.byPath, folder.Path)
	folder.Path = path.Join(parent.Path, folder.Name)
	folder.chain = parent.chain + "/" + folder.ID
	p.byPath[folder.Path] = folder
	for _, child := range p.children[folder.ID] {
		p.placeBelow(folder, child)
	}
}

// CatchUp ends the lag of every file.
func (p *Platform) CatchUp() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, file := range p.files {
		maps.Copy(file.Metadata, object{"folderId": file.OwnerID, "folderIdPath": p.byID[file.OwnerID].chain})
	}
	p.listings = nil
}

// PathOf gives the true place of a file.
func (p *Platform) PathOf(file *File) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return path.Join(p.byID[file.OwnerID].Path, file.Key)
}
