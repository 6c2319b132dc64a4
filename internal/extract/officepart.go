package extract

import (
	"errors"
	"path"
)

// officePart is a part of an Office file, with the links to its charts, pictures and embedded objects.
type officePart struct {
	*archive
	linked []link
	byID   map[string]link
}

func (a *archive) officePart(name string) (*officePart, error) {
	links, err := a.links(name)
	p := &officePart{archive: a, linked: links, byID: map[string]link{}}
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
		p.err = err
	default:
		p.flaw(PartlyRead, "%s is not read: %v", path.Base(part), err)
	}
}
