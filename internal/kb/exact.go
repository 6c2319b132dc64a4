package kb

import (
	"context"
	"fmt"
	"strings"

	"unique-cli/internal/text/words"
)

// matching says how closely a target must spell what it names.
type matching int

const (
	// forgiving accepts another case, surrounding spaces, and a file's name at upload.
	forgiving matching = iota
	// exact needs the last part of a target to be the shown name, Unicode form
	// aside, and a pattern to match in its own case. Every deletion resolves so.
	exact
)

// exactLookup is for the plans that delete. They take targets and never entries,
// so no command can hand them something that was guessed.
func (k *KB) exactLookup(ctx context.Context) *lookup {
	l := k.lookup(ctx)
	l.matching = exact
	return l
}

// named picks, among entries with a like name, those that this name stands for.
func (m matching) named(name string, alike []Entry) []Entry {
	if m == forgiving {
		return closest(name, alike)
	}
	if same := keep(alike, func(e Entry) bool { return e.Name() == name }); len(same) > 0 {
		return same
	}
	return keep(alike, func(e Entry) bool { return words.Composed(e.Name()) == words.Composed(name) })
}

// checkFolder fails if the typed path must end in the folder's own name, and does not.
func (m matching) checkFolder(typed []string, found Folder) error {
	if m == forgiving || found.IsRoot() {
		return nil
	}
	path := Folder{Names: typed}.Path()
	// The name may hold slashes, so it is compared with the end of the whole path.
	name := found.Names[len(found.Names)-1]
	if strings.HasSuffix(words.Composed(path), "/"+words.Composed(name)) {
		return nil
	}
	return &NotFoundError{Kind: "folder", Name: path, Hint: needsExactName(name)}
}

func needsExactName(name string) string {
	return fmt.Sprintf("did you mean %q? Deleting needs the name exactly as it is shown", name)
}
