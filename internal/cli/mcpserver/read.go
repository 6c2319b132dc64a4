package mcpserver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/markup"
)

const readDescription = `Read the indexed text of one file, or of some of its pages, as passages in order.
A file without indexed text, such as a spreadsheet, is downloaded and read. A long text takes several calls: follow nextOffset, or choose pages.`

type readArguments struct {
	Target string    `json:"target" jsonschema:"The file's cont_ id or its path, as another tool gave it."`
	Pages  pageRange `json:"pages,omitempty" jsonschema:"One page or a range, such as 3, 2-5 or 10-. The default is all."`
	stretch
}

// pageRange is the text of a range.
type pageRange string

// bounds gives 0 for an open end.
func (p pageRange) bounds() (first, last int, err error) {
	if isBlank(string(p)) {
		return 0, 0, nil
	}
	from, to, isRange := strings.Cut(string(p), "-")
	if !isRange {
		to = from
	}
	first, firstValid := pageNumber(from)
	last, lastValid := pageNumber(to)
	if !firstValid || !lastValid || first+last == 0 || (last > 0 && first > last) {
		return 0, 0, fmt.Errorf("pages must be a page or a rising range, such as 3, 2-5 or 10-, not %.40q", string(p))
	}
	return first, last, nil
}

func pageNumber(text string) (page int, valid bool) {
	if isBlank(text) {
		return 0, true
	}
	number, err := strconv.ParseUint(strings.TrimSpace(text), 10, 30)
	return int(number), err == nil && number > 0
}

type pieceRow struct {
	passage
	Continues bool `json:"continues,omitempty" jsonschema:"The passage is long, and goes on in the next result without a break."`
}

func (s *server) readTool(ctx context.Context, k *kb.KB, arguments readArguments, r *result[pieceRow]) error {
	first, last, err := arguments.Pages.bounds()
	if err != nil {
		return err
	}
	file, err := oneFile(ctx, k, arguments.Target)
	if err != nil {
		return err
	}
	text, err := s.Unindexed.Read(ctx, k, file.File, first, last)
	if err != nil && strings.HasPrefix(text.State, api.StateFailed) {
		err = fmt.Errorf("%w; ingestion ended in %s", err, text.State)
	}
	if err := cmp.Or(err, text.Missing()); err != nil {
		return fmt.Errorf("%s: %w", word(file.Path()), err)
	}
	if text.Note != "" {
		r.note("%s: %s", word(file.Path()), text.Note)
	}
	if text.Total > 0 && text.State != "" && !(api.Indexed{State: text.State, Chunks: text.Chunks}).IsDone() {
		r.lacks("some text may be missing, because ingestion has failed or not ended (%s)", text.State)
	}
	switch {
	case text.Total == 0:
		r.note("the file has no indexed text")
	case len(text.Chunks) == 0 && text.LastPage == 0:
		r.note("the file has no page numbers: read it without pages")
	case len(text.Chunks) == 0:
		r.note("the file has no text on those pages; its text ends on page %d", text.LastPage)
	case text.LastPage > 0:
		r.note("the file's text ends on page %d", text.LastPage)
	}
	r.start(arguments.stretch, defaultRows)
	offerAll(r, piecesOf(text.Chunks), func(p piece) (pieceRow, bool) {
		row, cut := r.newPassage(file, p.StartPage, p.EndPage, p.Text)
		row, plainCut := row.withPlain(p.Text, markup.Parse(p.Text).String())
		return pieceRow{passage: row, Continues: p.continues}, cut || plainCut
	})
	return nil
}

func oneFile(ctx context.Context, k *kb.KB, named string) (entry.Entry, error) {
	if isBlank(named) {
		return entry.Entry{}, errors.New("target is empty: give a file's id or path")
	}
	files, misses := k.Place.Targets(ctx, []target.Target{target.Parse(named, target.Argument)}, entry.Files)
	switch {
	case len(misses) > 0:
		return entry.Entry{}, misses[0].Err
	case len(files) != 1:
		return entry.Entry{}, &entry.AmbiguousError{Name: named, Matches: files}
	}
	return files[0], nil
}

// piece is a chunk, or a part of one that is too long for a row.
type piece struct {
	api.Chunk
	continues bool
}

// piecesOf splits where the other tools clip, so that offsets reach all of even a huge page.
func piecesOf(chunks []api.Chunk) (pieces []piece) {
	for _, chunk := range chunks {
		for rest := chunk.Text; rest != ""; {
			length := fitting(rest, maxTextBytes)
			chunk.Text = rest[:length]
			rest = rest[length:]
			pieces = append(pieces, piece{Chunk: chunk, continues: rest != "" || chunk.Continues})
		}
	}
	return pieces
}
