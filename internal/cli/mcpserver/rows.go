package mcpserver

import "unique-cli/internal/kb"

// place names a file or a folder.
type place struct {
	Path string `json:"path"`
	ID   string `json:"id"`
}

func newPlace(path, id string) (p place, cut bool) {
	p.ID = word(id)
	p.Path, cut = clip(path, maxPathBytes)
	return p, cut
}

// passage is text from a file.
type passage struct {
	place
	StartPage int    `json:"startPage,omitempty" jsonschema:"Absent for a file without pages."`
	EndPage   int    `json:"endPage,omitempty"`
	Text      string `json:"text,omitempty"`
}

func newPassage(path, id string, startPage, endPage int, text string) (passage, bool) {
	where, pathCut := newPlace(path, id)
	text, textCut := clip(text, maxTextBytes)
	return passage{place: where, StartPage: startPage, EndPage: endPage, Text: text}, pathCut || textCut
}

// entryRow describes a file or a folder.
type entryRow struct {
	place
	Type      string `json:"type" jsonschema:"file or folder"`
	Size      *int64 `json:"size,omitempty" jsonschema:"In bytes."`
	UpdatedAt string `json:"updatedAt,omitempty"`
}

func newEntryRow(entry kb.Entry) (entryRow, bool) {
	where, cut := newPlace(entry.Path(), entry.ID())
	if entry.File == nil {
		return entryRow{place: where, Type: "folder"}, cut
	}
	return entryRow{place: where, Type: "file", Size: entry.File.ByteSize, UpdatedAt: word(entry.File.UpdatedAt)}, cut
}
