package dirsync

import (
	"path"
	"strings"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/dirsync/record"
)

// side is the directory or the folder, in the role of source or destination. Its paths start below the pair and
// have forward slashes. A key is a path with composed accents, so that the Unicode form is no difference.
type side interface {
	surveyed() survey
	has(f *pairedFile) bool
	hasFolder(key string) bool
	size(f *pairedFile) int64
	copyOf(f *pairedFile) fileCopy
	// shown is a path as the user would type it, and pathOf that of a file which the side has.
	shown(relative string) string
	pathOf(f *pairedFile) string
	// noun is how a conflict refers to the side's file.
	noun(f *pairedFile) string

	// history is the part of an entry about the runs that wrote to this side.
	history(e *record.Entry) *record.Direction
	// isRecorded reports that the side's file is one that a run of this pair has had in step.
	isRecorded(f *pairedFile) bool
	// isConnectors reports a file that a connector manages, and wasReplaced one that has another id than recorded.
	isConnectors(f *pairedFile) bool
	wasReplaced(f *pairedFile) bool

	// assign, rename and moveFolder change only the planner's copy of the side.
	assign(f, from *pairedFile)
	rename(f *pairedFile)
	// moveFolder takes the files that went along, with their new paths, and gives the old keys of the folders.
	moveFolder(m *folderMove, files map[*pairedFile]string) []string
}

// survey is what gathering has counted on a side, and what it has left out.
type survey struct {
	fileCount, hidden, excluded int
	// leftAlone holds the keys that this run does not touch, with all below them.
	leftAlone pathSet
	// unreadable holds the items that cannot be synced, each with its error.
	unreadable []localfiles.Item
}

func (s survey) surveyed() survey { return s }

// pathSet is a set of keys.
type pathSet map[string]bool

// covers reports that the set has the key, or a directory above it.
func (s pathSet) covers(key string) bool {
	for ; key != "."; key = path.Dir(key) {
		if s[key] {
			return true
		}
	}
	return false
}

// addParents adds the directories that a key is in.
func (s pathSet) addParents(key string) {
	for dir := path.Dir(key); dir != "." && !s[dir]; dir = path.Dir(dir) {
		s[dir] = true
	}
}

// isWithin also holds for the directory itself.
func isWithin(key, dir string) bool {
	return dir == "." || (strings.HasPrefix(key, dir) && (len(key) == len(dir) || key[len(dir)] == '/'))
}

func keysWithin[V any](byKey map[string]V, dir string) (keys []string) {
	for key := range byKey {
		if isWithin(key, dir) {
			keys = append(keys, key)
		}
	}
	return keys
}

// unknownSize is the size of a copy whose listing cannot be trusted with it.
const unknownSize = -1

// fileCopy is the file that one side has at a path. Its bytes are read only where size and record leave doubt.
type fileCopy struct {
	size int64
	// content gives the zero Content for an entry that no upload has put bytes into.
	content func() (record.Content, error)
}

func knownCopy(content record.Content) fileCopy {
	return fileCopy{size: content.Size, content: func() (record.Content, error) { return content, nil }}
}

func (c fileCopy) mayHaveSize(size int64) bool { return c.size == unknownSize || c.size == size }

func (c fileCopy) holds(wanted record.Content) (bool, error) {
	if wanted.IsZero() || !c.mayHaveSize(wanted.Size) {
		return false, nil
	}
	content, err := c.content()
	return err == nil && content == wanted, err
}

func (c fileCopy) lacksBytes() (bool, error) {
	if c.size != unknownSize {
		return false, nil
	}
	content, err := c.content()
	return err == nil && content.IsZero(), err
}
