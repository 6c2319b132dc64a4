package extract

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"slices"
	"strings"

	"github.com/richardlehane/mscfb"

	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/text/textfile"
)

// headSize is how much of a file's start tells its format.
const headSize = 4096

// format is how to read a file, and how large it may be.
type format struct {
	read    reader
	maxSize int64
}

func large(read reader) format   { return format{read, MaxFileSize} }
func textual(read reader) format { return format{read, MaxTextSize} }

func refused(err error) format {
	return format{func(*reading, *io.SectionReader) error { return err }, math.MaxInt64}
}

// detect goes by the content, since extensions lie: a bank's "Excel export" is often HTML.
func detect(mimeType string, file *io.SectionReader) format {
	head := make([]byte, headSize)
	n, _ := file.ReadAt(head, 0)
	head = head[:n]
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	promisesDocument := mimeType == mimetype.PDF || strings.HasPrefix(mimeType, "application/vnd.") || mimeType == mimetype.DOC
	switch {
	case n == 0 && promisesDocument:
		return refused(errors.New("it is damaged: the file is empty"))
	case starts("%PDF-") || (mimeType == mimetype.PDF && bytes.Contains(head, []byte("%PDF-"))):
		return large(readPDFFile)
	case starts("PK\x03\x04"):
		return detectZip(file, promisesDocument)
	case starts("\xd0\xcf\x11\xe0"):
		return detectCompound(file)
	case starts(`{\rtf`): // it may hold binary data, and Outlook ends it with a NUL
		return large(readRTF)
	case isPicture(head):
		return large(readPicture)
	case textfile.LooksLikeText(head) || (strings.HasPrefix(mimeType, "text/") && !starts("\x1f\x8b")):
		return detectText(mimeType, head)
	case promisesDocument:
		return refused(errors.New("it is damaged, or not what its name says"))
	}
	return refused(ErrUnsupported)
}

func isPicture(head []byte) bool {
	if bytes.HasPrefix(head, []byte("II*\x00")) || bytes.HasPrefix(head, []byte("MM\x00*")) {
		return true // TIFF
	}
	kind := http.DetectContentType(head)
	// A text may well start with "BM".
	return slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp"}, kind) || (kind == "image/bmp" && textfile.HasNUL(head))
}

func detectZip(file *io.SectionReader, promisesDocument bool) format {
	if file.Size() > MaxFileSize {
		return large(nil) // for its limit
	}
	zipped, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		if promisesDocument {
			return refused(fmt.Errorf("it is damaged: %w", err))
		}
		return refused(ErrUnsupported)
	}
	has := func(prefix, suffix string) bool {
		return slices.ContainsFunc(zipped.File, func(part *zip.File) bool {
			name := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))
			return strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix)
		})
	}
	switch {
	case has("word/", ".xml"):
		return large(zippedXML(readDOCX))
	case has("ppt/", ".xml"):
		return large(zippedXML(readPPTX))
	case has("xl/workbook", ".bin"):
		return large(readOldOffice("xlsb"))
	case has("xl/", ".xml"):
		return large(zippedXML(readXLSX))
	case has("meta-inf/container.xml", ""):
		return large(zippedXML(readEPUB))
	case (has("content.xml", "") || has("encrypted-package", "")) && (has("mimetype", "") || has("meta-inf/manifest.xml", "")):
		return large(zippedXML(readODF))
	}
	return refused(ErrUnsupported)
}

// detectCompound tells apart what Microsoft's old container may hold, by its top-level streams.
func detectCompound(file *io.SectionReader) format {
	if file.Size() > MaxFileSize {
		return large(nil) // for its limit
	}
	compound, err := openCompound(file)
	if err != nil {
		return refused(err)
	}
	has := func(prefix string) bool {
		return slices.ContainsFunc(compound.File, func(f *mscfb.File) bool {
			return len(f.Path) == 0 && strings.HasPrefix(strings.ToLower(f.Name), prefix)
		})
	}
	switch {
	case has("encryptedpackage"):
		return refused(errors.New("it is encrypted"))
	case has("__substg1.0_"):
		return large(readMSG)
	case has("worddocument"):
		return large(readOldOffice("doc"))
	case has("workbook") || has("book"):
		return large(readOldOffice("xls"))
	case has("powerpoint document"):
		return large(readOldOffice("ppt"))
	}
	return refused(ErrUnsupported)
}

func detectText(mimeType string, head []byte) format {
	decoded, _ := textfile.Decode(head[:len(head)&^3]) // whole characters of UTF-16 and UTF-32
	start := strings.ToLower(strings.TrimSpace(decoded.Content))
	starts := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(start, prefix) })
	}
	isProse := mimeType == mimetype.Markdown || mimeType == mimetype.Text
	switch {
	case starts(`{\rtf`):
		return large(readRTF)
	case isMail(mimeType, start):
		return large(readMail)
	case starts("<") && strings.Contains(start, "<office:document"):
		return large(readFlatODF)
	case starts("<") && strings.Contains(start, "<workbook") && strings.Contains(start, "urn:schemas-microsoft-com:office:spreadsheet"):
		return large(readXMLSpreadsheet)
	case mimeType == mimetype.HTML, starts("<!doctype html", "<html"), starts("<") && !isProse && strings.Contains(start, "<html"):
		return textual(readHTML)
	case !isProse && mimeType != mimetype.XML && starts("<table", "<meta", "<head", "<body", "<div", "<style", "<p>", "<h1"):
		return textual(readHTML)
	case starts("<?xml", "<svg") || (mimeType == mimetype.XML && starts("<")):
		return textual(readXML)
	case mimeType == mimetype.JSON:
		return textual(readJSON)
	case mimeType == mimetype.PDF || strings.Contains(mimeType, "officedocument") || strings.Contains(mimeType, "opendocument"):
		// Office opens plain text that is called .xls or .doc. Under these names it is what is left of a failed download.
		return refused(errors.New("it is damaged, or not what its name says"))
	}
	return textual(readPlainText)
}

// isMail reports a header as mail programs and browsers write it. A note that merely starts with "From:" is none.
func isMail(mimeType, start string) bool {
	header, _, _ := strings.Cut(start, "\n\n")
	firstLine, _, _ := strings.Cut(header, "\n")
	name, _, isField := strings.Cut(firstLine, ":")
	if !strings.HasPrefix(firstLine, "from ") && (!isField || name == "" || strings.ContainsAny(name, " <#")) {
		return false
	}
	has := func(field string) bool { return strings.Contains("\n"+header, "\n"+field+":") }
	wasSent := has("received") || has("message-id") || strings.HasPrefix(firstLine, "from ")
	return mimeType == mimetype.Mail || mimeType == mimetype.MHTML || has("mime-version") || (wasSent && has("from"))
}
