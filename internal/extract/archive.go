package extract

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"
)

// archive is XML parts in a zip, as Office, OpenDocument and EPUB files are.
type archive struct {
	*reading
	parts map[string]*zip.File
}

func zippedXML(read func(*archive) error) reader {
	return func(r *reading, file *io.SectionReader) error {
		zipped, err := zip.NewReader(file, file.Size())
		if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
			return fmt.Errorf("it is damaged: %w", err)
		}
		a := &archive{reading: r, parts: map[string]*zip.File{}}
		for _, part := range zipped.File {
			a.parts[partKey(part.Name)] = part
		}
		return read(a)
	}
}

// partKey allows for writers that differ from their own links in case or slashes.
func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (a *archive) part(name string) *zip.File {
	if unescaped, err := url.PathUnescape(name); err == nil && a.parts[partKey(name)] == nil {
		name = unescaped
	}
	return a.parts[partKey(name)]
}

func (a *archive) has(name string) bool { return a.part(name) != nil }

func (a *archive) openPart(name string) (io.ReadCloser, error) {
	file := a.part(name)
	switch {
	case file == nil:
		return nil, fmt.Errorf("it is damaged: the part %s is missing", name)
	case file.UncompressedSize64 > MaxUnpackedSize:
		return nil, errUnpacksTooLarge
	}
	part, err := file.Open()
	if err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	return part, nil
}

// bytes gives a whole part, such as an embedded file or a picture.
func (a *archive) bytes(name string) ([]byte, error) {
	part, err := a.openPart(name)
	if err != nil {
		return nil, err
	}
	defer part.Close()
	return a.unpack(part)
}

// walk hands the events of an XML part to a visitor.
func (a *archive) walk(name string, v visitor) error {
	part, err := a.openPart(name)
	if err != nil {
		return err
	}
	defer part.Close()
	return a.walkXML(part, v)
}

// link is a reference from one part to another.
type link struct {
	id, kind, target string
	// external is set for an address outside the file, which is never followed.
	external bool
}

func (a *archive) links(from string) ([]link, error) {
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
func (a *archive) mainPart(usual string) (string, error) {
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
func (a *archive) listedParts(main, element string) ([]listedPart, error) {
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
