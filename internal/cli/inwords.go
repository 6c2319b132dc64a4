package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/shell"
	"unique-cli/internal/text/mimetype"
)

// hintAtIn speaks to someone who has named a file where only --in would keep the search to it.
func hintAtIn(out *output.Printer, s *selectionFlags, query []string) {
	for _, folder := range s.folders {
		if target.LooksLikeResults(folder) {
			out.Notef("hint: -f %s searches the whole folder of that result; --in %[1]s searches only the file", folder)
		}
	}
	for _, word := range query {
		isPath := strings.HasPrefix(word, "/") && len(word) > 1
		if isPath || mimetype.ForName(word) != mimetype.Unknown {
			out.Notef("hint: %q is taken as words to search for; to search within it, use --in %s", word, shell.Quote(word))
			return
		}
	}
}

// withFileHint explains a folder that was not found because -f names a file.
func (p *picker) withFileHint(ctx context.Context, err error) error {
	miss, isMiss := errors.AsType[*entry.NotFoundError](err)
	if !isMiss || miss.Kind != entry.Folders || p.src.Offline || p.src.Session() == nil {
		return err
	}
	for _, target := range p.folderFlags {
		if _, errFile := p.src.Session().KB.Place.Entry(ctx, target, entry.Files); errFile == nil {
			miss.Hint = fmt.Sprintf("-f takes a folder; for a file, use --in %s", shell.Quote(target.Text))
			break
		}
	}
	return err
}
