package cli

import (
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/disk"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
)

func newCache(d *deps) *cobra.Command {
	return parent("cache", "Show or clear the cached snapshots", newCacheStatus(d), newCacheClear(d))
}

func newCacheStatus(d *deps) *cobra.Command {
	return &cobra.Command{
		Use:     "status",
		Short:   "List the snapshots of this server and user, with their ages",
		Example: "  unique-cli cache status",
		Args:    takes(0, 0),
		RunE: func(*cobra.Command, []string) error {
			return runCacheStatus(d.src, d.out)
		},
	}
}

func runCacheStatus(src *source.Opener, out *output.Printer) error {
	type record struct {
		Path      string    `json:"path"`
		Files     int       `json:"files"`
		Size      int64     `json:"size"`
		TakenAt   time.Time `json:"takenAt"`
		Stale     bool      `json:"stale"`
		HalfNamed bool      `json:"halfNamed"`
	}
	dir, err := src.CacheDir()
	if err != nil {
		return err
	}
	var records []record
	for _, s := range (snapshot.Cache{Dir: dir, Scope: src.Scope.Name()}).List() {
		records = append(records, record{entry.Folder{Names: s.Root}.Path(), s.Files, s.Bytes, s.Taken.UTC(), s.Stale || s.Touched() > 0, s.HalfNamed})
	}
	switch {
	case src.HasStore():
		out.Notef("--demo and --local are never stale, so they keep no snapshot")
	case len(records) == 0:
		out.Notef("no snapshot is cached in %s", dir)
	}
	return output.Table(out, records, []string{"path", "files", "size", "takenAt", "stale"}, func(r record) []string {
		cells := []string{r.Path, out.Count(r.Files, "file"), output.Size(r.Size), time.Since(r.TakenAt).Round(time.Second).String() + " old"}
		if r.Stale {
			cells = append(cells, "changed since")
		}
		if r.HalfNamed {
			cells = append(cells, "without some folder names")
		}
		return cells
	})
}

type cacheClearOptions struct {
	all bool
}

func newCacheClear(d *deps) *cobra.Command {
	var o cacheClearOptions
	cmd := &cobra.Command{
		Use:   "clear",
		Short: "Delete the snapshots of this server and user, or the index of --local",
		Example: `  unique-cli cache clear
  unique-cli cache clear --all`,
		Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runCacheClear(cmd.Context(), d.src, d.changes, d.out, &o)
		},
	}
	cmd.Flags().BoolVar(&o.all, "all", false, "clear the cache of every server and directory")
	return cmd
}

func runCacheClear(ctx context.Context, src *source.Opener, changes *changer, out *output.Printer, o *cacheClearOptions) error {
	locate := src.CacheDir
	if o.all {
		locate = disk.CacheDir
	}
	dir, err := locate()
	if err != nil {
		return err
	}
	if dir == "" {
		out.Notef("the sample keeps no cache: 'demo reset' drops your changes to it")
		return nil
	}
	if src.Session() != nil && src.HoldsCacheOpen() {
		return usagef("this shell is using the index: leave it, then run 'unique-cli --local DIR cache clear'")
	}
	return changes.applyLocal(ctx, change.Delete, dir, func(context.Context) error { return os.RemoveAll(dir) })
}
