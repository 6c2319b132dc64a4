package metadata

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/disk"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
)

const journalVersion = 1

// journal records one metadata change. It does not say how far the change came:
// undo reads that from the server, so a kill at any moment loses nothing.
type journal struct {
	Version int            `json:"version"`
	Entries []journalEntry `json:"entries"`
	path    string
}

// journalEntry holds null for a key that is absent.
type journalEntry struct {
	ID     string               `json:"id"`
	Path   string               `json:"path"`
	Before map[string]api.Value `json:"before"`
	After  map[string]api.Value `json:"after"`
}

func (j *journal) save(dir string) error {
	if dir == "" {
		return errors.New("nothing was changed: there is no folder for the undo journal; set HOME or XDG_STATE_HOME")
	}
	j.path = filepath.Join(dir, fmt.Sprintf("%s-%d.json", time.Now().UTC().Format("20060102T150405.000000000"), os.Getpid()))
	if err := j.write(); err != nil {
		return fmt.Errorf("nothing was changed: the undo journal cannot be written: %w", err)
	}
	return nil
}

func (j *journal) write() error {
	return disk.Write(j.path, func(w io.Writer) error { return json.NewEncoder(w).Encode(j) })
}

func (j *journal) remove() error { return os.Remove(j.path) }

// lastJournal goes by the files' names, which start with the time.
func lastJournal(dirs []string) (*journal, error) {
	var lastDir, lastName string
	for _, dir := range dirs {
		files, err := os.ReadDir(dir)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for _, file := range files {
			if strings.HasSuffix(file.Name(), ".json") && file.Name() > lastName {
				lastDir, lastName = dir, file.Name()
			}
		}
	}
	if lastName == "" {
		return nil, errors.New("there is no metadata change to undo")
	}
	j := &journal{path: filepath.Join(lastDir, lastName)}
	data, err := os.ReadFile(j.path)
	if err == nil {
		err = json.Unmarshal(data, j)
	}
	if j.Version > journalVersion {
		return nil, fmt.Errorf("%s has format version %d: it needs a newer unique-cli", j.path, j.Version)
	}
	if err != nil {
		return nil, fmt.Errorf("the journal %s cannot be read: %w", j.path, err)
	}
	return j, nil
}

// errLeftAlone marks what undo will never restore, however often it runs.
var errLeftAlone = errors.New("left alone")

// PlanUndo restores the last metadata change. A value that is neither the old
// nor the new one has been changed since, and is left alone.
func PlanUndo(ctx context.Context, k *kb.KB, journalDirs []string) (change.Plan, error) {
	plan := k.NewPlan()
	if plan.Refusal != nil {
		return plan, plan.Refusal
	}
	record, err := lastJournal(journalDirs)
	if err != nil {
		return change.Plan{}, err
	}
	files, errs := api.Each(record.Entries, func(entry journalEntry) (*api.File, error) { return k.Client().FileByID(ctx, entry.ID) })
	for i, entry := range record.Entries {
		failed := change.Step{Action: change.Restore, ID: entry.ID, Path: entry.Path}
		if files[i] == nil {
			failed.Err = cmp.Or(errs[i], fmt.Errorf("%w: the file is gone", errLeftAlone))
			plan.Steps = append(plan.Steps, failed)
			continue
		}
		restore, conflicts := entry.undo(files[i].Metadata)
		if len(restore) > 0 || len(conflicts) == 0 {
			plan.Steps = append(plan.Steps, update(k, change.Restore, entry.ID, entry.Path, restore))
		}
		if len(conflicts) > 0 {
			failed.Err = fmt.Errorf("%w, because changed since: %s", errLeftAlone, strings.Join(conflicts, ", "))
			plan.Steps = append(plan.Steps, failed)
		}
	}
	plan.After = func(done []change.Step) error {
		if slices.ContainsFunc(done, func(step change.Step) bool { return step.Err != nil && !errors.Is(step.Err, errLeftAlone) }) {
			k.Note("run 'meta undo' again to retry; to give up on this change, delete " + record.path)
			return nil
		}
		return record.remove()
	}
	return plan, ctx.Err()
}

func (e journalEntry) undo(now api.Metadata) (restore map[string]api.Value, conflicts []string) {
	restore = map[string]api.Value{}
	for _, key := range slices.Sorted(maps.Keys(e.After)) {
		switch value := now.Get(key); {
		case value.Same(e.Before[key]):
		case value.Same(e.After[key]):
			restore[key] = e.Before[key]
		default:
			conflicts = append(conflicts, fmt.Sprintf("%s is now %s", key, value))
		}
	}
	return restore, conflicts
}
