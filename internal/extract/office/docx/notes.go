package docx

import (
	"cmp"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/office"
)

// notes are a document's footnotes, endnotes or comments.
type notes struct {
	kind string
	part *office.Part
	// unwritten holds the notes by their id, until they are written.
	unwritten map[string]*office.Node
	order     []string
	deleted   map[string]bool
	format    string
	next      int
	numbers   map[string]string
}

func (d *reader) loadNotes() {
	settings := map[string]*office.Node{}
	d.readLinked("settings", func(n *office.Node) error {
		if n.Name() == "footnotePr" || n.Name() == "endnotePr" {
			settings[n.Name()] = n
		}
		return nil
	})
	d.notes = map[string]*notes{}
	for _, kind := range []string{"footnote", "endnote", "comment"} {
		properties := settings[kind+"Pr"]
		notes := &notes{
			kind:      kind,
			unwritten: map[string]*office.Node{},
			numbers:   map[string]string{},
			deleted:   map[string]bool{},
			format:    properties.Child("numFmt").Val(),
			next:      properties.Child("numStart").Number("val", 1),
		}
		if kind == "endnote" {
			notes.format = cmp.Or(notes.format, "lowerRoman")
		}
		if parts := d.main.Targets(kind + "s"); len(parts) > 0 {
			d.main.ReadAside(parts[0], func(name string) error { return notes.load(d.main.File, name) })
		}
		d.notes[kind+"Reference"] = notes
	}
}

func (n *notes) load(a *office.File, name string) (err error) {
	if n.part, err = a.LinkedPart(name); err != nil {
		return err
	}
	root, err := a.Tree(name)
	for _, note := range root.Children() {
		// The other types are the rules and notices that separate notes from the page.
		if kind := note.Attr("type"); kind == "" || kind == "normal" {
			n.unwritten[note.Attr("id")] = note
			n.order = append(n.order, note.Attr("id"))
		}
	}
	return err
}

// reference writes a note's mark, and has the note follow its paragraph. An empty ownMark means the next number.
func (s *story) reference(n *office.Node, ownMark string) {
	notes := s.doc.notes[n.Name()]
	if notes == nil {
		return
	}
	id := n.Attr("id")
	number := ""
	if notes.kind != "comment" {
		number = cmp.Or(ownMark, notes.numbers[id])
		if number == "" {
			number = office.ListNumber(notes.format, notes.next)
			notes.numbers[id] = number
			notes.next++
		}
		if m := s.run.mark(); m == body.Struck || m == body.Hidden {
			s.Marked(m, " "+number)
		} else {
			s.NoteReference(number)
		}
	}
	s.doc.writeNote(notes, id, number)
}

func (d *reader) writeNote(notes *notes, id, number string) {
	note := notes.unwritten[id]
	if note == nil {
		return
	}
	delete(notes.unwritten, id)
	story := d.newStory(notes.part)
	story.NoteLines(strings.TrimSpace(notes.kind+" "+number), story.LinesOf(func() {
		story.elements(note)
		story.writeAnchored()
	}))
}

// deleted drops the footnotes and endnotes of text that a tracked change has deleted or moved away.
func (s *story) deleted(n *office.Node) {
	for _, name := range []string{"footnoteReference", "endnoteReference"} {
		for reference := range n.All(name) {
			s.doc.notes[name].deleted[reference.Attr("id")] = true
		}
	}
}

// unreferencedNotes writes the notes that the text does not point to, so that none is lost.
func (d *reader) unreferencedNotes() {
	for _, name := range []string{"footnoteReference", "endnoteReference", "commentReference"} {
		notes := d.notes[name]
		for _, id := range notes.order {
			if !notes.deleted[id] {
				d.writeNote(notes, id, "")
			}
		}
	}
}
