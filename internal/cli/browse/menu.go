package browse

import (
	"encoding/json"
	"iter"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/metadata"
)

// openMenu counts within the rows of a search, and otherwise within all files here.
func (m *model) openMenu() {
	m.closeMenu()
	m.mode = moving
	below := m.page()
	menu := below.next(metadataKeys, "")
	if below.hasQuery() && strings.TrimSpace(below.query) != "" {
		menu.found = &below.answer
	}
	m.push(menu)
}

func (m *model) closeMenu() {
	for m.page().isMenu() {
		m.back()
	}
}

// narrow asks the question before the menu again, with one more condition.
func (m *model) narrow(picked condition) {
	m.closeMenu()
	narrowed := m.page().next(narrowedFiles, "")
	if m.page().hasQuery() {
		narrowed = m.page().next(m.page().kind, m.page().query)
	}
	if !slices.Contains(narrowed.conditions, picked) {
		narrowed.conditions = append(narrowed.conditions, picked)
	}
	m.push(narrowed)
}

// typesInMenu is not so in a menu that could not be filled, where r must ask again.
func (m *model) typesInMenu() bool {
	p := m.page()
	return m.mode == moving && p.isMenu() && (p.err == nil || len(p.choices) > 0)
}

// pressInMenu takes every letter as text, since a key or a value may start with any.
func (m *model) pressInMenu(msg tea.KeyPressMsg) (handled bool) {
	m.typed = m.page().filter
	switch key := msg.String(); {
	case m.typed == "" && key == "/":
		return true
	case m.typed == "" && key == "?":
		return false
	case msg.Text == "" && !slices.Contains([]string{"backspace", "ctrl+h", "ctrl+w", "ctrl+u"}, key):
		return false
	}
	return m.edit(msg)
}

// keepChoices narrows a menu to the rows that hold a text. Those that start with it come first.
func (p *page) keepChoices(filter string) {
	var starting, holding []row
	wanted := fold(filter)
	for _, r := range p.choices {
		if at := strings.Index(r.choice.folded, wanted); at == 0 {
			starting = append(starting, r)
		} else if at > 0 {
			holding = append(holding, r)
		}
	}
	p.filter = filter
	p.rows = slices.Concat(starting, holding)
	p.cursor = 0
}

// files yields the file of each row that meets the question's conditions, so a file with two hits counts twice.
func (a *answer) files(q question) iter.Seq[entry.Entry] {
	rule := q.rule()
	return func(yield func(entry.Entry) bool) {
		for _, r := range a.rows {
			if rule.Matches(r.entry.File.Lookup) && !yield(r.entry) {
				return
			}
		}
	}
}

func countKeys(files iter.Seq[entry.Entry], _ question) (found answer) {
	for _, key := range metadata.CountKeys(files) {
		// The other stamped keys repeat a file's name and place.
		if !key.Stamped || key.Key == "mimeType" {
			found.rows = append(found.rows, row{choice: &choice{condition{key: key.Key}, key.Count, fold(key.Key)}})
		}
	}
	return found.orElse("These files have no metadata.")
}

func countValues(files iter.Seq[entry.Entry], q question) (found answer) {
	for _, value := range metadata.CountValues(files, q.query) {
		switch value.Value.Decode().(type) {
		case string, json.Number, bool:
			found.rows = append(found.rows, row{choice: &choice{condition{q.query, value.Value}, value.Count, fold(value.Value.Text())}})
		default:
			found.remark = "Values that are empty or nested cannot be picked."
		}
	}
	return found
}
