package cli

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// mostHiddenShown keeps the warning about hidden files on one screen.
const mostHiddenShown = 15

type uploadOptions struct {
	transfer.UploadOptions
	waitFlags
	pairs []string
	yes   bool
}

func newUpload(d *deps) *cobra.Command {
	var o uploadOptions
	cmd := &cobra.Command{
		Use:   "upload LOCAL... [DEST]",
		Short: "Upload files or directories",
		Long: `Upload files, or with -r directories. DEST works as in cp: a folder (sub/, /abs/ or a scope id)
or a new name (new.pdf, sub/new.pdf). It defaults to the current folder, and missing folders are created.

A file of the same name is replaced, and its old bytes are kept as a version.
Hidden files are uploaded too, after a warning. The prompt asks first.`,
		Example: `  unique-cli upload report.pdf /Reports/ -m year=2025 --wait
  unique-cli upload -r ./contracts /Legal/ --exclude '.*'`,
		SuggestFor:  []string{"put", "cp"},
		Args:        takes(1, -1),
		Annotations: annotate(complete.Arguments(complete.LocalPath, complete.Target), help.MainFlags("recursive metadata exclude wait dry-run")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runUpload(cmd.Context(), d.in, d.pick, d.changes, d.out, args, o)
		},
	}
	cmd.Flags().BoolVarP(&o.Recursive, "recursive", "r", false, "upload directories and all that they hold")
	cmd.Flags().StringArrayVarP(&o.pairs, "metadata", "m", nil, "set metadata on each file, as `KEY=VALUE`; repeatable")
	addExclude(cmd, &o.Exclude)
	cmd.Flags().BoolVarP(&o.yes, "yes", "y", false, "at the prompt, do not ask before uploading hidden files")
	o.addWaitTo(cmd)
	return cmd
}

func addExclude(cmd *cobra.Command, patterns *localfiles.Exclusions) {
	cmd.Flags().StringArrayVar((*[]string)(patterns), "exclude", nil, "leave out the files and directories that match `PATTERN`; repeatable")
}

// waitFlags are those of the commands that upload.
type waitFlags struct {
	wait    bool
	timeout time.Duration
}

func (w *waitFlags) addWaitTo(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&w.wait, "wait", false, "wait until each file can be searched")
	durationFlag(cmd.Flags(), &w.timeout, "wait-timeout", 10*time.Minute, "with --wait, give up on a file after this `TIME`")
}

// patience is 0 if nobody waits.
func (w *waitFlags) patience() time.Duration {
	if !w.wait {
		return 0
	}
	return w.timeout
}

func runUpload(ctx context.Context, in *input, pick *picker, changes *changer, out *output.Printer, args []string, o uploadOptions) (err error) {
	if o.Metadata, err = parsePairs(o.pairs); err != nil {
		return err
	}
	o.Wait = o.patience()
	dest := "."
	if last := len(args) - 1; last > 0 {
		dest = args[last]
		args = args[:last]
	}
	k, given, err := pick.openWithTargets(ctx, args)
	if err != nil {
		return err
	}
	if err := resolve.CheckLocalQuotes(given); err != nil {
		return err
	}
	sources := localSources(given)
	plan, err := transfer.PlanUpload(ctx, k, sources, in.parseTarget(dest), in.several(args, len(sources)), o.UploadOptions)
	if err != nil {
		return err
	}
	if len(plan.Hidden) > 0 && plan.Refusal == nil {
		out.Notef("warning: this uploads %s; %s leaves such names out:", words.Count(len(plan.Hidden), "hidden item"), localfiles.HiddenPatterns(plan.Hidden).Flags())
		showSome(out, plan.Hidden, mostHiddenShown)
		if err := changes.confirm(ctx, !changes.asksAtPrompt(o.yes)); err != nil {
			return err
		}
	}
	return changes.apply(ctx, plan.Plan)
}

func localSources(given []target.Target) (paths []string) {
	for _, source := range given {
		if !source.IsPattern {
			paths = append(paths, localfiles.ExpandHome(source.Text))
		} else {
			paths = append(paths, localfiles.Expand(localfiles.ExpandHome(source.Text))...)
		}
	}
	return paths
}
