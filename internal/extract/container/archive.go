// Package container opens what several formats keep their content in: XML, zip files and Microsoft's
// compound files. It holds each to the limits.
package container

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"

	"unique-cli/internal/extract/reading"
)

// Archive is XML parts in a zip, as Office, OpenDocument and EPUB files are.
type Archive struct {
	*reading.Reading
	parts map[string]*zip.File
}

// ZipFormat is the format of a kind of zip file, which is handed to read once it is open.
func ZipFormat(read func(*Archive) error) *reading.Format {
	return reading.Large(func(r *reading.Reading, file *io.SectionReader) error {
		zipped, err := zip.NewReader(file, file.Size())
		if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
			return fmt.Errorf("it is damaged: %w", err)
		}
		a := &Archive{Reading: r, parts: map[string]*zip.File{}}
		for _, part := range zipped.File {
			a.parts[PartKey(part.Name)] = part
		}
		return read(a)
	})
}

// PartKey allows for writers that differ from their own links in case or slashes.
func PartKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// Part gives the part with this name, or nil.
func (a *Archive) Part(name string) *zip.File {
	if unescaped, err := url.PathUnescape(name); err == nil && a.parts[PartKey(name)] == nil {
		name = unescaped
	}
	return a.parts[PartKey(name)]
}

// Has reports whether there is a part with this name.
func (a *Archive) Has(name string) bool { return a.Part(name) != nil }

func (a *Archive) openPart(name string) (io.ReadCloser, error) {
	file := a.Part(name)
	switch {
	case file == nil:
		return nil, fmt.Errorf("it is damaged: the part %s is missing", name)
	case file.UncompressedSize64 > reading.MaxUnpackedSize:
		return nil, reading.ErrUnpacksTooLarge
	}
	part, err := file.Open()
	if err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	return part, nil
}

// Bytes gives a whole part, such as an embedded file or a picture.
func (a *Archive) Bytes(name string) ([]byte, error) {
	part, err := a.openPart(name)
	if err != nil {
		return nil, err
	}
	defer part.Close()
	return a.Unpack(part)
}

// Walk hands the events of an XML part to a visitor.
func (a *Archive) Walk(name string, v Visitor) error {
	part, err := a.openPart(name)
	if err != nil {
		return err
	}
	defer part.Close()
	return WalkXML(a.Reading, part, v)
}
