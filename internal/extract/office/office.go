// Package office has what DOCX, PPTX and XLSX share: parts that link to each other, drawings, charts,
// equations and list numbers. The formats themselves are in its folders.
package office

import (
	"encoding/xml"
	"path"
	"strings"

	"unique-cli/internal/extract/container"
)

// File is a DOCX, PPTX or XLSX file: a zip whose parts link to each other.
type File struct{ *container.Archive }

// Link is a reference from one part to another.
type Link struct {
	ID, Kind, Target string
	// external is set for an address outside the file, which is never followed.
	external bool
}

// Links gives the links of a part, or those of the file itself if from is "".
func (a *File) Links(from string) ([]Link, error) {
	name := path.Join(path.Dir(from), "_rels", strings.TrimPrefix(path.Base(from), ".")+".rels")
	if !a.Has(name) {
		return nil, nil
	}
	var links []Link
	err := a.Walk(name, container.Visitor{Start: func(e xml.StartElement) error {
		target := container.Attribute(e, "Target")
		if !strings.HasPrefix(target, "/") {
			target = path.Join(path.Dir(from), target)
		}
		links = append(links, Link{ID: container.Attribute(e, "Id"), Kind: path.Base(container.Attribute(e, "Type")), Target: strings.TrimPrefix(target, "/"), external: container.Attribute(e, "TargetMode") == "External"})
		return nil
	}})
	return links, err
}

// ListedPart is a slide or a sheet.
type ListedPart struct{ Name, title string }

// ListedParts gives the parts that elements of the main part name, in the order people see them.
func (a *File) ListedParts(main, element string) ([]ListedPart, error) {
	links, err := a.Links(main)
	if err != nil {
		return nil, err
	}
	targets := map[string]string{}
	for _, l := range links {
		targets[l.ID] = l.Target
	}
	var parts []ListedPart
	err = a.Walk(main, container.Visitor{Start: func(e xml.StartElement) error {
		if id := LinkID(e); e.Name.Local == element && id != "" {
			parts = append(parts, ListedPart{Name: targets[id], title: container.Attribute(e, "name")})
		}
		return nil
	}})
	return parts, err
}

// LinkID gives an element's r:id. A slide has a plain id too.
func LinkID(e xml.StartElement) string {
	for _, attr := range e.Attr {
		if attr.Name.Local == "id" && attr.Name.Space != "" {
			return attr.Value
		}
	}
	return ""
}
