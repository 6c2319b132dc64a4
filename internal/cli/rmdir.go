package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/text/words"
)

type rmdirOptions struct {
	recursive bool
	yes       bool
}

func newRmdir(d *deps) *cobra.Command {
	var o rmdirOptions
	cmd := &cobra.Command{
		Use:   "rmdir FOLDER...",
		Short: "Delete folders",
		Long: `Delete empty folders, or with -r folders and all that they hold. There is no undo.

A name must be exactly as ls shows it. At the prompt, -r shows what it will delete
and asks. A single command or a script does not ask.`,
		Example: `  unique-cli rmdir /Finance/2026/Drafts
  unique-cli rmdir -r /Finance/2023 --dry-run`,
		Args:        takes(1, -1),
		Annotations: annotate(complete.Arguments(complete.Folder), help.MainFlags("recursive yes dry-run")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runRmdir(cmd.Context(), d.in, d.pick, d.changes, d.out, d.dryRun, &o, args)
		},
	}
	cmd.Flags().BoolVarP(&o.recursive, "recursive", "r", false, "also delete the files and folders inside")
	cmd.Flags().BoolVarP(&o.yes, "yes", "y", false, "do not ask before deleting %*, or with -r at the prompt")
	return cmd
}

func runRmdir(ctx context.Context, in *input, pick *picker, changes *changer, out *output.Printer, dryRun bool, o *rmdirOptions, args []string) error {
	k, targets, err := pick.openWithTargets(ctx, args)
	if err != nil {
		return err
	}
	plan, err := k.PlanRmdir(ctx, targets, o.recursive)
	if err != nil {
		return err
	}
	isBulk := in.takesAllHits(args) && !dryRun && !o.yes
	if isBulk || (o.recursive && changes.asksAtPrompt(o.yes)) {
		if err := confirmRmdir(ctx, changes, out, k, plan); err != nil {
			return err
		}
	}
	return changes.apply(ctx, plan)
}

func confirmRmdir(ctx context.Context, changes *changer, out *output.Printer, k *kb.KB, plan change.Plan) error {
	if plan.Refusal != nil || len(plan.Pending()) == 0 {
		return plan.Refusal
	}
	var lines []string
	for _, step := range plan.Pending() {
		held, err := k.Holdings(ctx, step.ID)
		if err != nil {
			return fmt.Errorf("%s cannot be counted, so it stays (--yes deletes it without counting): %w", step.Path, err)
		}
		lines = append(lines, fmt.Sprintf("%s, with %s and %s, %s", step.Path, words.Count(held.Folders, "folder"), words.Count(held.Files, "file"), output.Size(held.Bytes)))
	}
	out.Notef("This will delete, with no undo:")
	showSome(out, lines, len(lines))
	return changes.confirm(ctx, false)
}
