package mcpserver

import (
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

// rowMaker knows what a call's rows hold beside their own fields.
type rowMaker struct {
	webApp string
	// keys are the metadata keys that were asked for, and found is those that some file had.
	keys  []string
	found map[string]bool
}

// place names a file or a folder.
type place struct {
	Path     string            `json:"path"`
	ID       string            `json:"id"`
	Link     string            `json:"link,omitempty" jsonschema:"The address at which a person opens the file, if it has one."`
	Metadata map[string]string `json:"metadata,omitempty" jsonschema:"The file's values for metadataKeys, as text. A key that it lacks is absent."`
}

// newPlace takes a nil file for a folder.
func (m rowMaker) newPlace(path, id string, file *api.File) (p place, cut bool) {
	p.ID = word(id)
	p.Path, cut = clip(path, maxPathBytes)
	if file == nil {
		return p, cut
	}
	link, _ := file.Link(m.webApp) // many files have none
	if fitting(link, maxPathBytes) == len(link) {
		p.Link = link
	}
	p.Metadata = map[string]string{}
	for _, key := range m.keys {
		value := file.Metadata.Get(key)
		if value.Absent() {
			value = file.Metadata.Get(strings.TrimPrefix(key, "meta.")) // as where spells it
		}
		if !value.Absent() {
			text, valueCut := clip(value.Text(), maxValuesBytes/len(m.keys))
			p.Metadata[word(key)] = text
			m.found[key] = true
			cut = cut || valueCut
		}
	}
	return p, cut
}

// passage is text from a file.
type passage struct {
	place
	StartPage int    `json:"startPage,omitempty" jsonschema:"Absent for a file without pages."`
	EndPage   int    `json:"endPage,omitempty"`
	Text      string `json:"text,omitempty" jsonschema:"As it is stored: Markdown, perhaps with HTML tables."`
	Plain     string `json:"plain,omitempty" jsonschema:"The text without markup, with tabs between a row's cells. For a match in a table it is the whole row. Absent if it is the same as text."`
}

// withPlain adds the text without markup, if that differs.
func (p passage) withPlain(stored, plain string) (with passage, cut bool) {
	if plain != strings.Trim(stored, " \n") {
		p.Plain, cut = clip(plain, maxTextBytes)
	}
	return p, cut
}

func (m rowMaker) newPassage(file entry.Entry, startPage, endPage int, text string) (passage, bool) {
	where, placeCut := m.newPlace(file.Path(), file.ID(), file.File)
	text, textCut := clip(text, maxTextBytes)
	return passage{place: where, StartPage: startPage, EndPage: endPage, Text: text}, placeCut || textCut
}

// entryRow describes a file or a folder.
type entryRow struct {
	place
	Type      string `json:"type" jsonschema:"file or folder"`
	Size      *int64 `json:"size,omitempty" jsonschema:"In bytes."`
	UpdatedAt string `json:"updatedAt,omitempty"`
}

func (m rowMaker) newEntryRow(e entry.Entry) (entryRow, bool) {
	where, cut := m.newPlace(e.Path(), e.ID(), e.File)
	if e.File == nil {
		return entryRow{place: where, Type: "folder"}, cut
	}
	return entryRow{place: where, Type: "file", Size: e.File.ByteSize, UpdatedAt: word(e.File.UpdatedAt)}, cut
}
