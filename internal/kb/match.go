package kb

import (
	"slices"
	"strings"

	"unique-cli/internal/text/words"
)

// likeness is the same for names that look the same in a list.
func likeness(name string) string { return strings.TrimSpace(words.FoldCase(name)) }

// Listing is the entries of a folder, with an index by name.
type Listing struct {
	Entries []Entry
	byName  map[string][]Entry
}

// NewListing indexes entries.
func NewListing(entries []Entry) Listing {
	l := Listing{Entries: entries, byName: make(map[string][]Entry, len(entries))}
	for _, e := range entries {
		name := likeness(e.Name())
		l.byName[name] = append(l.byName[name], e)
		if e.File != nil && e.File.Key != "" && likeness(e.File.Key) != name {
			l.byName[likeness(e.File.Key)] = append(l.byName[likeness(e.File.Key)], e)
		}
	}
	return l
}

// Like gives the entries whose name, or name at upload, looks like this one.
func (l Listing) Like(name string) []Entry { return l.byName[likeness(name)] }

// ShownAs gives the entries with this very name, Unicode form aside.
func (l Listing) ShownAs(name string) []Entry {
	return keep(l.Like(name), func(e Entry) bool { return words.Composed(e.Name()) == words.Composed(name) })
}

// closest narrows entries with a like name to those shown under this very name,
// else to those uploaded under it.
func closest(name string, alike []Entry) []Entry {
	for _, fits := range []func(Entry) bool{
		func(e Entry) bool { return e.Name() == name },
		func(e Entry) bool { return e.File != nil && e.File.Key == name },
	} {
		if found := keep(alike, fits); len(found) > 0 {
			return found
		}
	}
	return alike
}

func keep(entries []Entry, wanted func(Entry) bool) []Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return !wanted(e) })
}
