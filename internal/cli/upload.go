package cli

import (
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/kb"
)

func (c *call) newUpload() *cobra.Command {
	var options kb.UploadOptions
	var pairs []string
	var wait bool
	cmd := &cobra.Command{
		Use:   "upload LOCAL... [DEST]",
		Short: "Upload files or directories",
		Long: `Upload files, or with -r directories. DEST works as in cp: a folder (sub/, /abs/ or a scope id)
or a new name (new.pdf, sub/new.pdf). It defaults to the current folder, and missing folders are created.

A file of the same name is replaced, and its old bytes are kept as a version.`,
		Example: `  unique-cli upload report.pdf /Reports/ -m year=2025 --wait
  unique-cli upload -r ./contracts /Legal/`,
		SuggestFor:  []string{"put", "cp"},
		Args:        takes(1, -1),
		Annotations: annotate(completes(aLocalPath, aTarget)),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if options.Metadata, err = parsePairs(pairs); err != nil {
				return err
			}
			if !wait {
				options.Wait = 0
			}
			dest := "."
			if last := len(args) - 1; last > 0 {
				args, dest = args[:last], args[last]
			}
			sources, err := c.expandStdin(cmd.Context(), args)
			if err != nil {
				return err
			}
			k, err := c.open(cmd.Context())
			if err != nil {
				return err
			}
			sources = localMatches(sources)
			plan, err := k.PlanUpload(cmd.Context(), sources, dest, several(args, len(sources)), options)
			if err != nil {
				return err
			}
			return c.apply(cmd.Context(), plan)
		},
	}
	cmd.Flags().BoolVarP(&options.Recursive, "recursive", "r", false, "upload directories and all that they hold")
	cmd.Flags().StringArrayVarP(&pairs, "metadata", "m", nil, "set metadata on each file, as `KEY=VALUE`; repeatable")
	cmd.Flags().BoolVar(&wait, "wait", false, "wait until each file can be searched")
	durationFlag(cmd.Flags(), &options.Wait, "wait-timeout", 10*time.Minute, "with --wait, give up on a file after this `TIME`")
	return cmd
}

// localMatches expands the patterns that no other shell has, as at our prompt or on Windows.
func localMatches(paths []string) (expanded []string) {
	for _, path := range paths {
		path = localPath(path)
		matches, _ := filepath.Glob(path)
		if _, err := os.Lstat(path); err == nil || len(matches) == 0 {
			matches = []string{path}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}
