package api

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/text/markup"
)

// The states of ingestion that we act on. Any other starts with StateFailed, or names a step on the way.
const (
	StateFinished = "FINISHED"
	StateQueued   = "QUEUED"
	StateFailed   = "FAILED"
	StateMalware  = "FAILED_MALWARE_FOUND"
)

// Chunk is a passage of a file's indexed text. A page below 1 means none.
type Chunk struct {
	ID        string `json:"id"`
	Text      string `json:"text"`
	StartPage int    `json:"startPage"`
	EndPage   int    `json:"endPage"`
	Order     int    `json:"order"`
	// Verbatim is set by the embedded knowledge base, which adds no marks to a file's text.
	Verbatim bool `json:"verbatim"`
	// Untrimmed is Text with the white space at its ends, if a reader has taken that off. A tab there is an empty cell.
	Untrimmed string `json:"-"`
	// Continues is set by a reader that knows the next chunk to go on with the same word.
	Continues bool `json:"-"`
}

// Stored is the chunk's text without the marks of ingestion. It keeps the white space that cannot belong to a mark.
func (c Chunk) Stored() string {
	if c.Verbatim || !strings.Contains(c.Text, "|>") {
		return c.Text
	}
	body := strings.TrimRightFunc(c.Text, unicode.IsSpace)
	stored := strings.TrimLeftFunc(withoutMarks(body), func(r rune) bool { return unicode.IsSpace(r) && r != '\t' })
	stored = strings.TrimRightFunc(stored, unicode.IsSpace)
	if strings.HasSuffix(body, "|>") {
		return stored
	}
	return stored + c.Text[len(body):]
}

// Parse reads the markup of a chunk that a reader has trimmed.
func (c Chunk) Parse() *markup.Text {
	return markup.Join([]string{cmp.Or(c.Untrimmed, c.Text)}, true).Parse()
}

// Indexed is what ingestion has made of a file.
type Indexed struct {
	ID     string  `json:"id"`
	Title  string  `json:"title"`
	Key    string  `json:"key"`
	Chunks []Chunk `json:"chunks"`
	// State is FINISHED, starts with FAILED, or names a step on the way.
	State     string          `json:"ingestionState"`
	ExpiresAt string          `json:"expiresAt"`
	ExpiredAt string          `json:"expiredAt"`
	Note      IngestionNote   `json:"ingestionNote"`
	Config    IngestionConfig `json:"appliedIngestionConfig"`
}

// IsExact reports that the chunks, put together, give the text with nothing lost between them.
// The embedded knowledge base ends such a text with a line break, which its earlier releases cut off every chunk.
func (i Indexed) IsExact() bool {
	last := len(i.Chunks) - 1
	return last >= 0 && i.Chunks[last].Verbatim && strings.HasSuffix(i.Chunks[last].Text, "\n")
}

// IngestionNote says what is wrong with a file's text. Only the embedded knowledge base gives one.
type IngestionNote struct {
	// State is set if the file has text, but not all of it or perhaps not the right letters.
	State  string `json:"state,omitempty"`
	Detail string `json:"detail"`
}

// The states of an IngestionNote.
const (
	StatePartlyRead      = "PARTLY_READ"
	StateGuessedEncoding = "GUESSED_ENCODING"
)

// IndexedText gives a file's chunks in order. It is empty while ingestion has not begun.
func (c *Client) IndexedText(ctx context.Context, id string) (Indexed, error) {
	byID, err := c.IndexedTexts(ctx, []string{id})
	return byID[id], err
}

// IndexedTexts is IndexedText for one or more files, by id. The server may leave some out.
// Only the reply for one file may be very long, so ask for fewer if it fails.
func (c *Client) IndexedTexts(ctx context.Context, ids []string) (map[string]Indexed, error) {
	chatID, chatFiles := c.options.ChatFiles()
	idsByChat := map[string][]string{}
	for _, id := range ids {
		if slices.Contains(chatFiles, id) {
			idsByChat[chatID] = append(idsByChat[chatID], id)
		} else {
			idsByChat[""] = append(idsByChat[""], id)
		}
	}
	byID := make(map[string]Indexed, len(ids))
	for chat, ids := range idsByChat {
		if err := c.addIndexed(ctx, byID, ids, chat); err != nil {
			return nil, err
		}
	}
	return byID, nil
}

func (c *Client) addIndexed(ctx context.Context, byID map[string]Indexed, ids []string, chatID string) error {
	var body struct {
		Where struct {
			ID struct {
				Equals string   `json:"equals,omitempty"`
				In     []string `json:"in,omitempty"`
			} `json:"id"`
		} `json:"where"`
		IncludeFailed bool   `json:"includeFailedContent"`
		ChatID        string `json:"chatId,omitempty"`
	}
	body.ChatID = chatID
	body.IncludeFailed = true
	alone := len(ids) == 1
	if alone {
		body.Where.ID.Equals = ids[0]
	} else {
		body.Where.ID.In = ids
	}
	var reply list[Indexed]
	if err := c.call(ctx, request{method: http.MethodPost, path: "/content/search", body: body, holdsText: alone}, &reply); err != nil {
		return err
	}
	for _, indexed := range reply.items {
		slices.SortStableFunc(indexed.Chunks, func(a, b Chunk) int { return cmp.Compare(a.Order, b.Order) })
		byID[indexed.ID] = indexed
	}
	return nil
}

// Reingest queues a file to be read and indexed again.
func (c *Client) Reingest(ctx context.Context, id string) error {
	body := struct {
		State string `json:"ingestionState"`
	}{StateQueued}
	r := request{method: http.MethodPatch, path: route("/content/%s/ingestion-state", id), body: body, slow: true}
	var file File
	if err := c.call(ctx, r, &file); err != nil {
		return err
	}
	return requireFile(r, file)
}
