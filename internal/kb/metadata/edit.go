// Package metadata counts the keys and values of files, changes them, and takes a change back.
package metadata

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/resolve"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/text/sheet"
	"unique-cli/internal/text/words"
)

// Edit gives new values to some keys of one file. An absent value removes its key.
type Edit struct {
	Entry  entry.Entry
	Values map[string]api.Value
}

// CheckKey refuses a key that people may not write.
func CheckKey(key string) error {
	if strings.TrimSpace(key) == "" {
		return fmt.Errorf("the metadata key %q is empty", key)
	}
	if api.Stamped(key) {
		return fmt.Errorf("the metadata key %q is stamped by the platform and cannot be changed", key)
	}
	return nil
}

// PlanEdits changes metadata, and first writes down how to undo it.
func PlanEdits(k *kb.KB, journalDir string, edits []Edit) change.Plan {
	plan := k.NewPlan()
	record := journal{Version: journalVersion}
	for _, edit := range edits {
		entry := journalEntry{ID: edit.Entry.ID(), Path: edit.Entry.Path(), Before: map[string]api.Value{}, After: map[string]api.Value{}}
		for key, value := range edit.Values {
			if before := edit.Entry.File.Metadata.Get(key); !before.Same(value) {
				entry.Before[key], entry.After[key] = before, value
			}
		}
		plan.Steps = append(plan.Steps, update(k, change.Update, entry.ID, entry.Path, entry.After))
		if len(entry.After) > 0 {
			record.Entries = append(record.Entries, entry)
		}
	}
	plan.Before = func() error { return record.save(journalDir) }
	plan.After = func(done []change.Step) error {
		// What the server turned down is not ours to undo, and must not hide the change before it.
		rejected := map[string]bool{}
		for _, step := range done {
			if api.Rejected(step.Err) {
				rejected[step.ID] = true
			}
		}
		record.Entries = slices.DeleteFunc(record.Entries, func(entry journalEntry) bool { return rejected[entry.ID] })
		switch {
		case record.path == "" || len(rejected) == 0:
			return nil
		case len(record.Entries) == 0:
			return record.remove()
		}
		return record.write()
	}
	return plan
}

func update(k *kb.KB, action change.Action, id, path string, values map[string]api.Value) change.Step {
	if len(values) == 0 {
		return change.Step{Action: change.Keep, ID: id, Path: path, Detail: "nothing to change"}
	}
	var details []string
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if values[key].Absent() {
			details = append(details, "remove "+key)
		} else {
			details = append(details, key+"="+values[key].String())
		}
	}
	return change.Step{Action: action, ID: id, Path: path, Detail: strings.Join(details, ", "), Do: func(ctx context.Context, _ *change.Step) error {
		return k.Client().UpdateFile(ctx, id, api.FileUpdate{Metadata: values})
	}}
}

// SheetError lists the rows of a sheet that cannot be applied.
type SheetError struct{ Problems []string }

func (e *SheetError) Error() string {
	return fmt.Sprintf("nothing was changed: %s cannot be applied", words.Count(len(e.Problems), "row"))
}

// Advice lists the rows.
func (e *SheetError) Advice() []string { return e.Problems }

// SheetEdits finds the file of every row, and fails unless all are found.
func SheetEdits(ctx context.Context, k *kb.KB, table sheet.Sheet) ([]Edit, error) {
	resolver := k.Place.Resolver(ctx, resolve.ToChange)
	entries, errs := api.Each(table.Rows, func(row sheet.Row) (entry.Entry, error) {
		e, err := resolver.Literal(target.Literal(cmp.Or(row.ID, row.Path)), entry.Files)
		if entry.IsNotFound(err) && row.ID == "" && strings.Contains(row.Path, `\`) {
			return resolver.Literal(target.Literal(strings.ReplaceAll(row.Path, `\`, "/")), entry.Files)
		}
		return e, err
	})
	var edits []Edit
	var problems []string
	firstLine := map[string]int{}
	for i, row := range table.Rows {
		err := errs[i]
		if err != nil && (ctx.Err() != nil || api.CredentialsRefused(err)) {
			return nil, err
		}
		if line, repeated := firstLine[entries[i].ID()]; err == nil && repeated {
			err = fmt.Errorf("%s is already on line %d", entries[i].Path(), line)
		}
		if err != nil {
			problems = append(problems, fmt.Sprintf("  line %d: %v", row.Line, err))
			continue
		}
		firstLine[entries[i].ID()] = row.Line
		edit := Edit{Entry: entries[i], Values: map[string]api.Value{}}
		for key, cell := range row.Values {
			// A sheet has no types, so a cell that reads as the present value leaves it alone.
			if !readsAs(cell, entries[i].File.Metadata.Get(key)) {
				edit.Values[key] = api.TextValue(cell)
			}
		}
		edits = append(edits, edit)
	}
	if problems != nil {
		return nil, &SheetError{Problems: problems}
	}
	return edits, nil
}

// readsAs allows for what a sheet does to a value: its quote mark, its line ends, and TRUE for true.
func readsAs(cell string, value api.Value) bool {
	text := strings.TrimSpace(strings.ReplaceAll(value.Text(), "\r\n", "\n"))
	return cell == text || "'"+cell == text || (value.Type() == "boolean" && strings.EqualFold(cell, text))
}
