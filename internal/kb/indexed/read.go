package indexed

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
)

// Text is the part of a file's indexed text that was asked for.
type Text struct {
	Chunks []api.Chunk
	// State is the state of ingestion, Total counts all chunks, and LastPage is 0 without page numbers.
	State           string
	Total, LastPage int
	// Note says what is wrong with the text, if the server knows.
	Note string
}

// Missing gives an error for a file whose text is missing, and none for one that simply has no text.
func (text Text) Missing() error {
	switch {
	case text.Total > 0 || text.State == api.StateFinished:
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
	indexed, err := k.Client().IndexedText(ctx, fileID)
	text := Text{State: indexed.State, Total: len(indexed.Chunks), Note: indexed.Note.Detail}
	for i := range indexed.Chunks {
		chunk := &indexed.Chunks[i]
		chunk.Text = api.StripMarkup(chunk.Text)
		chunk.StartPage, chunk.EndPage = api.Pages(chunk.StartPage, chunk.EndPage)
		text.LastPage = max(text.LastPage, chunk.EndPage)
	}
	text.Chunks = slices.DeleteFunc(indexed.Chunks, func(c api.Chunk) bool {
		return c.EndPage < fromPage || (toPage > 0 && (c.StartPage == 0 || c.StartPage > toPage))
	})
	return text, err
}
