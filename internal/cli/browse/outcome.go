package browse

import (
	"maps"
	"slices"

	"unique-cli/internal/kb/entry"
)

// Outcome is where the user left off.
type Outcome struct {
	// Folder is nil if the first one was never found, or a selection was shown.
	Folder *entry.Folder
	// Picked is what Enter chose, and Marked all that had a mark.
	Picked, Marked []entry.Entry
	// Namesakes holds the ids of the picked files that were seen to share their path with another.
	Namesakes map[string]bool
}

func (m *model) outcome() Outcome {
	outcome := Outcome{Picked: m.picked, Marked: m.marks, Namesakes: m.namesakes()}
	if !m.isStarting() && m.Only == nil {
		outcome.Folder = &m.page().folder
	}
	return outcome
}

func (m *model) namesakes() map[string]bool {
	type path struct{ folderID, name string }
	picked := map[path][]string{}
	for _, file := range m.picked {
		at := path{file.Folder.ID, file.Name()}
		picked[at] = append(picked[at], file.ID())
	}
	lists := slices.Collect(maps.Values(m.listings))
	for _, p := range m.pages {
		lists = append(lists, p.answer)
	}
	shared := map[string]bool{}
	for _, list := range lists {
		for _, row := range list.rows {
			for _, id := range picked[path{row.entry.Folder.ID, row.entry.Name()}] {
				shared[id] = shared[id] || (row.isFile() && row.entry.ID() != id)
			}
		}
	}
	return shared
}
