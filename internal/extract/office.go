package extract

import (
	"archive/zip"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// maxToken bounds one piece of XML, which the decoder holds in memory.
const maxToken = 8 << 20

// archive is an Office file: XML parts in a zip.
type archive struct {
	ctx   context.Context
	parts map[string]*zip.File
	// unpacked counts the bytes as they come, since a zip can lie about its sizes.
	unpacked int64
}

func office(read func(*archive, *Document) error) func(context.Context, *io.SectionReader, *Document) error {
	return func(ctx context.Context, file *io.SectionReader, doc *Document) error {
		reader, err := zip.NewReader(file, file.Size())
		if err != nil {
			head := make([]byte, 4)
			_, _ = file.ReadAt(head, 0)
			if string(head) == "\xd0\xcf\x11\xe0" {
				return errors.New("it is encrypted, or in the old binary Office format")
			}
			return fmt.Errorf("it is damaged: %w", err)
		}
		a := &archive{ctx: ctx, parts: map[string]*zip.File{}}
		for _, part := range reader.File {
			a.parts[part.Name] = part
		}
		return read(a, doc)
	}
}

// visitor gets the events of one XML part. Any of its functions may be nil.
type visitor struct {
	start func(e xml.StartElement) error
	end   func(name string) error
	// text gets character data, with the name of the element that holds it.
	text func(within, text string) error
}

type meteredPart struct {
	io.Reader
	archive    *archive
	sinceToken int
}

var (
	errUnpacksTooLarge = fmt.Errorf("it unpacks to more than the limit of %d MiB", MaxUnpackedSize>>20)
	errTokenTooLarge   = fmt.Errorf("one piece of it is larger than the limit of %d MiB", maxToken>>20)
)

func (p *meteredPart) Read(buffer []byte) (int, error) {
	n, err := p.Reader.Read(buffer)
	p.archive.unpacked += int64(n)
	if p.archive.unpacked > MaxUnpackedSize {
		return 0, errUnpacksTooLarge
	}
	p.sinceToken += n
	if p.sinceToken > maxToken {
		return 0, errTokenTooLarge
	}
	if p.archive.ctx.Err() != nil {
		return 0, p.archive.ctx.Err()
	}
	return n, err
}

func (a *archive) walk(name string, v visitor) error {
	file := a.parts[name]
	if file == nil {
		return fmt.Errorf("it is damaged: the part %s is missing", name)
	}
	if file.UncompressedSize64 > MaxUnpackedSize {
		return errUnpacksTooLarge
	}
	reader, err := file.Open()
	if err != nil {
		return fmt.Errorf("it is damaged: %w", err)
	}
	defer reader.Close()
	part := &meteredPart{Reader: reader, archive: a}
	decoder := xml.NewDecoder(part)
	var open []string
	// Word and PowerPoint store some shapes twice, the second time as a fallback.
	fallbacks := 0
	for err == nil {
		var token xml.Token
		if token, err = decoder.Token(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil && !errors.Is(err, errUnpacksTooLarge) && !errors.Is(err, errTokenTooLarge) {
			return fmt.Errorf("it is damaged: %w", err)
		}
		part.sinceToken = 0
		switch t := token.(type) {
		case xml.StartElement:
			open = append(open, t.Name.Local)
			if len(open) > maxNesting {
				return fmt.Errorf("it nests deeper than the limit of %d levels", maxNesting)
			}
			if t.Name.Local == "Fallback" {
				fallbacks++
			} else if v.start != nil && fallbacks == 0 {
				err = v.start(t)
			}
		case xml.EndElement:
			open = open[:len(open)-1]
			if t.Name.Local == "Fallback" {
				fallbacks--
			} else if v.end != nil && fallbacks == 0 {
				err = v.end(t.Name.Local)
			}
		case xml.CharData:
			if v.text != nil && fallbacks == 0 && len(open) > 0 {
				err = v.text(open[len(open)-1], string(t))
			}
		}
	}
	return err
}

func attribute(e xml.StartElement, name string) string {
	for _, attr := range e.Attr {
		// A slide has both id and r:id; the second names its part.
		if attr.Name.Local == name && (name != "id" || attr.Name.Space != "") {
			return attr.Value
		}
	}
	return ""
}

// link is a reference from one part to another.
type link struct{ id, kind, target string }

func (a *archive) links(from string) ([]link, error) {
	name := path.Join(path.Dir(from), "_rels", strings.TrimPrefix(path.Base(from), ".")+".rels")
	if a.parts[name] == nil {
		return nil, nil
	}
	var links []link
	err := a.walk(name, visitor{start: func(e xml.StartElement) error {
		target := attribute(e, "Target")
		if !strings.HasPrefix(target, "/") {
			target = path.Join(path.Dir(from), target)
		}
		links = append(links, link{id: attribute(e, "Id"), kind: path.Base(attribute(e, "Type")), target: strings.TrimPrefix(target, "/")})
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
		if id := attribute(e, "id"); e.Name.Local == element && id != "" {
			parts = append(parts, listedPart{name: targets[id], title: attribute(e, "name")})
		}
		return nil
	}})
	return parts, err
}
