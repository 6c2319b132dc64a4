// Package epub reads EPUB books, chapter by chapter.
package epub

import (
	"cmp"
	"encoding/xml"
	"errors"
	"path"
	"strings"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/html"
	"unique-cli/internal/extract/reading"
)

// Detect knows a book by its parts.
func Detect(c reading.Clues) *reading.Format {
	if c.HasPart("meta-inf/container.xml", "") {
		return container.ZipFormat(read)
	}
	return nil
}

var errEPUBProtected = errors.New("it is encrypted: the book is protected by DRM")

// book reads the chapters of an EPUB.
type book struct {
	*container.Archive
	// styles gathers the book's style sheets, which its chapters share.
	styles html.Styles
}

func read(a *container.Archive) error {
	book := &book{Archive: a}
	// A chapter's title element is not shown, and often holds only its file's name.
	book.styles.Add("title{display:none}")
	chapters, err := book.readPackage()
	if err != nil {
		return err
	}
	encrypted, err := book.encryptedParts()
	if err != nil {
		return err
	}
	seen := map[string]bool{}
	pictures := 0
	for i, name := range chapters {
		part := a.Part(name)
		switch {
		case part == nil:
			a.Flaw(reading.PartlyRead, "the chapter %s is missing", name)
		case encrypted[part.Name]:
			return errEPUBProtected
		case !seen[part.Name]:
			seen[part.Name] = true
			isOnlyPicture, err := book.readChapter(name)
			if err != nil {
				return err
			}
			isCover := len(chapters) > 1 && (i == 0 || strings.Contains(strings.ToLower(name), "cover"))
			if isOnlyPicture && !isCover {
				pictures++
			}
		}
	}
	if pictures > 0 {
		a.Flaw(reading.PartlyRead, "there are only pictures in %d of its %d chapters", pictures, len(chapters))
	}
	return a.Check()
}

// readPackage takes in the style sheets, and gives the chapters in reading order.
func (b *book) readPackage() ([]string, error) {
	root := ""
	err := b.Walk("META-INF/container.xml", container.Visitor{Start: func(e xml.StartElement) error {
		root = cmp.Or(root, container.Attribute(e, "full-path"))
		return nil
	}})
	if err != nil {
		return nil, err
	}
	if root == "" {
		return nil, errors.New("it is damaged: it names no list of chapters")
	}
	names := map[string]string{}
	var chapters []string
	err = b.Walk(root, container.Visitor{Start: func(e xml.StartElement) error {
		switch e.Name.Local {
		case "item":
			name := path.Join(path.Dir(root), container.Attribute(e, "href"))
			names[container.Attribute(e, "id")] = name
			if container.Attribute(e, "media-type") == "text/css" {
				// Without a sheet the text is still whole.
				if sheet, err := b.Bytes(name); err == nil {
					b.styles.Add(string(sheet))
				}
			}
		case "itemref":
			chapters = append(chapters, container.Attribute(e, "idref"))
		}
		return b.Check()
	}})
	for i, id := range chapters {
		chapters[i] = cmp.Or(names[id], id)
	}
	return chapters, err
}

// encryptedParts may well name only fonts, which does not keep the book from being read.
func (b *book) encryptedParts() (map[string]bool, error) {
	const list = "META-INF/encryption.xml"
	encrypted := map[string]bool{}
	if !b.Has(list) {
		return encrypted, nil
	}
	err := b.Walk(list, container.Visitor{Start: func(e xml.StartElement) error {
		if part := b.Part(container.Attribute(e, "URI")); part != nil {
			encrypted[part.Name] = true
		}
		return nil
	}})
	return encrypted, err
}

func (b *book) readChapter(name string) (isOnlyPicture bool, err error) {
	data, err := b.Bytes(name)
	if err != nil {
		return false, err
	}
	if reading.IsPicture(data) {
		return true, nil
	}
	if len(data) > body.MaxTextSize {
		return false, body.ErrTooMuchText
	}
	source, err := html.Decode(b.Reading, data)
	if err != nil {
		b.Flaw(reading.PartlyRead, "the chapter %s has no text: %v", name, err)
		return false, b.Check()
	}
	return html.ReadChapter(b.Reading, source, &b.styles)
}
