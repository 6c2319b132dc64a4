package fuzzy

import (
	"errors"

	"unique-cli/internal/disk/packed"
	"unique-cli/internal/text/words"
)

// Index lists the words of every name. Names share most of their words, so a
// query is compared with each distinct word once and not with each name.
type Index struct {
	Words packed.Strings
	// Letters holds the letterSet of each word.
	Letters packed.Ints
	// Files and Folders hold each name as packed.Ints of word numbers.
	Files, Folders packed.Strings
}

// partFlag marks a word number that stands for a part of the word before it.
const partFlag = 1 << 31

// Corpus is the files to choose from. Folder 0 is the top, and a folder's
// number is greater than its parent's.
type Corpus struct {
	FileNames, FolderNames packed.Strings
	FileFolders, Parents   packed.Ints
	// TopPath is the path of folder 0 without its leading slash.
	TopPath string
}

func (c Corpus) folderName(folder int) string {
	if folder == 0 {
		return c.TopPath
	}
	return c.FolderNames.At(folder)
}

func folding(caseSensitive bool) func(string) string {
	if caseSensitive {
		return words.WithoutAccents
	}
	return words.Fold
}

// NewIndex indexes a corpus for queries that ignore case.
func NewIndex(c Corpus) (Index, error) { return newIndex(c, false) }

func newIndex(c Corpus, caseSensitive bool) (Index, error) {
	fold := folding(caseSensitive)
	var known []string
	var sets, name []uint32
	numbers := map[string]uint32{}
	number := func(word string) uint32 {
		word = fold(word)
		n, ok := numbers[word]
		if !ok {
			n = uint32(len(known))
			numbers[word] = n
			known = append(known, word)
			sets = append(sets, letterSet(word))
		}
		return n
	}
	encode := func(text string) string {
		name = name[:0]
		for _, word := range words.Split(text) {
			name = append(name, number(word))
			if parts := Parts(word); len(parts) > 1 {
				for _, part := range parts {
					name = append(name, number(part)|partFlag)
				}
			}
		}
		return string(packed.PackInts(name))
	}
	files, errFiles := packed.PackStrings(c.FileNames.Len(), func(i int) string { return encode(c.FileNames.At(i)) })
	folders, errFolders := packed.PackStrings(c.FolderNames.Len(), func(i int) string { return encode(c.folderName(i)) })
	vocabulary, errWords := packed.PackStrings(len(known), func(i int) string { return known[i] })
	return Index{Words: vocabulary, Letters: packed.PackInts(sets), Files: files, Folders: folders}, errors.Join(errFiles, errFolders, errWords)
}
