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
	DOCM     = "application/vnd.ms-word.document.macroEnabled.12"
	XLSM     = "application/vnd.ms-excel.sheet.macroEnabled.12"
	PPTM     = "application/vnd.ms-powerpoint.presentation.macroEnabled.12"
	DOC      = "application/msword"
	Mail     = "message/rfc822"
	MHTML    = "multipart/related"
	JSON     = "application/json"
	XML      = "application/xml"
	HTML     = "text/html"
	Markdown = "text/markdown"
	Text     = "text/plain"
	Unknown  = "application/octet-stream"
)

// ForName gives the type of a file name, or Unknown.
func ForName(name string) string { return ForExtension(path.Ext(name)) }

// ForExtension gives the type of "pdf" or ".PDF", or Unknown.
func ForExtension(ext string) string {
	ext = strings.ToLower(strings.TrimPrefix(ext, "."))
	for _, known := range knownTypes() {
		if known.extension == ext {
			return known.mimeType
		}
	}
	return Unknown
}

// Extension gives the usual extension of a type, without a dot, or "".
func Extension(mimeType string) string {
	mimeType, _, _ = strings.Cut(mimeType, ";")
	for _, known := range knownTypes() {
		if strings.EqualFold(known.mimeType, strings.TrimSpace(mimeType)) {
			return known.extension
		}
	}
	return ""
}

type knownType struct{ extension, mimeType string }

// knownTypes lists a type's usual extension first.
func knownTypes() []knownType {
	return []knownType{
		{"pdf", PDF}, {"docx", DOCX}, {"xlsx", XLSX}, {"pptx", PPTX}, {"docm", DOCM}, {"xlsm", XLSM}, {"pptm", PPTM},
		{"html", HTML}, {"htm", HTML}, {"md", Markdown}, {"markdown", Markdown}, {"txt", Text},
		{"csv", "text/csv"}, {"tsv", "text/tab-separated-values"}, {"vtt", "text/vtt"},
		{"json", JSON}, {"xml", XML}, {"yaml", "application/yaml"}, {"zip", "application/zip"},
		{"rtf", "application/rtf"}, {"doc", DOC}, {"xls", "application/vnd.ms-excel"}, {"ppt", "application/vnd.ms-powerpoint"},
		{"msg", "application/vnd.ms-outlook"}, {"eml", Mail},
		{"odt", "application/vnd.oasis.opendocument.text"}, {"ods", "application/vnd.oasis.opendocument.spreadsheet"},
		{"odp", "application/vnd.oasis.opendocument.presentation"},
		{"png", "image/png"}, {"gif", "image/gif"}, {"webp", "image/webp"}, {"bmp", "image/bmp"}, {"svg", "image/svg+xml"},
		{"jpg", "image/jpeg"}, {"jpeg", "image/jpeg"}, {"tif", "image/tiff"}, {"tiff", "image/tiff"},
		{"mp3", "audio/mpeg"}, {"mp4", "video/mp4"},
	}
}
