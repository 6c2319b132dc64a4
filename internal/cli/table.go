package cli

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

// columnsFlag is --columns.
type columnsFlag struct {
	chosen []output.Column
	ofHits bool
}

func (f *columnsFlag) addTo(flags *pflag.FlagSet) {
	usage := "show just these `FIELDS`, such as path,meta.due: name, path, id, link, or any field of -w"
	if f.ofHits {
		usage += "; also page and text"
	}
	flags.Var(f, "columns", usage)
}

func (f *columnsFlag) Type() string { return "string" }

func (f *columnsFlag) String() string {
	headings := make([]string, len(f.chosen))
	for i, column := range f.chosen {
		headings[i] = column.Heading
	}
	return strings.Join(headings, ",")
}

func (f *columnsFlag) Set(text string) error {
	columns, err := output.ParseColumns(text, f.ofHits)
	f.chosen = append(f.chosen, columns...)
	return err
}

// checkColumns makes no request.
func checkColumns(out *output.Printer, f columnsFlag) error {
	if f.chosen == nil {
		return nil
	}
	if out.Format == output.Sources && !out.FormatChosen {
		out.Format = output.Text // a flag beats UNIQUE_OUTPUT
	}
	if slices.Contains([]output.Format{output.Paths, output.IDs, output.Sources}, out.Format) {
		return usagef("--columns goes with text, csv, json or jsonl, not with %s", out.Format)
	}
	return nil
}

// tableFlags are those that ls and find share.
type tableFlags struct {
	order   listingOrder
	columns columnsFlag
}

func (t *tableFlags) addTo(flags *pflag.FlagSet) {
	t.order.addTo(flags)
	t.columns.addTo(flags)
}

// named lists the fields that the sort and the filter name.
func (t *tableFlags) named(rule uql.Rule) []uql.Subject {
	// These keys are how a filter asks for a file's id, type or folder, and say nothing to a reader.
	subjects := slices.DeleteFunc(rule.Subjects(), func(s uql.Subject) bool {
		return s.Field == uql.Meta && slices.Contains([]string{"contentId", "mimeType", "key", "folderIdPath"}, s.Path[0])
	})
	if t.order.by != nil {
		subjects = slices.Insert(subjects, 0, t.order.by.Subject)
	}
	return subjects
}

func noteHint(out *output.Printer, text string) {
	if text != "" {
		out.Notef("hint: %s", text)
	}
}

// showRows prints the chosen columns, or else the terminal's table.
func showRows(src *source.Opener, out *output.Printer, rows []output.Row, columns columnsFlag, table output.FileTable) error {
	if columns.chosen == nil {
		out.Files(rows, table)
		return nil
	}
	linkless := 0
	var why error
	if slices.ContainsFunc(columns.chosen, output.Column.IsLink) {
		webApp, err := src.WebApp()
		if err != nil {
			return err
		}
		for i, row := range rows {
			if row.File == nil {
				continue
			}
			if rows[i].Link, err = src.Link(row.File, webApp); err != nil {
				linkless++
				why = err
			}
		}
	}
	out.Chosen(rows, columns.chosen, table.Query)
	if linkless > 0 {
		out.Notef("no link for %s: %s", words.Count(linkless, "file"), why)
	}
	return nil
}

func entryRow(e entry.Entry) output.Row { return output.Row{Entry: e} }

func entryRows(entries []entry.Entry) []output.Row {
	rows := make([]output.Row, len(entries))
	for i, e := range entries {
		rows[i] = entryRow(e)
	}
	return rows
}

// rememberFiles makes the files among the entries %1, %2 and so on.
func rememberFiles(src *source.Opener, entries []entry.Entry) {
	var ids []string
	for _, e := range entries {
		if e.File != nil {
			ids = append(ids, e.ID())
		}
	}
	src.Session().KB.Place.Results.Set(results.OfFiles(ids))
}
