package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/shell"
	"unique-cli/internal/text/mimetype"
)

// takeTargets moves a bare - or %1 from the words of a query to --in. As a word, it would have all files searched.
func (c *call) takeTargets(s *selectionFlags, args []string) (query []string, err error) {
	for _, arg := range args {
		switch {
		case arg == "-" && isTerminal(c.streams.In):
			return nil, usagef("a - among the words stands for a list of files on standard input, and none is piped in: leave it out, or put the query in quotes")
		case arg == "-" || target.LooksLikeResults(arg):
			s.in = append(s.in, arg)
		default:
			query = append(query, arg)
		}
	}
	if len(query) == 0 {
		return nil, usagef("%s names the files to search, so the query is missing", args[0])
	}
	return query, nil
}

// hintAtIn speaks to someone who has named a file where only --in would keep the search to it.
func (c *call) hintAtIn(s *selectionFlags, query []string) {
	for _, folder := range s.folders {
		if target.LooksLikeResults(folder) {
			c.out.Notef("hint: -f %s searches the whole folder of that result; --in %[1]s searches only the file", folder)
		}
	}
	for _, word := range query {
		isPath := strings.HasPrefix(word, "/") && len(word) > 1
		if isPath || mimetype.ForName(word) != mimetype.Unknown {
			c.out.Notef("hint: %q is taken as words to search for; to search within it, use --in %s", word, shell.Quote(word))
			return
		}
	}
}

// withFileHint explains a folder that was not found because -f names a file.
func (c *call) withFileHint(ctx context.Context, err error) error {
	miss, isMiss := errors.AsType[*entry.NotFoundError](err)
	if !isMiss || miss.Kind != entry.Folders || c.source.Offline || c.source.Session() == nil {
		return err
	}
	for _, target := range c.folderFlags {
		if _, errFile := c.source.Session().KB.Place.Entry(ctx, target, entry.Files); errFile == nil {
			miss.Hint = fmt.Sprintf("-f takes a folder; for a file, use --in %s", shell.Quote(target.Text))
			break
		}
	}
	return err
}
