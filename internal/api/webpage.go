package api

import (
	"bytes"
	"errors"
	"net/http"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/text/mimetype"
)

// errWebPage is what a proxy or a gateway causes when it answers with its sign-in page and status 200.
var errWebPage = errors.New("it is a web page, perhaps a proxy's sign-in page")

func labelledHTML(header http.Header) bool {
	return strings.Contains(strings.ToLower(header.Get("Content-Type")), "html")
}

// trimStart drops a byte order mark and white space.
func trimStart(body []byte) []byte { return bytes.TrimLeft(body, "\ufeff \t\r\n") }

func startsWithTag(body []byte) bool { return bytes.HasPrefix(trimStart(body), []byte("<")) }

// isWebPage judges a reply by its label and the start of its body. XML, SVG and
// Markdown start with tags too, so without the label only a page's own tags count.
func isWebPage(header http.Header, start []byte) bool {
	if !startsWithTag(start) {
		return false
	}
	if labelledHTML(header) {
		return true
	}
	text := strings.ToLower(string(trimStart(start)))
	for strings.HasPrefix(text, "<!--") || strings.HasPrefix(text, "<?") {
		end := "?>"
		if strings.HasPrefix(text, "<!--") {
			end = "-->"
		}
		_, text, _ = strings.Cut(text, end)
		text = strings.TrimSpace(text)
	}
	return slices.ContainsFunc([]string{"<!doctype html", "<html", "<head>", "<body", "<script", "<meta ", "<form ", "<title>"}, func(tag string) bool {
		return strings.HasPrefix(text, tag)
	})
}

// types lists what a file's record and its names say that it is.
func (f *File) types() []string {
	listed, _, _ := strings.Cut(f.MimeType, ";")
	return []string{listed, mimetype.ForName(f.Title), mimetype.ForName(f.Key)}
}

func (f *File) isHTML() bool {
	extension := strings.ToLower(path.Ext(f.Name()))
	return slices.Contains(f.types(), mimetype.HTML) || f.MimeType == "application/xhtml+xml" || extension == ".xhtml" || extension == ".aspx"
}

// isBinary reports a format that is never text. It leaves out .doc and .xls,
// since many programs export HTML under those names.
func (f *File) isBinary() bool {
	return slices.ContainsFunc(f.types(), func(mimeType string) bool {
		switch mimeType {
		case mimetype.PDF, mimetype.DOCX, mimetype.XLSX, mimetype.PPTX, mimetype.DOCM, mimetype.XLSM, mimetype.PPTM, "application/zip":
			return true
		}
		kind, _, _ := strings.Cut(mimeType, "/")
		return kind == "audio" || kind == "video" || (kind == "image" && mimeType != "image/svg+xml")
	})
}
