package mcpserver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/grep"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/text/words"
)

const grepDescription = `Get every line that matches a pattern in the files of a folder and all below it, with path, id and pages.
Use it for names, numbers and clauses, or to show that something does not occur. It reads each selected file, so narrow it with folder, where or in.
If time runs out, it gives what it has, with incomplete and a nextOffset that goes on.`

const (
	// maxFilesNamed keeps the files that could not be read from crowding out the other notes.
	maxFilesNamed = 10
	// bytesBeforeMatch is the lead of a shortened line. Even if all of it needs escapes, the match has room.
	bytesBeforeMatch = 300
	// offsetPerFile lets an offset skip whole files, so that a grep which ran out of time does not read them again.
	// The remainder counts rows, as in every tool. A client just follows nextOffset.
	offsetPerFile = 100_000_000
)

type grepArguments struct {
	Pattern string `json:"pattern" jsonschema:"A regular expression, as for grep -E. It matches the text without markup, and white space in it also matches a line break or the gap between two cells."`
	selecting
	IgnoreCase bool `json:"ignoreCase,omitempty" jsonschema:"Take upper and lower case as the same."`
	Fixed      bool `json:"fixed,omitempty" jsonschema:"Take the pattern as plain text."`
	FilesOnly  bool `json:"filesOnly,omitempty" jsonschema:"Give each matching file once, without its lines."`
	stretch
}

func grepTool(ctx context.Context, k *kb.KB, arguments grepArguments, r *result[passage]) error {
	if isBlank(arguments.Pattern) {
		return errors.New("pattern is empty: give the text to look for")
	}
	pattern, err := grep.Compile(arguments.Pattern, grep.Options{IgnoreCase: arguments.IgnoreCase, Fixed: arguments.Fixed})
	if err != nil {
		return fmt.Errorf("%w; fixed takes a pattern as plain text", err)
	}
	selection, err := arguments.selection(ctx, k, r.note)
	if err != nil {
		return err
	}
	files, err := k.Catalog.SelectByPath(ctx, selection)
	if err := cmp.Or(ctx.Err(), r.accept(err)); err != nil {
		return err
	}
	if len(files) == 0 {
		r.note("no file is selected")
	}
	r.warnOfTypes(selection)
	r.start(stretch{Offset: arguments.Offset % offsetPerFile, Limit: arguments.Limit}, defaultRows)
	r.skipped = arguments.Offset - r.stretch.Offset
	files = files[min(len(files), r.skipped/offsetPerFile):]
	var skipped unsearched
	done := 0
	for found := range indexed.Grep(ctx, k, files, indexed.GrepQuery{Pattern: pattern, FilesOnly: arguments.FilesOnly}) {
		if api.CredentialsRefused(found.Err) && len(skipped.gaps) == len(files)-1 {
			return found.Err
		}
		skipped.add(found.Status)
		if !offerLines(r, found, arguments.FilesOnly) {
			break
		}
		done++
	}
	if done < len(files) && r.NextOffset == 0 {
		// A file that takes all the time must not keep the others from being searched.
		if done == 0 {
			skipped.add(indexed.Status{File: files[0], Err: errOutOfTime})
			done++
			r.stretch.Offset = 0 // how many of the rows to skip were its own is not known
		}
		leaveRest(r, done, len(files)-done)
	}
	if r.offered == 0 && !arguments.Fixed && strings.Contains(arguments.Pattern, `\|`) {
		r.note(`hint: \| matches a bar; for one or the other, write a|b`)
	}
	skipped.report(r)
	return nil
}

// leaveRest says how to go on with the files that there was no time for.
func leaveRest(r *result[passage], done, left int) {
	if left > 0 {
		r.outOfTime = true
		r.Truncated = true
		r.NextOffset = r.skipped + done*offsetPerFile + max(0, r.stretch.Offset-r.offered)
		r.lacks("%s still to be searched", words.Count(left, "file"))
	}
}

func offerLines(r *result[passage], found indexed.Grepped, filesOnly bool) (hasRoom bool) {
	file := found.File
	if filesOnly && found.Matched {
		return r.offer(func() (passage, bool) { return r.newPassage(file, 0, 0, "") })
	}
	for _, line := range found.Lines {
		hasRoom := r.offer(func() (passage, bool) {
			text, startCut := fromMatch(line.Text, line.Matches[0][0])
			row, cut := r.newPassage(file, line.StartPage, line.EndPage, text)
			plain, _ := fromMatch(line.Seen.String(), line.Seen.Matches[0][0]-line.Seen.Start)
			row, plainCut := row.withPlain(text, strings.Trim(plain, " "))
			return row, cut || startCut || plainCut
		})
		if !hasRoom {
			return false
		}
	}
	return true
}

// fromMatch drops the start of a line that is too long, so that clipping its end keeps the match at an offset.
func fromMatch(line string, at int) (text string, cut bool) {
	start := at - bytesBeforeMatch
	if start <= 0 || start >= len(line) || fitting(line, maxTextBytes) == len(line) {
		return line, false
	}
	for start > 0 && !utf8.RuneStart(line[start]) {
		start--
	}
	return ellipsis + line[start:], true
}

// unsearched are the files in which a match may have been missed.
type unsearched struct {
	// gaps describes the files that could not be read, or whose ingestion has failed or not ended.
	gaps        []string
	withoutText []string
}

func (u *unsearched) add(status indexed.Status) {
	switch {
	case status.Err != nil:
		u.gaps = append(u.gaps, fmt.Sprintf("%s could not be read: %v", status.File.Path(), status.Err))
	case status.Unfinished():
		u.gaps = append(u.gaps, fmt.Sprintf("%s has not been ingested in full (%s)", status.File.Path(), status.State))
	case status.Reason == indexed.PartlyRead && status.HasText:
		u.gaps = append(u.gaps, fmt.Sprintf("%s was read only in part: %s", status.File.Path(), status.Detail))
	case !status.HasText:
		u.withoutText = append(u.withoutText, word(status.File.Path()))
	}
}

func (u *unsearched) report(r *result[passage]) {
	if len(u.withoutText) > 0 {
		named := strings.Join(u.withoutText[:min(len(u.withoutText), maxFilesNamed)], ", ")
		r.note("%s without text could not be searched; read may still give the text of each, such as %s", words.Count(len(u.withoutText), "file"), named)
	}
	if len(u.gaps) > 0 {
		r.lacks("%s could not be searched in full, and may hold more matches", words.Count(len(u.gaps), "file"))
		r.Notes = append(r.Notes, u.gaps[:min(len(u.gaps), maxFilesNamed)]...)
	}
}
