package entry

import (
	"unique-cli/internal/text/words"
)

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
	return Keep(l.Like(name), func(e Entry) bool { return words.Composed(e.Name()) == words.Composed(name) })
}
