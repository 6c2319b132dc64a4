// Package mimetype maps file extensions to MIME types, the same way on every machine.
package mimetype

import (
	"path"
	"strings"
)

// The types that text extraction tells apart.
const (
	PDF      = "application/pdf"
	DOCX     = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
	XLSX     = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	PPTX     = "application/vnd.openxmlformats-officedocument.presentationml.presentation"
	HTML     = "text/html"
	Markdown = "text/markdown"
	Text     = "text/plain"
	Unknown  = "application/octet-stream"
)

// ForName gives the type of a file name, or Unknown.
func ForName(name string) string { return ForExtension(path.Ext(name)) }

// ForExtension gives the type of "pdf" or ".PDF", or Unknown.
func ForExtension(ext string) string {
	switch ext = strings.ToLower(strings.TrimPrefix(ext, ".")); ext {
	case "pdf":
		return PDF
	case "docx":
		return DOCX
	case "xlsx":
		return XLSX
	case "pptx":
		return PPTX
	case "html", "htm":
		return HTML
	case "md", "markdown":
		return Markdown
	case "txt":
		return Text
	case "csv", "vtt":
		return "text/" + ext
	case "tsv":
		return "text/tab-separated-values"
	case "json", "xml", "zip", "rtf", "yaml":
		return "application/" + ext
	case "doc":
		return "application/msword"
	case "xls":
		return "application/vnd.ms-excel"
	case "ppt":
		return "application/vnd.ms-powerpoint"
	case "msg":
		return "application/vnd.ms-outlook"
	case "odt":
		return "application/vnd.oasis.opendocument.text"
	case "ods":
		return "application/vnd.oasis.opendocument.spreadsheet"
	case "odp":
		return "application/vnd.oasis.opendocument.presentation"
	case "eml":
		return "message/rfc822"
	case "png", "gif", "webp", "bmp":
		return "image/" + ext
	case "jpg", "jpeg":
		return "image/jpeg"
	case "tif", "tiff":
		return "image/tiff"
	case "svg":
		return "image/svg+xml"
	case "mp3":
		return "audio/mpeg"
	case "mp4":
		return "video/mp4"
	}
	return Unknown
}
