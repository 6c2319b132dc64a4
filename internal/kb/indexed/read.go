package indexed

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
)

// Text is the part of a file's indexed text that was asked for.
type Text struct {
	Chunks []api.Chunk
	// State is the state of ingestion, Total counts all chunks, and LastPage is 0 without page numbers.
	State           string
	Total, LastPage int
	// Note says what is wrong with the text, if the server knows, and when it comes from the file's own bytes.
	Note string
	// Skipped is set if the folder's settings keep the file from being indexed.
	Skipped bool
	// isExact is set if no white space was lost between the chunks, and startsFile if none comes before them.
	isExact, startsFile bool
}

// Missing gives an error for a file whose text is missing, and none for one that simply has no text.
func (text Text) Missing() error {
	switch {
	case text.Total > 0 || text.Skipped || text.State == api.StateFinished:
		return nil
	case text.Note != "":
		return fmt.Errorf("it has no indexed text: %s", text.Note)
	case strings.HasPrefix(text.State, api.StateFailed):
		return fmt.Errorf("it has no indexed text: ingestion ended in %s; download gives its bytes", text.State)
	}
	return fmt.Errorf("it has no indexed text yet: ingestion is at %s", cmp.Or(text.State, "an unknown step"))
}

// Read gives the chunks that touch a range of pages. A bound of 0 is open.
func Read(ctx context.Context, k *kb.KB, fileID string, fromPage, toPage int) (Text, error) {
	return (*Unindexed)(nil).Read(ctx, k, &api.File{ID: fileID}, fromPage, toPage)
}

// Read is the function Read, but it reads a file without indexed text from its bytes, and says so in the Note.
func (u *Unindexed) Read(ctx context.Context, k *kb.KB, file *api.File, fromPage, toPage int) (Text, error) {
	indexed, err := k.Client().IndexedText(ctx, file.ID)
	fromFile := false
	if err == nil {
		indexed, fromFile, err = u.fill(ctx, k, file, indexed)
	}
	text := Text{State: indexed.State, Total: len(indexed.Chunks), Note: indexed.Note.Detail, Skipped: indexed.IsSkipped(file)}
	if fromFile && text.Total > 0 {
		text.Note = strings.TrimSuffix("it has no indexed text, so this was read from the file itself; "+text.Note, "; ")
	}
	text.isExact = indexed.IsExact()
	for i := range indexed.Chunks {
		chunk := &indexed.Chunks[i]
		chunk.Continues = text.isExact && i+1 < text.Total && cutsWord(chunk.Text, indexed.Chunks[i+1].Text)
		chunk.Untrimmed = chunk.Stored()
		chunk.Text = strings.TrimSpace(chunk.Untrimmed)
		chunk.StartPage, chunk.EndPage = api.Pages(chunk.StartPage, chunk.EndPage)
		text.LastPage = max(text.LastPage, chunk.EndPage)
	}
	text.startsFile = text.Total > 0 && indexed.Chunks[0].EndPage >= fromPage
	text.Chunks = slices.DeleteFunc(indexed.Chunks, func(c api.Chunk) bool {
		return c.EndPage < fromPage || (toPage > 0 && (c.StartPage == 0 || c.StartPage > toPage))
	})
	return text, err
}

func cutsWord(before, after string) bool {
	return strings.TrimRightFunc(before, unicode.IsSpace) == before && strings.TrimLeftFunc(after, unicode.IsSpace) == after
}

// Result is a Text, or why it could not be had.
type Result struct {
	Text Text
	Err  error
}

// ReadAll yields each file's number and text, in order. It reads several files at once if it may have to download them.
func (u *Unindexed) ReadAll(ctx context.Context, k *kb.KB, files []entry.Entry, fromPage, toPage int) iter.Seq2[int, Result] {
	atOnce := filesAtOnce
	if u == nil {
		atOnce = 1
	}
	return func(yield func(int, Result) bool) {
		for first := 0; first < len(files); first += atOnce {
			texts, errs := api.Each(files[first:min(first+atOnce, len(files))], func(file entry.Entry) (Text, error) {
				return u.Read(ctx, k, file.File, fromPage, toPage)
			})
			for i, text := range texts {
				if !yield(first+i, Result{text, errs[i]}) {
					return
				}
			}
		}
	}
}
