package scope

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/text/textfile"
)

// The files that the platform writes into an agent's directory.
const (
	File          = ".unique-search.json"
	UploadsFile   = ".unique-uploaded.json"
	ChatFilesFile = ".unique/chat-files.json"
)

const maxFileSize = 4 << 20

// Uploads are the files that were uploaded to the task's chat.
type Uploads struct {
	ChatID     string   `json:"chatId"`
	ContentIDs []string `json:"contentIds"`
}

// ReadUploads gives the zero Uploads if there is no such file.
func ReadUploads() (Uploads, error) { return readObject[Uploads](UploadsFile) }

// ReadChatFiles gives the content id of each file that is attached to the chat, by name.
func ReadChatFiles() (map[string]string, error) { return readObject[map[string]string](ChatFilesFile) }

// ChatFiles gives the task's chat, and the ids of its uploads and attachments. A list that cannot be read names none.
func ChatFiles() (chatID string, fileIDs []string) {
	uploads, _ := ReadUploads()
	attached, _ := ReadChatFiles()
	return uploads.ChatID, slices.AppendSeq(uploads.ContentIDs, maps.Values(attached))
}

// readObject reads a file that holds one JSON object. Only a file that is not there at all gives the zero T.
func readObject[T any](name string) (object T, err error) {
	path := filepath.FromSlash(name)
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		return object, nil
	}
	// A pipe in the file's place would keep us waiting.
	if info, err := os.Stat(path); err == nil && !localfiles.TypeOf(info).IsRegular() {
		return object, fmt.Errorf("%s cannot be read: it is not a regular file", name)
	}
	text, err := textfile.ReadFile(path, maxFileSize)
	switch {
	case err != nil:
		return object, fmt.Errorf("%s cannot be read: %w", name, err)
	case text.Guessed:
		return object, fmt.Errorf("%s is neither UTF-8 nor UTF-16: save it as UTF-8", name)
	case !strings.HasPrefix(strings.TrimSpace(text.Content), "{"):
		return object, fmt.Errorf("%s is malformed: it must hold one JSON object", name)
	}
	if err := json.Unmarshal([]byte(text.Content), &object); err != nil {
		return object, fmt.Errorf("%s is malformed: %w", name, err)
	}
	return object, nil
}
