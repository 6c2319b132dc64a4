package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"unique-cli/internal/cli/complete"
	"unique-cli/internal/cli/help"
	"unique-cli/internal/cli/output"
	"unique-cli/internal/cli/source"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/shell"
	"unique-cli/internal/text/words"
)

type syncOptions struct {
	dirsync.Options
	waitFlags
	selection selectionFlags
	yes       bool
}

func newSync(d *deps) *cobra.Command {
	o := syncOptions{selection: selectionFlags{readsOnly: true}}
	cmd := &cobra.Command{
		Use:   "sync SOURCE DEST",
		Short: "Keep a directory and a folder in step, sending only what changed",
		Long: `Make the folder DEST hold what the directory SOURCE holds. With --down, SOURCE is the
folder and DEST the directory. Only new and changed files are transferred.

A file that has changed in DEST since the last run is a conflict: it is named and left, and
the exit code is 3. Nothing is deleted without --delete, and then only files that an earlier
run put there or found equal. With --delete, a renamed file is moved, and keeps its metadata.
A copy whose file leaves the filter stays. A run may be killed; the next does the rest.`,
		Example: `  unique-cli sync ./policies /Legal/Policies
  unique-cli sync ./policies /Legal/Policies --delete --dry-run
  unique-cli sync --down /Legal/Policies ./policies -m status=final`,
		SuggestFor:  []string{"mirror", "rsync"},
		Args:        takes(1, 2),
		Annotations: annotate(complete.Arguments(complete.LocalPath, complete.Folder), help.MainFlags("down delete max-delete prune yes force exclude metadata wait quiet dry-run")),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runSync(cmd.Context(), d.src, d.in, d.pick, d.changes, d.out, d.dryRun, args, o)
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&o.Down, "down", false, "copy from the folder to the directory")
	flags.BoolVar(&o.Delete, "delete", false, "move what was renamed in SOURCE, and delete what is gone from it")
	flags.Var(&o.MaxDelete, "max-delete", "delete nothing, and exit 3, if more than `N` files or N% of them would go")
	flags.BoolVar(&o.Prune, "prune", false, "delete the emptied folders that sync made, once they are gone from SOURCE")
	flags.BoolVarP(&o.Quiet, "quiet", "q", false, "print only what went wrong")
	flags.BoolVarP(&o.yes, "yes", "y", false, "do not ask before deleting")
	flags.BoolVar(&o.Force, "force", false, "overwrite the files that have changed in DEST")
	flags.BoolVar(&o.Hidden, "hidden", false, "also take hidden files, Office lock files, recycle bins and snapshots")
	addExclude(cmd, &o.Exclude)
	addIgnoreSize(cmd, &o.IgnoreSize)
	o.addWaitTo(cmd)
	o.selection.addTo(cmd)
	flags.Lookup("folder").Usage = "with --down, the `FOLDER` to copy from, in place of SOURCE"
	return cmd
}

// syncPair reads the arguments, which name the source first.
func syncPair(ctx context.Context, in *input, pick *picker, o syncOptions, args []string) (dir string, sel selection.Selection, err error) {
	switch {
	case !o.Down && o.selection.given():
		err = usagef("-f, --in, -m, -w, --filter and --no-recurse select on the server, so they go with --down; --exclude leaves out local files")
	case o.Down && o.wait:
		err = usagef("--wait is about uploads, so it does not go with --down")
	case len(args) == 1 && len(o.selection.folders) == 0:
		err = usagef("an argument is missing: sync SOURCE DEST")
	case o.Down:
		last := len(args) - 1
		dir = args[last]
		sel, err = pick.selection(ctx, &o.selection, args[:last]...)
	default:
		dir = args[0]
		sel.Folders = in.parseTargets(args[1:])
	}
	if dir == "-" {
		err = usagef("sync needs a directory, and - stands for a stream; for one of that name, write ./-")
	}
	if target.LooksLikeResults(dir) {
		err = usagef("%s stands for a result, and cannot name a directory; for one of that name, write ./%[1]s", dir)
	}
	return localfiles.ExpandHome(dir), sel, err
}

func runSync(ctx context.Context, src *source.Opener, in *input, pick *picker, changes *changer, out *output.Printer, dryRun bool, args []string, o syncOptions) (err error) {
	dir, selection, err := syncPair(ctx, in, pick, o, args)
	if err != nil {
		return err
	}
	k, err := src.Open(ctx)
	if err != nil {
		return err
	}
	o.RecordDir = src.Session().SyncDir
	o.DryRun = dryRun
	o.MountPoints = localfiles.MountPoints()
	o.Wait = o.patience()
	plan, err := dirsync.NewPlan(ctx, k, dir, selection, o.Options)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(plan.Close(), err) }()
	if o.selection.given() {
		warnOfTypes(out, selection)
		hintAtEmpty(out, selection, len(plan.Steps) == 0)
	}
	if plan.Last > 0 && !dryRun && !o.yes {
		showSteps(out, "This will delete "+describeDeletes(plan)+":", plan.Steps[len(plan.Steps)-plan.Last:])
		if err := changes.confirm(ctx, false); err != nil {
			return err
		}
	}
	return applySync(ctx, changes, out, dryRun, plan, o.Quiet)
}

func describeDeletes(plan dirsync.Plan) string {
	files := dirsync.Share(plan.Deletes, plan.Synced)
	folders := words.Count(plan.Last-plan.Deletes, "empty folder")
	switch plan.Deletes {
	case plan.Last:
		return files
	case 0:
		return folders
	}
	return files + " and " + folders
}

func applySync(ctx context.Context, changes *changer, out *output.Printer, dryRun bool, plan dirsync.Plan, quiet bool) error {
	printer := output.NewSyncChanges(out, dryRun)
	printer.OnlyTrouble = quiet
	steps, err := changes.runPlan(ctx, plan.Plan, printer)
	counts := map[change.Difference]int{}
	var failures []entry.Miss
	onlyStored := 0
	for _, step := range steps {
		if is[*dirsync.NotIndexedError](step.Err) {
			onlyStored++
		}
		switch {
		case step.Conflicts():
			counts[change.InConflict]++
			out.Notef("%s: %s", step.Path, step.Err)
		case step.Err != nil:
			failures = append(failures, entry.Miss{Target: step.Path, Err: step.Err})
		default:
			counts[step.Difference]++
		}
	}
	outcome := outcomeOf(out, len(steps)-len(failures)+onlyStored, failures)
	for _, shortfall := range plan.Shortfalls {
		out.Error(shortfall)
	}
	totals := fmt.Sprintf("%d new, %d changed, %d unchanged, %d deleted, %d in conflict",
		counts[change.New], counts[change.Changed], counts[change.Unchanged], counts[change.Deleted], counts[change.InConflict])
	if counts[change.Moved] > 0 {
		totals += fmt.Sprintf(", %d moved", counts[change.Moved])
	}
	if len(failures) > 0 {
		totals += fmt.Sprintf(", %d failed", len(failures))
	}
	if left := len(plan.Steps) - len(steps); left > 0 {
		totals += fmt.Sprintf(", %d not begun", left)
	}
	if dryRun {
		totals = "planned: " + totals
	}
	if outcome == nil && counts[change.InConflict]+len(plan.Shortfalls) > 0 {
		outcome = shell.Reported{Err: errPartlyDone}
	}
	if !quiet || err != nil || outcome != nil {
		out.Notef("%s", totals)
	}
	return cmp.Or(err, outcome)
}
