package browse

import (
	"slices"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/uql"
)

// kind says what a page lists.
type kind int

const (
	// starting stands in for the first folder until that is found.
	starting kind = iota
	folderEntries
	// narrowedFiles are the files in and below the folder that meet the page's conditions.
	narrowedFiles
	nameMatches
	textHits
	metadataKeys
	metadataValues
)

// question is all that decides a page's rows. Jobs get a copy of it.
type question struct {
	kind       kind
	folder     entry.Folder
	conditions []condition
	// query is the words to look for, or the key whose values are listed.
	query string
	// found is set in a menu that counts within the rows of a search.
	found *answer
	// isPreview is set if the first rows are enough.
	isPreview bool
}

// condition is a metadata value that the user has picked.
type condition struct {
	key   string
	value api.Value
}

func (c condition) String() string { return c.key + " = " + shortValue(c.value) }

func (q question) rule() uql.Rule {
	rules := make([]uql.Rule, len(q.conditions))
	for i, c := range q.conditions {
		rules[i] = uql.Test(c.key, uql.Equals, c.value.Decode())
	}
	return uql.All(rules...)
}

func (q question) hasQuery() bool { return q.kind == nameMatches || q.kind == textHits }

func (q question) isMenu() bool { return q.kind == metadataKeys || q.kind == metadataValues }

// answer is a page's rows. With an error there may still be some.
type answer struct {
	rows []row
	// remark says why there are no rows, or that there are more.
	remark string
	// isPart is set if a search has more results than these.
	isPart bool
	err    error
}

// row is an entry, a hit in a file, or a choice in a menu.
type row struct {
	entry entry.Entry
	hit   *api.Hit
	// passage parses the hit's text when it is first shown.
	passage func() output.Passage
	// isGuess is set for a name that only may be meant, and leftOut is a word that it lacks.
	isGuess bool
	leftOut string
	choice  *choice
	given   *Reading
}

// choice is a metadata key, or one of its values, with the number of files that have it.
type choice struct {
	condition
	count int
	// folded is what typing in the menu is compared with.
	folded string
}

func (r *row) isFile() bool { return r != nil && r.entry.File != nil }

func (r *row) isFolder() bool { return r != nil && r.entry.File == nil && r.choice == nil }

func (r *row) isSameAs(other row) bool {
	switch {
	case r.choice != nil:
		return r.choice.condition == other.choice.condition
	case r.hit != nil:
		return r.hit.ID == other.hit.ID && r.hit.Text == other.hit.Text
	}
	return r.entry.ID() == other.entry.ID()
}

// page is one list. Until it is ready, it shows the rows of its last question.
type page struct {
	question
	answer
	isReady bool
	// isRefreshing is set while the same question is asked again. Its rows can be used meanwhile.
	isRefreshing bool
	cursor, top  int
	// wantedID is the entry that the cursor goes to when the rows arrive.
	wantedID string
	// choices are all rows of a menu, and filter is what has been typed to narrow them.
	choices []row
	filter  string
}

// next starts a page over the same files.
func (p *page) next(kind kind, query string) *page {
	return &page{question: question{kind: kind, folder: p.folder, conditions: slices.Clip(p.conditions), query: query, found: p.found}}
}

func (p *page) take(a answer) {
	cursor := 0
	if old := p.current(); p.isRefreshing && old != nil {
		cursor = slices.IndexFunc(a.rows, old.isSameAs)
	} else if p.wantedID != "" {
		cursor = slices.IndexFunc(a.rows, func(r row) bool { return r.entry.ID() == p.wantedID })
	}
	*p = page{question: p.question, answer: a, isReady: true, cursor: max(cursor, 0), top: p.top}
	if p.isMenu() {
		p.choices = a.rows
	}
}

// hasRows reports that the rows are those of the page's question, and not of the one before.
func (p *page) hasRows() bool { return p.isReady || p.isRefreshing }

// current is nil on an empty page.
func (p *page) current() *row {
	if len(p.rows) == 0 {
		return nil
	}
	return &p.rows[p.cursor]
}

func (p *page) move(rows int) { p.cursor = max(min(p.cursor+rows, len(p.rows)-1), 0) }

func (p *page) keepCursorInView(height int) {
	p.top = min(p.top, p.cursor, max(len(p.rows)-height, 0))
	p.top = max(p.top, p.cursor-max(height, 1)+1)
}
