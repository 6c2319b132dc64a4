package extract

import (
	"cmp"
	"encoding/xml"
	"errors"
	"path"
	"strings"
)

// epubDetect knows a book by its parts.
func epubDetect(c clues) *format {
	if c.HasPart("meta-inf/container.xml", "") {
		return zippedXML(readEPUB)
	}
	return nil
}

var errEPUBProtected = errors.New("it is encrypted: the book is protected by DRM")

// epubBook reads the chapters of an EPUB.
type epubBook struct {
	*archive
	// styles gathers the book's style sheets, which its chapters share.
	styles htmlStyles
}

func readEPUB(a *archive) error {
	book := &epubBook{archive: a}
	// A chapter's title element is not shown, and often holds only its file's name.
	book.styles.add("title{display:none}")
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
		part := a.part(name)
		switch {
		case part == nil:
			a.flaw(PartlyRead, "the chapter %s is missing", name)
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
		a.flaw(PartlyRead, "there are only pictures in %d of its %d chapters", pictures, len(chapters))
	}
	return a.check()
}

// readPackage takes in the style sheets, and gives the chapters in reading order.
func (b *epubBook) readPackage() ([]string, error) {
	root := ""
	err := b.walk("META-INF/container.xml", visitor{start: func(e xml.StartElement) error {
		root = cmp.Or(root, attribute(e, "full-path"))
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
	err = b.walk(root, visitor{start: func(e xml.StartElement) error {
		switch e.Name.Local {
		case "item":
			name := path.Join(path.Dir(root), attribute(e, "href"))
			names[attribute(e, "id")] = name
			if attribute(e, "media-type") == "text/css" {
				// Without a sheet the text is still whole.
				if sheet, err := b.bytes(name); err == nil {
					b.styles.add(string(sheet))
				}
			}
		case "itemref":
			chapters = append(chapters, attribute(e, "idref"))
		}
		return b.check()
	}})
	for i, id := range chapters {
		chapters[i] = cmp.Or(names[id], id)
	}
	return chapters, err
}

// encryptedParts may well name only fonts, which does not keep the book from being read.
func (b *epubBook) encryptedParts() (map[string]bool, error) {
	const list = "META-INF/encryption.xml"
	encrypted := map[string]bool{}
	if !b.has(list) {
		return encrypted, nil
	}
	err := b.walk(list, visitor{start: func(e xml.StartElement) error {
		if part := b.part(attribute(e, "URI")); part != nil {
			encrypted[part.Name] = true
		}
		return nil
	}})
	return encrypted, err
}

func (b *epubBook) readChapter(name string) (isOnlyPicture bool, err error) {
	data, err := b.bytes(name)
	if err != nil {
		return false, err
	}
	if isPicture(data) {
		return true, nil
	}
	if len(data) > MaxTextSize {
		return false, errTooMuchText
	}
	source, err := decodeHTML(b.reading, data)
	if err != nil {
		b.flaw(PartlyRead, "the chapter %s has no text: %v", name, err)
		return false, b.check()
	}
	return readHTMLChapter(b.reading, source, &b.styles)
}
