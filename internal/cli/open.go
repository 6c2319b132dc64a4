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
	"unique-cli/internal/cli/viewer"
	"unique-cli/internal/disk"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/transfer"
)

func (c *call) newOpen() *cobra.Command {
	var web bool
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
			k, targets, err := c.openWithTargets(cmd.Context(), asOneName(args))
			if err != nil {
				return err
			}
			if len(targets) != 1 {
				return usagef("open shows one file, and standard input names %d", len(targets))
			}
			files, misses := k.Place.Targets(cmd.Context(), targets, entry.Files)
			switch {
			case len(misses) > 0:
				return c.outcome(0, misses)
			case len(files) != 1:
				return &entry.AmbiguousError{Name: targets[0].Text, Matches: files}
			}
			show := c.showInViewer
			if web {
				show = c.showOnWeb
			}
			printed, err := show(cmd.Context(), k, files[0])
			if err != nil {
				return missError(entry.Miss{Target: files[0].Path(), Err: err})
			}
			return c.reportOpened(files[0], printed)
		},
	}
	cmd.Flags().BoolVar(&web, "web", false, "open the file's link in the browser")
	return cmd
}

// showOnWeb gives what the viewer printed, or in a dry run the link.
func (c *call) showOnWeb(ctx context.Context, _ *kb.KB, file entry.Entry) (printed string, err error) {
	webApp, err := c.source.WebApp()
	if err != nil {
		return "", err
	}
	link, err := c.source.Link(file.File, webApp)
	if err = cmp.Or(err, viewer.CheckLink(link)); err != nil || c.dryRun {
		return link, err
	}
	program, err := viewer.Find(os.Getenv(viewer.Variable))
	if err != nil {
		return "", fmt.Errorf("its link is %s, but %w", link, err)
	}
	return program.ShowLink(ctx, link)
}

func (c *call) openedNote(file entry.Entry) string {
	if c.dryRun {
		return "Would open: " + file.Path()
	}
	return "Opened: " + file.Path()
}

func (c *call) reportOpened(file entry.Entry, printed string) error {
	c.out.Notef("%s", c.openedNote(file))
	if c.out.Format != output.Text {
		return c.out.PathList(slices.Values([]entry.Entry{file}))
	}
	c.out.Block(printed)
	return nil
}

// showInViewer gives what the viewer printed. A dry run makes the checks that need no download.
func (c *call) showInViewer(ctx context.Context, k *kb.KB, file entry.Entry) (printed string, err error) {
	if err := viewer.CheckNames(file.File.Title, file.File.Key); err != nil {
		return "", err
	}
	var path string
	if dir := c.source.Directory(); dir != "" {
		path = filepath.Join(dir, strings.Join(file.Folder.Names, "/"), file.File.Key)
		err = viewer.Check(path)
	}
	if err != nil || c.dryRun {
		return "", err
	}
	program, err := viewer.Find(os.Getenv(viewer.Variable))
	if err != nil {
		return "", err
	}
	if path == "" {
		if path, err = c.privateCopy(ctx, k, file); err != nil {
			return "", err
		}
	}
	return program.Show(ctx, path)
}

// privateCopy saves the file in this source's cache, where "cache clear" finds it.
func (c *call) privateCopy(ctx context.Context, k *kb.KB, file entry.Entry) (string, error) {
	top, err := disk.CacheDir()
	if err != nil {
		return "", errors.New("there is no folder for a private copy: set HOME or XDG_CACHE_HOME")
	}
	own, err := c.source.CacheDir()
	if err != nil {
		return "", err
	}
	return viewer.Copy(filepath.Join(cmp.Or(own, top), "opened"), file.File, func(w io.Writer) error {
		return transfer.Stream(ctx, k.Client(), file.File, w, transfer.DownloadOptions{})
	})
}
