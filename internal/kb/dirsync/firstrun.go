package dirsync

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/text/words"
)

// recordReader is a record, or a draft of one.
type recordReader interface {
	HasRun() bool
	Get(path string) record.Entry
	Entries() []record.Entry
}

func isFirstRun(r recordReader) bool {
	return !r.HasRun() && !slices.ContainsFunc(r.Entries(), func(e record.Entry) bool { return !e.Content.IsZero() })
}

// isFirstRunFor also holds in a later run, for a path that no run has been able to deal with.
func isFirstRunFor(r recordReader, key string) bool {
	for ; key != "."; key = path.Dir(key) {
		if r.Get(key + "/").Untried {
			return true
		}
	}
	return !r.HasRun()
}

// firstRun explains a pair's first run to the user, and records when it is over.
type firstRun struct {
	*state
	// replaces is set if such a run overwrites the files that differ.
	replaces bool
}

// explain is for someone who thinks that the pair has a record, as after a change of user or machine.
func (r firstRun) explain(transfers []step) {
	held, replaced, onlyThere := 0, 0, 0
	for _, f := range r.sortedFiles() {
		if r.destination.has(f) {
			held++
		}
		if r.destination.has(f) && !r.source.has(f) {
			onlyThere++
		}
	}
	for _, step := range transfers {
		if step.Difference == change.Changed && step.Err == nil {
			replaced++
		}
	}
	note := fmt.Sprintf("this is the first run of this pair for this user and home folder: it replaces %s, and leaves %s that only the destination has",
		words.Count(replaced, "file"), words.Count(onlyThere, "file"))
	if replaced+onlyThere > 0 {
		r.report.note(note)
	} else if held > 0 {
		r.report.inform(note)
	}
}

// closingEdits gives the entries to record when a run has ended. They mark what
// the run could not read or send, so that the next run is still the first for those paths.
func (r firstRun) closingEdits(now recordReader) (edits []record.Entry) {
	untried := map[string]bool{}
	for _, entry := range now.Entries() {
		if entry.Untried {
			key := strings.TrimSuffix(entry.Path, "/")
			untried[key] = r.leftAlone.covers(key)
		}
	}
	for _, item := range r.local.unreadable {
		untried[words.Composed(item.Path)] = isFirstRunFor(now, words.Composed(item.Path))
	}
	for key, f := range r.files {
		if f.local != nil && f.remote != nil && now.Get(key).Content.IsZero() {
			untried[key] = r.replaces && isFirstRunFor(now, key)
		}
	}
	for key, isUntried := range untried {
		entry := now.Get(key + "/")
		entry.Untried = isUntried
		edits = append(edits, entry)
	}
	return edits
}
