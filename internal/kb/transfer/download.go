package transfer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/progress"
	"unique-cli/internal/tree"
)

// DownloadOptions adjust PlanDownload and Stream.
type DownloadOptions struct {
	// IgnoreSize accepts a file that does not have its listed size.
	IgnoreSize bool
	// Times gives a saved file the server's modification time.
	Times bool
}

type downloadPlanner struct {
	client api.Platform
	// dir is where the user pointed. Nothing is written outside it.
	dir     string
	names   LocalNames
	options DownloadOptions
	plan    change.Plan
	meter   *progress.Meter
}

// PlanDownload saves files and whole folders. As in cp, dest is a directory to
// put them in, or the new path of a single source.
func PlanDownload(ctx context.Context, k *kb.KB, sources []entry.Entry, dest string, several bool, options DownloadOptions) (change.Plan, error) {
	d := downloadPlanner{client: k.Client(), dir: dest, options: options, names: NewLocalNames(k.Note)}
	d.plan = change.Plan{ReportsProgress: true}
	d.meter = &progress.Meter{Doing: "Downloading", Report: k.Progress}
	info, err := os.Stat(dest)
	isDir := err == nil && info.IsDir()
	newName := ""
	switch {
	case isDir || os.IsPathSeparator(dest[len(dest)-1]):
	case err == nil && (several || !localfiles.TypeOf(info).IsRegular()):
		return change.Plan{}, fmt.Errorf("%s is not a directory, and only a single download can replace a regular file; for standard output, use -", dest)
	case !several:
		d.dir = filepath.Dir(dest)
		newName = filepath.Base(dest)
	}
	for _, source := range sources {
		path := newName
		if path == "" && (source.File != nil || !source.Folder.IsRoot()) {
			path = d.names.Claim("", source)
		}
		if source.File != nil {
			d.addFile(source, path)
			continue
		}
		view, err := k.Catalog.Inventory(ctx, source.Folder)
		if err != nil {
			return change.Plan{}, catalog.NothingDone(err)
		}
		d.addFolder(view, view.Tree(true), path)
	}
	return d.plan, nil
}

func (d *downloadPlanner) addFolder(view *catalog.View, folder *tree.Node, path string) {
	if len(folder.Children) == 0 {
		d.add(view.Node(folder), path, func(_ context.Context, root *os.Root) error { return root.MkdirAll(filepath.Clean(path), 0o777) })
	}
	for _, child := range folder.Children {
		entry := view.Node(child)
		if child.IsFolder {
			d.addFolder(view, child, d.names.Claim(path, entry))
		} else {
			d.addFile(entry, d.names.Claim(path, entry))
		}
	}
}

func (d *downloadPlanner) addFile(e entry.Entry, path string) {
	d.meter.Total += e.File.Size()
	d.add(e, path, func(ctx context.Context, root *os.Root) error {
		return Save(ctx, d.client, Saving{File: e.File, Root: root, Path: path, Options: d.options, Meter: d.meter})
	})
}

func (d *downloadPlanner) add(e entry.Entry, path string, write func(context.Context, *os.Root) error) {
	d.plan.Steps = append(d.plan.Steps, change.Step{
		Action: change.Download, ID: e.ID(), Path: e.Path(), Detail: filepath.Join(d.dir, path),
		Do: func(ctx context.Context, _ *change.Step) error {
			return InDirectory(d.dir, func(root *os.Root) error { return write(ctx, root) })
		},
	})
}

func download(ctx context.Context, client api.Platform, file *api.File, options DownloadOptions, receive func(io.Reader) error) error {
	if options.IgnoreSize {
		return client.DownloadAnySize(ctx, file, receive)
	}
	return client.Download(ctx, file, receive)
}

// Stream writes a file's bytes to w.
func Stream(ctx context.Context, client api.Platform, file *api.File, w io.Writer, options DownloadOptions) error {
	return download(ctx, client, file, options, func(body io.Reader) error {
		size, err := io.Copy(w, body)
		if _, broken := errors.AsType[*api.ConnectionError](err); broken && size > 0 {
			// Not wrapped: what has been written cannot be taken back, so there must be no retry.
			return fmt.Errorf("the download stopped after %d bytes: %s", size, err.Error())
		}
		return err
	})
}
