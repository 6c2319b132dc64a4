package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/cli/viewer"
	"unique-cli/internal/disk"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
)

type openOptions struct {
	web bool
}

func newOpen(d *deps) *cobra.Command {
	var o openOptions
	cmd := &cobra.Command{
		Use:   "open TARGET",
		Short: "Show a file in the system's viewer",
		Long: `Show a file in the system's viewer, or with the command in UNIQUE_OPENER.

The viewer gets a private copy, so what you change there is not uploaded. Under --local it
gets the file itself. A file that the system might run as a program is refused.

With --web it opens the file's link: where the file came from, or its page in the web app at UNIQUE_WEB_URL.`,
		Example: `  unique-cli open /Finance/2025/budget-2025.md
  unique-cli -c 'search lease; open %1'`,
		SuggestFor:  []string{"view", "start", "xdg-open"},
		Args:        takesOneName(1),
		Annotations: annotate(complete.Arguments(complete.Target)),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runOpen(cmd.Context(), d.src, d.pick, d.out, d.dryRun, &o, args)
		},
	}
	cmd.Flags().BoolVar(&o.web, "web", false, "open the file's link in the browser")
	return cmd
}

func runOpen(ctx context.Context, src *source.Opener, pick *picker, out *output.Printer, dryRun bool, o *openOptions, args []string) error {
	k, targets, err := pick.openWithTargets(ctx, asOneName(args))
	if err != nil {
		return err
	}
	if len(targets) != 1 {
		return usagef("open shows one file, and standard input names %d", len(targets))
	}
	files, misses := k.Place.Targets(ctx, targets, entry.Files)
	switch {
	case len(misses) > 0:
		return outcomeOf(out, 0, misses)
	case len(files) != 1:
		return &entry.AmbiguousError{Name: targets[0].Text, Matches: files}
	}
	show := showInViewer
	if o.web {
		show = showOnWeb
	}
	printed, err := show(ctx, src, dryRun, k, files[0])
	if err != nil {
		return missError(entry.Miss{Target: files[0].Path(), Err: err})
	}
	return reportOpened(out, dryRun, files[0], printed)
}

// showOnWeb gives what the viewer printed, or in a dry run the link.
func showOnWeb(ctx context.Context, src *source.Opener, dryRun bool, _ *kb.KB, file entry.Entry) (printed string, err error) {
	webApp, err := src.WebApp()
	if err != nil {
		return "", err
	}
	link, err := src.Link(file.File, webApp)
	if err = cmp.Or(err, viewer.CheckLink(link)); err != nil || dryRun {
		return link, err
	}
	program, err := viewer.Find(os.Getenv(viewer.Variable))
	if err != nil {
		return "", fmt.Errorf("its link is %s, but %w", link, err)
	}
	return program.ShowLink(ctx, link)
}

func openedNote(dryRun bool, file entry.Entry) string {
	if dryRun {
		return "Would open: " + file.Path()
	}
	return "Opened: " + file.Path()
}

func reportOpened(out *output.Printer, dryRun bool, file entry.Entry, printed string) error {
	out.Notef("%s", openedNote(dryRun, file))
	if out.Format != output.Text {
		return out.PathList(slices.Values([]entry.Entry{file}))
	}
	out.Block(printed)
	return nil
}

// showInViewer gives what the viewer printed. A dry run makes the checks that need no download.
func showInViewer(ctx context.Context, src *source.Opener, dryRun bool, k *kb.KB, file entry.Entry) (printed string, err error) {
	if err := viewer.CheckNames(file.File.Title, file.File.Key); err != nil {
		return "", err
	}
	var path string
	if dir := src.Directory(); dir != "" {
		path = filepath.Join(dir, strings.Join(file.Folder.Names, "/"), file.File.Key)
		err = viewer.Check(path)
	}
	if err != nil || dryRun {
		return "", err
	}
	program, err := viewer.Find(os.Getenv(viewer.Variable))
	if err != nil {
		return "", err
	}
	if path == "" {
		if path, err = privateCopy(ctx, src, k, file); err != nil {
			return "", err
		}
	}
	return program.Show(ctx, path)
}

// privateCopy saves the file in this source's cache, where "cache clear" finds it.
func privateCopy(ctx context.Context, src *source.Opener, k *kb.KB, file entry.Entry) (string, error) {
	top, err := disk.CacheDir()
	if err != nil {
		return "", errors.New("there is no folder for a private copy: set HOME or XDG_CACHE_HOME")
	}
	own, err := src.CacheDir()
	if err != nil {
		return "", err
	}
	return viewer.Copy(filepath.Join(cmp.Or(own, top), "opened"), file.File, func(w io.Writer) error {
		return transfer.Stream(ctx, k.Client(), file.File, w, transfer.DownloadOptions{})
	})
}
