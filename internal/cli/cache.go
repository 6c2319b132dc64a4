package cli

import (
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/disk"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/snapshot"
)

func (c *call) newCache() *cobra.Command {
	return parent("cache", "Show or clear the cached snapshots", c.newCacheStatus(), c.newCacheClear())
}

func (c *call) newCacheStatus() *cobra.Command {
	return &cobra.Command{
		Use:     "status",
		Short:   "List the snapshots of this server and user, with their ages",
		Example: "  unique-cli cache status",
		Args:    takes(0, 0),
		RunE: func(*cobra.Command, []string) error {
			type record struct {
				Path      string    `json:"path"`
				Files     int       `json:"files"`
				Size      int64     `json:"size"`
				TakenAt   time.Time `json:"takenAt"`
				Stale     bool      `json:"stale"`
				HalfNamed bool      `json:"halfNamed"`
			}
			dir, err := c.source.CacheDir()
			if err != nil {
				return err
			}
			var records []record
			for _, s := range (snapshot.Cache{Dir: dir, Scope: c.source.Scope.Name()}).List() {
				records = append(records, record{entry.Folder{Names: s.Root}.Path(), s.Files, s.Bytes, s.Taken.UTC(), s.Stale || s.Touched() > 0, s.HalfNamed})
			}
			switch {
			case c.source.HasStore():
				c.out.Notef("--demo and --local are never stale, so they keep no snapshot")
			case len(records) == 0:
				c.out.Notef("no snapshot is cached in %s", dir)
			}
			return output.Table(c.out, records, []string{"path", "files", "size", "takenAt", "stale"}, func(r record) []string {
				cells := []string{r.Path, c.out.Count(r.Files, "file"), output.Size(r.Size), time.Since(r.TakenAt).Round(time.Second).String() + " old"}
				if r.Stale {
					cells = append(cells, "changed since")
				}
				if r.HalfNamed {
					cells = append(cells, "without some folder names")
				}
				return cells
			})
		},
	}
}

func (c *call) newCacheClear() *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:   "clear",
		Short: "Delete the snapshots of this server and user, or the index of --local",
		Example: `  unique-cli cache clear
  unique-cli cache clear --all`,
		Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			locate := c.source.CacheDir
			if all {
				locate = disk.CacheDir
			}
			dir, err := locate()
			if err != nil {
				return err
			}
			if dir == "" {
				c.out.Notef("the sample keeps no cache: 'demo reset' drops your changes to it")
				return nil
			}
			if c.source.Session() != nil && c.source.HoldsCacheOpen() {
				return usagef("this shell is using the index: leave it, then run 'unique-cli --local DIR cache clear'")
			}
			return c.applyLocal(cmd.Context(), change.Delete, dir, func(context.Context) error { return os.RemoveAll(dir) })
		},
	}
	cmd.Flags().BoolVar(&all, "all", false, "clear the cache of every server and directory")
	return cmd
}
