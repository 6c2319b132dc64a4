package snapshot

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"unique-cli/internal/disk"
)

const (
	knownFoldersFile = "folders-1"
	// mostKnownFolders keeps the file quick to read before every search.
	mostKnownFolders = 2000
)

// KnownFolder is how a folder was when it was last seen. It may be wrong by now.
type KnownFolder struct {
	ID, ParentID, Name string
	// LedToHits is set if a search has needed the folder for the path of a hit.
	LedToHits bool
}

// KnownFolders gives the folders that were seen last first. It passes over damaged lines.
func (c Cache) KnownFolders() (folders []KnownFolder) {
	if c.Dir == "" {
		return nil
	}
	data, _ := os.ReadFile(filepath.Join(c.contentDir(), knownFoldersFile))
	for line := range strings.Lines(string(data)) {
		if folder, ok := parseKnownFolder(line); ok {
			folders = append(folders, folder)
		}
	}
	return folders
}

func parseKnownFolder(line string) (KnownFolder, bool) {
	const fieldCount = 4
	fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
	if len(fields) != fieldCount {
		return KnownFolder{}, false
	}
	id, errID := strconv.Unquote(fields[0])
	parentID, errParent := strconv.Unquote(fields[1])
	name, errName := strconv.Unquote(fields[2])
	return KnownFolder{ID: id, ParentID: parentID, Name: name, LedToHits: fields[3] == "true"}, id != "" && cmp.Or(errID, errParent, errName) == nil
}

// SaveKnownFolders keeps the first folders. Losing them only costs time, so it does not wait for the disk, and never fails.
func (c Cache) SaveKnownFolders(folders []KnownFolder) {
	if c.Dir == "" || disk.MakeDir(c.contentDir()) != nil {
		return
	}
	var lines []byte
	for _, f := range folders[:min(len(folders), mostKnownFolders)] {
		lines = fmt.Appendf(lines, "%q\t%q\t%q\t%t\n", f.ID, f.ParentID, f.Name, f.LedToHits)
	}
	_ = os.WriteFile(filepath.Join(c.contentDir(), knownFoldersFile), lines, 0o600)
}
