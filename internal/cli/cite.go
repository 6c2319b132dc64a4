package cli

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/api"
	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/manifest"
	"unique-cli/internal/kb/scope"
)

// mostCitedPages is the official CLI's limit for one call.
const mostCitedPages = 500

func newCite(d *deps) *cobra.Command {
	var pageList, method string
	cmd := &cobra.Command{
		Use:   "cite FILE",
		Short: "Declare the pages that an agent's answer rests on",
		Long: `Declare the pages that an agent's answer rests on, and print a [filesourceN] marker for each.

They are recorded in .unique/file-refs.jsonl, from which the platform makes footnotes.
FILE is a content id, the name of a file that is attached to the chat, or a path.`,
		Example: `  unique-cli cite /Reports/annual.pdf --pages 3,5-7 --read-method text
  unique-cli cite /Finance/2025/budget-2025.md -m indexed`,
		Args:        takes(1, 1),
		Annotations: annotate(complete.Arguments(complete.Target)),
		RunE: func(cmd *cobra.Command, args []string) error {
			known, methodErr := readMethod(method)
			pages, pagesErr := parsePages(pageList)
			if err := cmp.Or(methodErr, pagesErr); err != nil {
				return err
			}
			return runCite(cmd.Context(), d.pick, d.out, d.dryRun, args[0], pages, known)
		},
	}
	cmd.Flags().StringVarP(&pageList, "pages", "p", "", "the `PAGES`, such as 3,5-7 (default: the whole file)")
	cmd.Flags().StringVarP(&method, "read-method", "m", "", "the `METHOD` by which they were read: text, vision or indexed (required)")
	return cmd
}

func runCite(ctx context.Context, pick *picker, out *output.Printer, dryRun bool, target string, pages []int, method string) error {
	if out.Format == output.Paths || out.Format == output.IDs {
		return output.FormatError(out.Format) // before anything is recorded
	}
	file, err := pick.citedFile(ctx, target)
	if err != nil {
		return err
	}
	if pages[0] != manifest.WholeFile && hasNoPages(file.Name()) {
		return fmt.Errorf("cite: %s is non-paginated: omit --pages to cite the whole file", file.Name())
	}
	citation := manifest.Citation{ContentID: file.ID, Filename: file.Name(), Method: method}
	declared, err := manifest.Manifests{DryRun: dryRun}.AddPages(ctx, citation, pages)
	if err != nil {
		return err
	}
	err = out.Citations(declared)
	for _, earlier := range declared {
		if earlier.Method != method && earlier.Method != "" {
			out.Notef("page %d keeps --read-method %s, with which it was first declared", earlier.Page, earlier.Method)
		}
	}
	noteUnrecorded(out, dryRun)
	return err
}

// noteUnrecorded warns that the numbers of a dry run will go to other sources.
func noteUnrecorded(out *output.Printer, dryRun bool) {
	if dryRun {
		out.Notef("dry run: nothing was recorded, so do not cite these numbers")
	}
}

// citedFile finds the target among the chat's attachments, or else in the knowledge base.
func (p *picker) citedFile(ctx context.Context, target string) (*api.File, error) {
	attached, err := scope.ReadChatFiles()
	if err != nil {
		return nil, err
	}
	name := filepath.Base(target)
	id := cmp.Or(attached[target], attached[name])
	if id == "" {
		return p.oneFile(ctx, target)
	}
	// An absolute path that is not on this machine may name a namesake in the knowledge base.
	if _, err := os.Stat(target); err != nil && attached[target] == "" && strings.HasPrefix(target, "/") {
		if file, err := p.oneFile(ctx, target); !is[*entry.NotFoundError](err) {
			return file, err
		}
	}
	k, err := p.src.Open(ctx)
	if err != nil {
		return nil, err
	}
	// The server need not list an attachment. The look-up lets the task's scope refuse it.
	if _, err := k.Client().FileByID(ctx, id); err != nil && !api.NotFound(err) {
		return nil, err
	}
	return &api.File{ID: id, Title: name}, nil
}

func (p *picker) oneFile(ctx context.Context, target string) (*api.File, error) {
	_, files, misses, err := p.targets(ctx, []string{target}, entry.Files)
	if err != nil {
		return nil, err
	}
	switch {
	case len(misses) > 0:
		return nil, missError(misses[0])
	case len(files) == 0:
		return nil, usagef("standard input names no file")
	case len(files) > 1:
		return nil, &entry.AmbiguousError{Name: target, Matches: files}
	}
	return files[0].File, nil
}

// readMethod gives the platform's name for a way of reading. Agents also name the tool that they used.
func readMethod(given string) (string, error) {
	switch strings.ToLower(strings.TrimSpace(given)) {
	case "text", "pdftotext", "pymupdf", "fitz", "mupdf", "pdfminer", "markitdown":
		return "text", nil
	case "vision", "image", "ocr", "render":
		return "vision", nil
	case "indexed", "read", "search":
		return "indexed", nil
	case "":
		return "", usagef("--read-method is required: text, vision or indexed")
	}
	return "", usagef("--read-method must be one of text, vision, indexed, not %.40q", given)
}

// parsePages gives the pages of a list such as 3,5-7 in order, each once. No list means the whole file.
func parsePages(list string) ([]int, error) {
	if list == "" {
		return []int{manifest.WholeFile}, nil
	}
	invalid := usagef("invalid --pages %.40q: give pages from 1, such as 3,5-7", list)
	pages := map[int]bool{}
	for part := range strings.SplitSeq(list, ",") {
		if strings.TrimSpace(part) == "" {
			continue
		}
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.ParseUint(strings.TrimSpace(from), 10, 30)
		last, lastErr := strconv.ParseUint(strings.TrimSpace(to), 10, 30)
		if firstErr != nil || lastErr != nil || first < 1 || last < first {
			return nil, invalid
		}
		for page := first; page <= last; page++ {
			pages[int(page)] = true
			if len(pages) > mostCitedPages {
				return nil, usagef("invalid --pages: one call takes at most %d pages", mostCitedPages)
			}
		}
	}
	if len(pages) == 0 {
		return nil, invalid
	}
	return slices.Sorted(maps.Keys(pages)), nil
}

// hasNoPages knows the spreadsheets, texts and pictures for which the platform takes no page.
func hasNoPages(name string) bool {
	switch strings.ToLower(path.Ext(name)) {
	case ".xlsx", ".xls", ".csv", ".txt", ".md", ".html", ".htm", ".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".tiff", ".tif":
		return true
	}
	return false
}
