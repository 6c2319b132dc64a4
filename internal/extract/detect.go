package extract

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/epub"
	"unique-cli/internal/extract/html"
	"unique-cli/internal/extract/mail"
	"unique-cli/internal/extract/odf"
	"unique-cli/internal/extract/office"
	"unique-cli/internal/extract/office/docx"
	"unique-cli/internal/extract/office/excel2003"
	"unique-cli/internal/extract/office/pptx"
	"unique-cli/internal/extract/office/xlsx"
	"unique-cli/internal/extract/plain"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/extract/rtf"
	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/text/textfile"
)

// detectors lists the formats. Each gives nil for a file that is not its own, and the first that knows the file reads it.
func (e *Extractor) detectors() []func(reading.Clues) *reading.Format {
	return []func(reading.Clues) *reading.Format{
		e.pdf.Detect,
		rtf.Detect,
		e.programs.DetectPicture,
		mail.Detect,
		e.programs.DetectOldOffice,
		office.Detector(docx.Kind(), pptx.Kind(), xlsx.Kind()),
		epub.Detect,
		odf.Detect,
		excel2003.Detect,
		html.Detect,
	}
}

// detect goes by the content, since extensions lie: a bank's "Excel export" is often HTML.
func (e *Extractor) detect(mimeType string, file *io.SectionReader) *reading.Format {
	found, otherwise := inspect(mimeType, file)
	for _, detect := range e.detectors() {
		known := detect(found)
		if known != nil && found.IsNamedPlain() {
			return known.Noting("it holds a mail, a web page or the like, whose markup and technical headers are left out")
		}
		if known != nil {
			return known
		}
	}
	return cmp.Or(plain.Detect(found), otherwise) // plain takes any text, so it comes last
}

// inspect gathers the clues, and gives the refusal for the case that no format knows the file.
func inspect(mimeType string, file *io.SectionReader) (found reading.Clues, otherwise *reading.Format) {
	head := make([]byte, reading.HeadSize)
	n, _ := file.ReadAt(head, 0)
	found = reading.Clues{MimeType: mimeType, Head: head[:n]}
	isZip := found.HasMagic("PK\x03\x04")
	isCompound := found.HasMagic("\xd0\xcf\x11\xe0")
	promisesDocument := mimeType == mimetype.PDF || strings.HasPrefix(mimeType, "application/vnd.") || mimeType == mimetype.DOC
	var err error
	switch {
	case n == 0 && promisesDocument:
		err = errors.New("it is damaged: the file is empty")
	case (isZip || isCompound) && file.Size() > reading.MaxFileSize:
		return found, reading.Large(nil) // the limit refuses it, so it needs no reader
	case isZip:
		found.Parts, err = zipParts(file)
		if !promisesDocument {
			err = nil // any other zip is not read, whole or damaged
		}
	case isCompound:
		found.Streams, err = compoundStreams(file)
	case textfile.LooksLikeText(found.Head) || (strings.HasPrefix(mimeType, "text/") && !found.HasMagic("\x1f\x8b")):
		decoded, _ := textfile.Decode(head[:n&^3]) // whole characters of UTF-16 and UTF-32
		found.IsText = true
		found.Text = strings.ToLower(strings.TrimSpace(decoded.Content))
	case promisesDocument:
		err = errors.New("it is damaged, or not what its name says")
	}
	return found, reading.Refused(cmp.Or(err, reading.ErrUnsupported))
}

func zipParts(file *io.SectionReader) ([]string, error) {
	zipped, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	names := make([]string, len(zipped.File))
	for i, part := range zipped.File {
		names[i] = strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))
	}
	return names, nil
}

// compoundStreams names the streams at the top of Microsoft's old container, which tell what it holds.
func compoundStreams(file *io.SectionReader) ([]string, error) {
	compound, err := container.OpenCompound(file)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, stream := range compound.File {
		if len(stream.Path) > 0 {
			continue
		}
		name := strings.ToLower(stream.Name)
		if strings.HasPrefix(name, "encryptedpackage") {
			return nil, errors.New("it is encrypted")
		}
		names = append(names, name)
	}
	return names, nil
}
