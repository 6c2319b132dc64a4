package office

import (
	"errors"
	"path"
	"strings"

	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/reading"
)

// Part is a part of an Office file, with the links to its charts, pictures and embedded objects.
type Part struct {
	*File
	Linked []Link
	byID   map[string]Link
}

// LinkedPart gives a part together with its links.
func (a *File) LinkedPart(name string) (*Part, error) {
	links, err := a.Links(name)
	p := &Part{File: a, Linked: links, byID: map[string]Link{}}
	for _, l := range links {
		p.byID[l.ID] = l
	}
	return p, err
}

// Targets gives the parts of a kind that this one links to, and that the file has.
func (p *Part) Targets(kind string) []string {
	var targets []string
	for _, l := range p.Linked {
		if l.Kind == kind && !l.external && p.Has(l.Target) {
			targets = append(targets, l.Target)
		}
	}
	return targets
}

// Follow reads the part behind a link. An address outside the file is never followed.
func (p *Part) Follow(id string, read func(part string) error) {
	if l, ok := p.byID[id]; ok && !l.external {
		p.ReadAside(l.Target, read)
	}
}

// ReadAside reads a part whose damage does not cost the rest of the document. A passed limit shows in Check.
func (p *Part) ReadAside(part string, read func(part string) error) {
	if p.Check() != nil {
		return
	}
	err := read(part)
	switch {
	case err == nil:
	case errors.Is(err, reading.ErrEngine), errors.Is(err, reading.ErrWorkerStopped), errors.Is(err, reading.ErrUnpacksTooLarge):
		p.Fail(err)
	default:
		p.Flaw(reading.PartlyRead, "%s is not read: %v", path.Base(part), err)
	}
}

// readOnce keeps a part that is shown in many places, such as a logo or an attachment, from being read again.
func readOnce(done map[string]bool, read func(part string) error) func(part string) error {
	return func(part string) error {
		if done[container.PartKey(part)] {
			return nil
		}
		done[container.PartKey(part)] = true
		return read(part)
	}
}

// NoteLines writes lines as a note with this label.
func (a *File) NoteLines(label string, lines []string) {
	a.StartNote(label)
	a.Verbatim(strings.Join(lines, "\n"))
	a.EndNote()
}

// UnseenLines gives the lines that are not yet in seen, and adds them to it.
func UnseenLines(seen map[string]bool, lines []string) []string {
	var unseen []string
	for _, line := range lines {
		if !seen[line] {
			seen[line] = true
			unseen = append(unseen, line)
		}
	}
	return unseen
}
