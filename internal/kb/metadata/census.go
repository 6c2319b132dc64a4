package metadata

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

// KeyCount says how a metadata key is used.
type KeyCount struct {
	Key   string   `json:"key"`
	Types []string `json:"types"`
	Count int      `json:"count"`
	// Stamped is set for a key that the platform owns.
	Stamped bool `json:"stamped"`
}

// CountKeys lists the keys of these files, people's own first, then by name.
func CountKeys(files iter.Seq[entry.Entry]) []KeyCount {
	counts := map[string]KeyCount{}
	for e := range files {
		for key, value := range e.File.Metadata.All() {
			count := counts[key]
			count.Key = key
			count.Stamped = api.Stamped(key)
			count.Count++
			if !slices.Contains(count.Types, value.Type()) {
				count.Types = append(count.Types, value.Type())
				slices.Sort(count.Types)
			}
			counts[key] = count
		}
	}
	return slices.SortedFunc(maps.Values(counts), func(a, b KeyCount) int {
		if a.Stamped == b.Stamped {
			return cmp.Compare(a.Key, b.Key)
		}
		if a.Stamped {
			return 1
		}
		return -1
	})
}

// ValueCount says how many files have a value.
type ValueCount struct {
	Value api.Value `json:"value"`
	Type  string    `json:"type"`
	Count int       `json:"count"`
}

// CountValues lists a key's values, the most common first. Each element of a
// list counts by itself, as it does in a filter.
func CountValues(files iter.Seq[entry.Entry], key string) []ValueCount {
	type typedText struct{ kind, text string }
	counts := map[typedText]ValueCount{}
	for e := range files {
		counted := map[typedText]bool{}
		for _, value := range e.File.Metadata.Get(key).Elements() {
			id := typedText{value.Type(), value.Text()}
			if !counted[id] {
				counted[id] = true
				counts[id] = ValueCount{Value: value, Type: value.Type(), Count: counts[id].Count + 1}
			}
		}
	}
	return slices.SortedFunc(maps.Values(counts), func(a, b ValueCount) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Value.Text(), b.Value.Text()), cmp.Compare(a.Type, b.Type))
	})
}
