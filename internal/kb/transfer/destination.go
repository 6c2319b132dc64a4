package transfer

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/mimetype"
)

// destination is where an upload goes.
type destination struct {
	// existing is the last folder on the path that exists, and missing the folders to create below it.
	existing entry.Folder
	missing  []string
	// newName is the name for a single source, or "" if the sources keep theirs.
	newName string
}

func (u *uploadPlanner) destination(sources []string, to target.Target, several bool) (d destination, err error) {
	dest := to.Text
	if d.existing, d.missing, err = u.Destinations.Deepest(to); err != nil {
		return d, err
	}
	last := len(d.missing) - 1
	if last < 0 || to.EndsInSlash() || strings.HasPrefix(d.missing[last], api.FolderPrefix) {
		return d, nil
	}
	// A shell turns "upload *.txt" into a list whose last file stands where the destination should.
	isSource := u.looksLikeAnotherSource(dest, sources)
	if several {
		if isSource || mimetype.ForName(dest) != mimetype.Unknown {
			return d, missingDestination(dest)
		}
		return d, nil
	}
	d.newName = d.missing[last]
	d.missing = d.missing[:last]
	if isSource && len(d.missing) > 0 {
		return d, missingDestination(dest)
	}
	if isSource {
		u.kb.Note(fmt.Sprintf("warning: %s is taken as the new name of %s, though it is a local file too; to upload both, add a folder such as ./", dest, sources[0]))
	}
	return d, kb.CheckNewName(d.newName)
}

// looksLikeAnotherSource reports that dest is something on this disk that could be uploaded like the sources.
func (u *uploadPlanner) looksLikeAnotherSource(dest string, sources []string) bool {
	info, err := os.Stat(dest)
	if err != nil || len(sources) == 0 {
		return false
	}
	previous := filepath.Clean(sources[len(sources)-1])
	if previous == filepath.Clean(dest) {
		return false
	}
	isSibling := filepath.Dir(previous) == filepath.Dir(dest)
	if info.IsDir() {
		return isSibling && u.options.Recursive && len(sources) > 1
	}
	return isSibling || len(sources) > 1
}

func missingDestination(last string) error {
	return fmt.Errorf("nothing was uploaded: the destination is missing, since the last argument, %s, looks like one more source; add a folder such as ./, or write %s/ to create that folder", last, last)
}
