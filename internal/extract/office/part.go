package extract

import (
	"errors"
	"path"
	"strings"
)

// officePart is a part of an Office file, with the links to its charts, pictures and embedded objects.
type officePart struct {
	*officeFile
	linked []link
	byID   map[string]link
}

func (a *officeFile) officePart(name string) (*officePart, error) {
	links, err := a.links(name)
	p := &officePart{officeFile: a, linked: links, byID: map[string]link{}}
	for _, l := range links {
		p.byID[l.id] = l
	}
	return p, err
}

// targets gives the parts of a kind that this one links to, and that the file has.
func (p *officePart) targets(kind string) []string {
	var targets []string
	for _, l := range p.linked {
		if l.kind == kind && !l.external && p.has(l.target) {
			targets = append(targets, l.target)
		}
	}
	return targets
}

// follow reads the part behind a link. An address outside the file is never followed.
func (p *officePart) follow(id string, read func(part string) error) {
	if l, ok := p.byID[id]; ok && !l.external {
		p.readAside(l.target, read)
	}
}

// readAside reads a part whose damage does not cost the rest of the document. A passed limit shows in check.
func (p *officePart) readAside(part string, read func(part string) error) {
	if p.check() != nil {
		return
	}
	err := read(part)
	switch {
	case err == nil:
	case errors.Is(err, ErrEngine), errors.Is(err, ErrWorkerStopped), errors.Is(err, errUnpacksTooLarge):
		p.fail(err)
	default:
		p.flaw(PartlyRead, "%s is not read: %v", path.Base(part), err)
	}
}

// readOnce keeps a part that is shown in many places, such as a logo or an attachment, from being read again.
func readOnce(done map[string]bool, read func(part string) error) func(part string) error {
	return func(part string) error {
		if done[partKey(part)] {
			return nil
		}
		done[partKey(part)] = true
		return read(part)
	}
}

func (a *officeFile) noteLines(label string, lines []string) {
	a.startNote(label)
	a.verbatim(strings.Join(lines, "\n"))
	a.endNote()
}

// unseenLines gives the lines that are not yet in seen, and adds them to it.
func unseenLines(seen map[string]bool, lines []string) []string {
	var unseen []string
	for _, line := range lines {
		if !seen[line] {
			seen[line] = true
			unseen = append(unseen, line)
		}
	}
	return unseen
}
