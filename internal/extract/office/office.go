package extract

import (
	"encoding/xml"
	"path"
	"strings"
)

// officeFile is a DOCX, PPTX or XLSX file: a zip whose parts link to each other.
type officeFile struct{ *archive }

// officeFormat is the format of the Office files that read reads.
func officeFormat(read func(*officeFile) error) *format {
	return zippedXML(func(a *archive) error { return read(&officeFile{a}) })
}

// link is a reference from one part to another.
type link struct {
	id, kind, target string
	// external is set for an address outside the file, which is never followed.
	external bool
}

func (a *officeFile) links(from string) ([]link, error) {
	name := path.Join(path.Dir(from), "_rels", strings.TrimPrefix(path.Base(from), ".")+".rels")
	if !a.has(name) {
		return nil, nil
	}
	var links []link
	err := a.walk(name, visitor{start: func(e xml.StartElement) error {
		target := attribute(e, "Target")
		if !strings.HasPrefix(target, "/") {
			target = path.Join(path.Dir(from), target)
		}
		links = append(links, link{id: attribute(e, "Id"), kind: path.Base(attribute(e, "Type")), target: strings.TrimPrefix(target, "/"), external: attribute(e, "TargetMode") == "External"})
		return nil
	}})
	return links, err
}

// mainPart gives the part that the package names as the document, or else the usual one.
func (a *officeFile) mainPart(usual string) (string, error) {
	links, err := a.links("")
	for _, l := range links {
		if l.kind == "officeDocument" {
			return l.target, err
		}
	}
	return usual, err
}

// listedPart is a slide or a sheet.
type listedPart struct{ name, title string }

// listedParts gives the parts that elements of the main part name, in the order people see them.
func (a *officeFile) listedParts(main, element string) ([]listedPart, error) {
	links, err := a.links(main)
	if err != nil {
		return nil, err
	}
	targets := map[string]string{}
	for _, l := range links {
		targets[l.id] = l.target
	}
	var parts []listedPart
	err = a.walk(main, visitor{start: func(e xml.StartElement) error {
		if id := linkID(e); e.Name.Local == element && id != "" {
			parts = append(parts, listedPart{name: targets[id], title: attribute(e, "name")})
		}
		return nil
	}})
	return parts, err
}

// linkID gives an element's r:id. A slide has a plain id too.
func linkID(e xml.StartElement) string {
	for _, attr := range e.Attr {
		if attr.Name.Local == "id" && attr.Name.Space != "" {
			return attr.Value
		}
	}
	return ""
}
