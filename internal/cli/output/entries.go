package output

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/metadata"
	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/sheet"
)

type entryRecord struct {
	ID        string       `json:"id"`
	Type      string       `json:"type"`
	Name      string       `json:"name"`
	Path      string       `json:"path"`
	Size      *int64       `json:"size"`
	MimeType  *string      `json:"mimeType"`
	CreatedAt *string      `json:"createdAt"`
	UpdatedAt *string      `json:"updatedAt"`
	Metadata  api.Metadata `json:"metadata"`
}

func entryColumns(more ...string) []string {
	return append([]string{"id", "type", "name", "path", "size", "mimeType", "createdAt", "updatedAt", "metadata"}, more...)
}

func newEntryRecord(e entry.Entry) entryRecord {
	r := entryRecord{ID: e.ID(), Type: "folder", Name: e.Name(), Path: e.Path(), CreatedAt: orNull(e.Folder.CreatedAt), UpdatedAt: orNull(e.Folder.UpdatedAt)}
	if f := e.File; f != nil {
		r.Type = "file"
		r.Size = f.ByteSize
		r.MimeType = orNull(f.MimeType)
		r.Metadata = f.Metadata
		r.CreatedAt = orNull(f.CreatedAt)
		r.UpdatedAt = orNull(f.UpdatedAt)
	}
	return r
}

func (p *Printer) entries(entries iter.Seq[entry.Entry], text func()) error {
	if p.Format != Paths && p.Format != IDs {
		return All(p, mapped(entries, newEntryRecord), entryColumns(), text)
	}
	// Paths and ids skip the JSON records, which would be slow for a million files.
	for e := range entries {
		if p.Format == Paths {
			p.Item(e.Path())
		} else {
			p.Item(e.ID())
		}
	}
	return nil
}

// PathList prints one path on each line.
func (p *Printer) PathList(entries iter.Seq[entry.Entry]) error {
	return p.entries(entries, func() {
		for e := range entries {
			p.Item(e.Path())
		}
	})
}

// SpansFolders reports entries that their names alone would not place.
func SpansFolders(entries []entry.Entry) bool {
	parent := func(e entry.Entry) string { return strings.TrimSuffix(e.Path(), e.Name()) }
	return slices.ContainsFunc(entries, func(e entry.Entry) bool { return parent(e) != parent(entries[0]) })
}

// Listing prints what ls gives a program.
func (p *Printer) Listing(entries []entry.Entry, byPath bool) error {
	return p.entries(slices.Values(entries), func() {
		rows := make([][]string, len(entries))
		files := 0
		for i, e := range entries {
			name := e.Name()
			if byPath {
				name = e.Path()
			}
			rows[i] = []string{"DIR", name + "/", e.ID(), "", Date(e.Folder.UpdatedAt)}
			if e.File != nil {
				rows[i] = []string{"FILE", name, e.ID(), knownSize(e.File.ByteSize), Date(e.File.UpdatedAt)}
				files++
			}
		}
		const nameColumn, idColumn = 1, 2
		p.Columns(rows, func(row, column int) layout.Style {
			switch {
			case column == nameColumn && entries[row].File == nil:
				return layout.Folder
			case column == idColumn:
				return layout.Faint
			}
			return layout.Plain
		})
		p.Linef("%s, %s", p.Count(len(entries)-files, "folder"), p.Count(files, "file"))
	})
}

// detailRecord adds the fields that only a live answer holds.
type detailRecord struct {
	entryRecord
	Description   *string `json:"description"`
	URL           *string `json:"url"`
	ExpiresAt     *string `json:"expiresAt"`
	ExpiredAt     *string `json:"expiredAt"`
	IngestionMode *string `json:"ingestionMode"`
}

func newDetailRecord(e entry.Entry) detailRecord {
	r := detailRecord{entryRecord: newEntryRecord(e)}
	if f := e.File; f != nil {
		r.Description = orNull(f.Description)
		r.URL = orNull(f.URL)
		r.ExpiresAt = orNull(f.ExpiresAt)
		r.ExpiredAt = orNull(f.ExpiredAt)
	} else {
		r.IngestionMode = orNull(e.Folder.Ingestion.Mode)
	}
	return r
}

// Details prints what stat shows.
func (p *Printer) Details(entries []entry.Entry) error {
	columns := entryColumns("description", "url", "expiresAt", "expiredAt", "ingestionMode")
	return All(p, mapped(slices.Values(entries), newDetailRecord), columns, func() {
		for i, e := range entries {
			if i > 0 {
				p.Line("")
			}
			p.Columns(detailRows(e), nil)
			if e.File != nil {
				p.metadataLines(e.File.Metadata, true)
			}
		}
	})
}

func detailRows(e entry.Entry) [][]string {
	r := newEntryRecord(e)
	rows := [][]string{{"Path:", r.Path}, {"Type:", r.Type}, {"ID:", r.ID}}
	f := e.File
	if f == nil {
		rows = append(rows, []string{"Created:", Date(e.Folder.CreatedAt)}, []string{"Updated:", Date(e.Folder.UpdatedAt)})
		// The label is no longer than the others, so that they stay where scripts have them.
		if config := e.Folder.Ingestion; config.Mode != "" {
			rows = append(rows, []string{"Ingest:", strings.TrimSuffix(config.Mode+": "+config.Meaning(), ": ")})
		}
		return rows
	}
	size := "-"
	if f.ByteSize != nil {
		size = fmt.Sprintf("%s (%d bytes)", Size(f.Size()), f.Size())
	}
	rows = append(rows, []string{"Size:", size}, []string{"MIME:", f.MimeType},
		[]string{"Created:", Date(f.CreatedAt)}, []string{"Updated:", Date(f.UpdatedAt)})
	if f.ExpiresAt != "" {
		rows = append(rows, []string{"Expires:", Date(f.ExpiresAt)})
	}
	if api.IsFuture(f.ExpiredAt) {
		rows = append(rows, []string{"Expires:", Date(f.ExpiredAt)})
	} else if f.ExpiredAt != "" {
		rows = append(rows, []string{"Expired:", Date(f.ExpiredAt)})
	}
	if f.URL != "" {
		rows = append(rows, []string{"URL:", f.URL})
	}
	if f.Description != "" {
		rows = append(rows, []string{"Description:", f.Description})
	}
	return append(rows, []string{"Metadata:"})
}

// metadataLines shows text in quotes, so that "2025" and 2025 look different.
func (p *Printer) metadataLines(metadata api.Metadata, withStamped bool) {
	values := maps.Collect(metadata.All())
	var own, stamped [][]string
	for _, key := range slices.Sorted(maps.Keys(values)) {
		row := []string{"  " + key, encode(values[key].Decode())}
		if !api.Stamped(key) {
			own = append(own, row)
		} else if withStamped {
			stamped = append(stamped, row)
		}
	}
	p.Columns(append(own, stamped...), func(row, _ int) layout.Style {
		if row >= len(own) {
			return layout.Faint
		}
		return layout.Plain
	})
}

// Metadata prints the files' own keys. As CSV it is a sheet that meta set --from reads back.
func (p *Printer) Metadata(files []entry.Entry) error {
	if p.Format != CSV {
		return p.entries(slices.Values(files), func() {
			for _, e := range files {
				p.Line(p.Palette.Paint(layout.Strong, e.Path()))
				p.metadataLines(e.File.Metadata, false)
			}
		})
	}
	var keys []string
	for _, count := range metadata.CountKeys(slices.Values(files)) {
		if !count.Stamped {
			keys = append(keys, count.Key)
		}
	}
	p.CSVRow(sheet.Header(keys))
	for _, e := range files {
		cells := []string{e.ID(), e.Path()}
		for _, key := range keys {
			cells = append(cells, e.File.Metadata.Get(key).Text())
		}
		p.CSVRow(cells)
	}
	return nil
}
