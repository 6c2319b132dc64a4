package extract

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"
)

// archive is XML parts in a zip, as Office, OpenDocument and EPUB files are.
type archive struct {
	*reading
	parts map[string]*zip.File
}

// zippedXML is the format of the zip files that read reads.
func zippedXML(read func(*archive) error) *format {
	return large(func(r *reading, file *io.SectionReader) error {
		zipped, err := zip.NewReader(file, file.Size())
		if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
			return fmt.Errorf("it is damaged: %w", err)
		}
		a := &archive{reading: r, parts: map[string]*zip.File{}}
		for _, part := range zipped.File {
			a.parts[partKey(part.Name)] = part
		}
		return read(a)
	})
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
	return walkXML(a.reading, part, v)
}
