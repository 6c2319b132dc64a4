package office

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"slices"

	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/reading"
)

// Kind is one of the Office formats.
type Kind struct {
	// Root is the outermost element of the main part, and UsualPart is where Office itself puts that part.
	Root, UsualPart string
	Read            func(a *File, main string) error
}

// Detector knows a package by the main part that its relations name, wherever that lies.
// The usual folders decide only where the relations do not.
func Detector(kinds ...Kind) func(reading.Clues) *reading.Format {
	return func(c reading.Clues) *reading.Format {
		byFolder := slices.IndexFunc(kinds, func(k Kind) bool { return c.HasPart(path.Dir(k.UsualPart)+"/", ".xml") })
		if byFolder < 0 && !c.HasPart("_rels/.rels", "") {
			return nil
		}
		return container.ZipFormat(func(archive *container.Archive) error {
			a := &File{archive}
			main, root, err := a.mainPart()
			found := slices.IndexFunc(kinds, func(k Kind) bool { return k.Root == root })
			if found < 0 {
				found = byFolder
			}
			if err != nil || found < 0 {
				return cmp.Or(err, reading.ErrUnsupported)
			}
			return kinds[found].Read(a, cmp.Or(main, kinds[found].UsualPart))
		})
	}
}

// mainPart gives the part that the package names as the document, if any, and its outermost element.
func (a *File) mainPart() (name, root string, err error) {
	links, err := a.Links("")
	main := slices.IndexFunc(links, func(l Link) bool { return l.Kind == "officeDocument" })
	if err != nil || main < 0 {
		return "", "", err
	}
	err = a.Walk(links[main].Target, container.Visitor{Start: func(e xml.StartElement) error {
		root = e.Name.Local
		return io.EOF // the rest is for the format's reader
	}})
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return links[main].Target, root, err
}
