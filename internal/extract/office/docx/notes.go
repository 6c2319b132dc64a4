package extract

import (
	"cmp"
	"strings"
)

// docxNotes are a document's footnotes, endnotes or comments.
type docxNotes struct {
	kind string
	part *officePart
	// unwritten holds the notes by their id, until they are written.
	unwritten map[string]*officeNode
	order     []string
	deleted   map[string]bool
	format    string
	next      int
	numbers   map[string]string
}

func (d *docxReader) loadNotes() {
	settings := map[string]*officeNode{}
	d.readLinked("settings", func(n *officeNode) error {
		if n.name() == "footnotePr" || n.name() == "endnotePr" {
			settings[n.name()] = n
		}
		return nil
	})
	d.notes = map[string]*docxNotes{}
	for _, kind := range []string{"footnote", "endnote", "comment"} {
		properties := settings[kind+"Pr"]
		notes := &docxNotes{
			kind:      kind,
			unwritten: map[string]*officeNode{},
			numbers:   map[string]string{},
			deleted:   map[string]bool{},
			format:    properties.child("numFmt").val(),
			next:      properties.child("numStart").number("val", 1),
		}
		if kind == "endnote" {
			notes.format = cmp.Or(notes.format, "lowerRoman")
		}
		if parts := d.main.targets(kind + "s"); len(parts) > 0 {
			d.main.readAside(parts[0], func(name string) error { return notes.load(d.main.officeFile, name) })
		}
		d.notes[kind+"Reference"] = notes
	}
}

func (n *docxNotes) load(a *officeFile, name string) (err error) {
	if n.part, err = a.officePart(name); err != nil {
		return err
	}
	root, err := a.tree(name)
	for _, note := range root.children() {
		// The other types are the rules and notices that separate notes from the page.
		if kind := note.attr("type"); kind == "" || kind == "normal" {
			n.unwritten[note.attr("id")] = note
			n.order = append(n.order, note.attr("id"))
		}
	}
	return err
}

// reference writes a note's mark, and has the note follow its paragraph. An empty ownMark means the next number.
func (s *docxStory) reference(n *officeNode, ownMark string) {
	notes := s.doc.notes[n.name()]
	if notes == nil {
		return
	}
	id := n.attr("id")
	number := ""
	if notes.kind != "comment" {
		number = cmp.Or(ownMark, notes.numbers[id])
		if number == "" {
			number = officeNumber(notes.format, notes.next)
			notes.numbers[id] = number
			notes.next++
		}
		if m := s.run.mark(); m == struck || m == hidden {
			s.marked(m, " "+number)
		} else {
			s.noteReference(number)
		}
	}
	s.doc.writeNote(notes, id, number)
}

func (d *docxReader) writeNote(notes *docxNotes, id, number string) {
	note := notes.unwritten[id]
	if note == nil {
		return
	}
	delete(notes.unwritten, id)
	story := d.newStory(notes.part)
	story.noteLines(strings.TrimSpace(notes.kind+" "+number), story.linesOf(func() {
		story.elements(note)
		story.writeAnchored()
	}))
}

// deleted drops the footnotes and endnotes of text that a tracked change has deleted or moved away.
func (s *docxStory) deleted(n *officeNode) {
	for _, name := range []string{"footnoteReference", "endnoteReference"} {
		for reference := range n.all(name) {
			s.doc.notes[name].deleted[reference.attr("id")] = true
		}
	}
}

// unreferencedNotes writes the notes that the text does not point to, so that none is lost.
func (d *docxReader) unreferencedNotes() {
	for _, name := range []string{"footnoteReference", "endnoteReference", "commentReference"} {
		notes := d.notes[name]
		for _, id := range notes.order {
			if !notes.deleted[id] {
				d.writeNote(notes, id, "")
			}
		}
	}
}
